import assert from "node:assert/strict";
import { test } from "node:test";

import type { Page } from "../../www/tools/chromium.js";
import { randomGates } from "../../www/tools/samples.js";
import { MARKUP, checkFiles, drawn, fastlec, outcome, press, site, visit } from "./visit.js";

const MUX = "module m(input s, a, b, output y);\n  assign y = s ? b : a;\nendmodule";
const GATES = `module m(input s, a, b, output y);
  not invert(ns, s);
  nand first(p, a, ns);
  wire q = ~(b | ns);
  assign y = ~p | q;
endmodule`;

const kinds = (page: Page): Promise<(string | null)[]> =>
  page
    .locator(".schematic [data-kind]")
    .evaluateAll((all) => all.map((one) => one.getAttribute("data-kind")).sort());

/** The wires that are not at right angles, or that run through a symbol. */
function strayWires(page: Page): Promise<string[]> {
  return page.locator(".paper").evaluate((paper) => {
    const bodies = [...paper.querySelectorAll(".body:not(.open)")].map((body) =>
      body.getBoundingClientRect(),
    );
    return [...paper.querySelectorAll("polyline")].flatMap((wire) => {
      const points = [...wire.points].map((point) =>
        point.matrixTransform(wire.getScreenCTM() ?? undefined),
      );
      const isStray = points.slice(1).some((to, at) => {
        const [[left, right], [top, bottom]] = (["x", "y"] as const).map((axis) =>
          [to[axis], points[at][axis]].sort((a, b) => a - b),
        );
        return (
          (right - left > 0.1 && bottom - top > 0.1) ||
          bodies.some(
            (body) =>
              left < body.right - 2 &&
              right > body.left + 2 &&
              top < body.bottom - 2 &&
              bottom > body.top + 2,
          )
        );
      });
      return isStray ? [wire.outerHTML] : [];
    });
  });
}

test("gates are drawn as written, follow their inputs, and light their lines", async (t) => {
  const page = await visit(t, site.url);
  await checkFiles(page, ["mux.v", MUX], ["gates.v", GATES]);
  assert.equal(await outcome(page), "Not equivalent");
  await drawn(page);
  await page.getByRole("img", { name: "differ is 1" }).waitFor();
  assert.deepEqual(await kinds(page), [
    "module",
    "module",
    "mux",
    "nand",
    "nor",
    "not",
    "not",
    "or",
    "xor",
  ]);
  assert.deepEqual(await strayWires(page), []);
  const wrongRows = await page.locator(".truth .differs").allInnerTexts();
  assert.deepEqual(
    wrongRows.map((row) => row.replaceAll(/\s/g, "")),
    ["10001≠", "10110≠", "11001≠", "11110≠"],
  );

  await press(page, "Revised");
  await page.locator(".truth tbody tr").first().click();
  await page.getByRole("img", { name: "y is 0" }).waitFor();
  const names = await page.locator(".schematic text").allTextContents();
  assert.ok(
    ["invert", "first", "ns", "p", "q"].every((name) => names.includes(name)),
    String(names),
  );
  const lit = await page.locator(".wire.one").count();
  await press(page, "Input a");
  await page.getByRole("img", { name: "y is 1" }).waitFor();
  assert.ok((await page.locator(".wire.one").count()) > lit);
  await page.getByRole("button", { name: "Input a" }).press("Space");
  await page.getByRole("img", { name: "y is 0" }).waitFor();

  await page.locator("[data-kind=nand] path.body").hover();
  assert.match(await page.locator(".cm-line.pointed").innerText(), /nand first/);
  await page.locator(".cm-line", { hasText: "wire q" }).hover();
  await page.locator(".lit[data-kind=nor]").waitFor();
  assert.equal(await page.locator(".lit").count(), 1);
});

test("modules open, and word operators are blocks on buses", async (t) => {
  const page = await visit(t, site.url);
  await drawn(page);
  await press(page, "Gold");
  await page.getByRole("button", { name: "Open bit2: full_adder" }).press("Enter");
  await page.getByRole("button", { name: "Close bit2: full_adder" }).waitFor();
  assert.deepEqual(
    (await kinds(page)).filter((kind) => kind !== "module"),
    ["and", "and", "or", "or", "xor"],
  );
  assert.deepEqual(await strayWires(page), []);

  // One circuit is drawn before there is another to compare it with.
  await press(page, "Clear the revised circuit");
  await page
    .getByRole("textbox", { name: "the gold circuit" })
    .fill("module m(input [2:0] a, b, output [3:0] y); assign y = a + b; endmodule");
  await page.locator("[data-kind=add]").waitFor();
  for (const bit of ["a[2]", "b[2]", "b[0]"]) {
    await press(page, `Input ${bit}`);
  }
  await page.locator(".schematic").getByText("= 9").waitFor();
  assert.equal(await page.locator("g.bus").count(), 3);
});

test("200 gates are laid out in a worker, with no wire through a gate", async (t) => {
  const page = await visit(t, site.url);
  await checkFiles(page, ["one.bench", randomGates(200)], ["two.bench", randomGates(200)]);
  await drawn(page);
  await press(page, "Gold");
  await page.locator(".schematic [data-kind]").nth(199).waitFor({ state: "attached" });
  assert.deepEqual(await strayWires(page), []);
  assert.ok(page.workers().some((worker) => worker.url().endsWith("layout-worker.js")));
});

test("a trace gets a waveform, whose last cycle is marked", async (t) => {
  const shift = (last: string) => `module m(input clk, d, output y); reg [2:0] r = 0;
    always @(posedge clk) r <= {r[1:0], d}; assign y = ${last}; endmodule`;
  const page = await visit(t, site.url);
  await checkFiles(
    page,
    ["three.v", shift("r[2]")],
    [
      "two.v",
      shift("s[1]").replace("reg [2:0] r", "reg [1:0] s").replace("r <= {r[1:0]", "s <= {s[0]"),
    ],
  );
  assert.equal(await outcome(page), "Not equivalent");
  await drawn(page);
  const told = await page
    .getByRole("group", { name: "Waveform" })
    .getByRole("img")
    .getAttribute("aria-label");
  assert.match(told ?? "", /^2 cycles. clk: 0→1→0 0→1→0; d: 1 .; gold y: 0 0; revised y: 0 0→1$/);
  assert.equal(await page.locator(".waveform .wrong").count(), 2);
  await page.getByRole("img", { name: "differ is 1" }).waitFor();
});

test("what has no schematic keeps the graph, whose values are those of its labels", async (t) => {
  const page = await visit(t, "about:blank");
  await page.addInitScript(`globalThis.painted = [];
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (...all) { painted.push(all); fillText.apply(this, all); };`);
  await page.goto(site.url);
  // Each output is the complement of its node: one is a NAND, and the other an OR.
  const aiger = (gate: string) => `aag 3 2 0 1 1\n2\n4\n7\n${gate}\no0 y\n`;
  await checkFiles(page, ["nand.aag", aiger("6 4 2")], ["or.aag", aiger("6 5 3")]);
  await page.getByText("There is no schematic").waitFor();
  await page.waitForFunction("painted.some(([text]) => text.startsWith('y='))");
  const painted = await page.evaluate<[string, number, number][]>("painted");
  const labels = painted.filter(([text]) => text.startsWith("y="));
  assert.deepEqual([...new Set(labels.map(([text]) => text))].sort(), ["y=0", "y=1"]);
  for (const [label, x, y] of labels) {
    const glyph = painted.find((own) => own[1] < x && x - own[1] < 30 && Math.abs(own[2] - y) < 1);
    assert.equal(`y=${glyph?.[0]}`, label);
  }
  await checkFiles(page, ["large.aag", fastlec("gen", "multiplier", "8", "--bug")]);
  await page.getByRole("img", { name: /A circuit of [\d,]{3,} nodes/ }).waitFor();
});

test("markup in a name stays text in the schematic and the table", async (t) => {
  const named = `module m(input \\${MARKUP} , output y); not \\${MARKUP}g (y, \\${MARKUP} ); endmodule`;
  const page = await visit(t, site.url);
  await checkFiles(page, ["one.v", named], ["two.v", named]);
  await page.getByRole("button", { name: `Input ${MARKUP}` }).waitFor();
  await page.getByRole("columnheader", { name: MARKUP }).waitFor();
  assert.equal(await page.locator("main img").count(), 0);
});
