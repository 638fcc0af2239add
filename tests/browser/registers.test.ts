/** Designs whose registers do not pair one to one. */

import assert from "node:assert/strict";
import { test } from "node:test";

import type { Page } from "../../www/tools/chromium.js";
import { checkFiles, outcome, press, resultText, site, visit } from "./visit.js";

const machine = (body: string): string =>
  `module top(input clk, go, output done);\n${body}\nendmodule`;

const BINARY = machine(`reg [1:0] state = 0;
  always @(posedge clk) state <= state == 0 ? {1'b0, go} : state == 1 ? 2 : 0;
  assign done = state == 2;`);
const ONE_HOT = machine(`reg [2:0] state = 1;
  always @(posedge clk) state <= {state[1], state[0] & go, state[2] | state[0] & ~go};
  assign done = state[2];`);
const GRAY = machine(`reg [1:0] state = 0;
  always @(posedge clk) state <= state == 0 ? {1'b0, go} : state == 1 ? 3 : 0;
  assign done = state == 3;`);

/** A product makes the induction too hard for the brief sweep that goes first, and tells nothing. */
const withProduct = (design: string, product: string): string =>
  design
    .replace("output done", "input [11:0] a, b, output [23:0] y, output done")
    .replace("endmodule", `assign y = ${product};\nendmodule`);

/** What Watch says at each step of the run. */
async function narration(page: Page): Promise<string[]> {
  await page.getByRole("link", { name: "Watch" }).first().click();
  const steps = page.locator(".transport input");
  const [lines, last] = [[] as string[], Number(await steps.getAttribute("max"))];
  for (let step = 0; step <= last; step++) {
    await steps.fill(String(step));
    lines.push(await page.locator(".narration h2").innerText());
  }
  await page.getByRole("link", { name: "Check" }).first().click();
  return lines;
}

test("a recoded state machine is proved, and Watch does not call it different", async (t) => {
  const page = await visit(t, site.url);
  await press(page, "Options");
  await page.getByLabel("Sweep").uncheck();
  const told: string[] = [];
  for (const [binary, recoded] of [
    [BINARY, ONE_HOT],
    [withProduct(BINARY, "a * b"), withProduct(GRAY, "b * a")],
  ] as const) {
    await checkFiles(page, ["binary.v", binary], ["recoded.v", recoded]);
    assert.equal(await outcome(page), "Equivalent", await resultText(page));
    assert.match(await resultText(page), /in every cycle from the start/);
    assert.match(await page.getByRole("region", { name: "Relation" }).innerText(), /state/);
    told.push(...(await narration(page)));
    assert.equal(told.at(-1), "The registers are related");
  }
  assert.ok(told.includes("A part of the induction goes to the engines"), told.join("\n"));
  assert.doesNotMatch(told.join("\n"), /differs|^0 pairs/m);

  await press(page, "Options");
  await page.getByLabel("Compare at the registers alone").check();
  await press(page, "Check");
  assert.equal(await outcome(page), "Not equivalent");
});

test("a trace is a table of cycles, and does not light the graph", async (t) => {
  const page = await visit(t, site.url);
  const late = ONE_HOT.replace("done = state[2]", "done = state[2] & go");
  await checkFiles(page, ["binary.v", BINARY], ["late.v", late]);
  assert.equal(await outcome(page), "Not equivalent");
  const rows = await page.getByRole("table", { name: "Trace" }).getByRole("row").allInnerTexts();
  const [head, ...cycles] = rows.map((row) => row.trim().split(/\s+/));
  assert.deepEqual(head, ["cycle", "clk", "go"]);
  assert.ok(cycles.length >= 2 && cycles.some(([, , go]) => go === "1"), rows.join("\n"));
  assert.match(await resultText(page), new RegExp(`done differs in cycle ${cycles.length} `));
  assert.equal(await page.getByRole("img", { name: /A circuit of/ }).count(), 0);
  assert.equal((await narration(page)).at(-1), `done differs in cycle ${cycles.length}`);
});
