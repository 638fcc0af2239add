/** Nothing that a visitor has typed is lost. */

import assert from "node:assert/strict";
import { test } from "node:test";

import type { Page } from "../../www/tools/chromium.js";
import { AND_BENCH, OR_BENCH, open, outcome, press, share, site, type, visit } from "./visit.js";

const shows = (page: Page, text: string): Promise<void> =>
  page.locator(".cm-line", { hasText: text }).first().waitFor();

async function typePair(page: Page): Promise<void> {
  await type(page, "the gold circuit", AND_BENCH);
  await type(page, "the revised circuit", OR_BENCH);
  await page.getByRole("heading", { name: "Not equivalent" }).waitFor();
}

test("work is checked while typing, and survives a reload and a new tab", async (t) => {
  const page = await visit(t, site.url);
  await typePair(page);
  await type(page, "the revised circuit", `${AND_BENCH}# the last keys`);
  await page.reload();
  await shows(page, "# the last keys");
  assert.equal(await outcome(page), "Equivalent");

  const other = await page.context().newPage();
  await other.goto(site.url);
  await shows(other, "# the last keys");
  await typePair(other);
  await page.reload();
  await shows(page, "# the last keys");
});

test("work survives the examples and a cleared pane, and undoing can be undone", async (t) => {
  const page = await visit(t, site.url);
  await typePair(page);
  for (const chip of ["A one-letter slip", "Generate multipliers", "BLIF and BENCH"]) {
    await press(page, chip);
  }
  await page.reload();
  await press(page, "Undo");
  await shows(page, "y = OR(a, b)");
  await press(page, "Redo");
  await shows(page, "two half adders");
  await press(page, "Undo");
  await press(page, "Clear the revised circuit");
  await press(page, "Undo");
  await shows(page, "y = OR(a, b)");
});

test("work survives the Back button, also onto a link and off the page", async (t) => {
  const page = await visit(t, `${site.url}licences.txt`);
  await page.goto(site.url);
  await typePair(page);
  await share(page);
  await page.getByRole("link", { name: "Learn" }).click();
  await page.getByRole("link", { name: "Check", exact: true }).click();
  await type(page, "the revised circuit", `${AND_BENCH}# after sharing`);
  await page.goBack();
  await page.goBack();
  assert.match(page.url(), /#check\?v=1/);
  assert.equal(await outcome(page), "Equivalent");
  await page.goBack();
  assert.match(page.url(), /licences/);
  await page.goForward();
  await shows(page, "# after sharing");
});

test("a link that is opened over work can be undone, and edits to it outlast a reload", async (t) => {
  const link = await share(await visit(t, site.url));
  const page = await visit(t, site.url);
  await typePair(page);
  await page.goto(link);
  await shows(page, "Four full adders");
  await type(page, "the gold circuit", "# mine");
  await page.reload();
  await shows(page, "# mine");
  await press(page, "Undo");
  await press(page, "Undo");
  await shows(page, "y = OR(a, b)");
});

test("work of version 1 is restored, and the page says when it cannot keep some", async (t) => {
  const page = await visit(t, `${site.url}licences.txt`);
  const files = ["gold", "revised"].map((role) => ({
    role,
    name: `${role}.bench`,
    data: Buffer.from(AND_BENCH).toString("base64url"),
  }));
  const present = { files, recipe: null, settings: { timeout: 9 }, isMiter: false, isOwn: true };
  await page.evaluate(
    (text) => localStorage.setItem("fastlec-work", text),
    JSON.stringify({ version: 1, present, past: [], future: [] }),
  );
  await page.goto(site.url);
  await shows(page, "y = AND(a, b)");
  assert.equal(await outcome(page), "Equivalent");
  await open(page, "the gold circuit", "large.aig", Buffer.alloc(3_000_000));
  await page.getByText("a reload would lose it").waitFor();
});

test("half-typed Verilog does not fetch Yosys", async (t) => {
  const page = await visit(t, site.url);
  await type(
    page,
    "the revised circuit",
    "module adder(input [3:0] a, b, output [4:0] sum); assign sum = a + b; endmodule",
  );
  await page.getByText("press Check, and Yosys will read it").waitFor();
  assert.ok(page.workers().every((worker) => !worker.url().includes("yosys")));
});
