/** Datapath at the word level, and netlists that have rebuilt it. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { BINARY, checkFiles, outcome, resultText, site, visit } from "./visit.js";

const product = (value: string): string =>
  `module m(input [19:0] a, b, output [39:0] y);\nassign y = ${value};\nendmodule`;

test("a proved word is shown as a formula", async (t) => {
  const page = await visit(t, site.url);
  await checkFiles(page, ["gold.v", product("a * b")], ["revised.v", product("b * a")]);
  assert.equal(await outcome(page), "Equivalent", await resultText(page));
  const words = await page.getByRole("region", { name: "Proved as words" }).innerText();
  assert.match(words, /y\[39:0\] = a\*b \(gold\.v:2\)/);
});

test("a Booth netlist is proved against its RTL by a twin", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fastlec-"));
  t.after(() => {
    rmSync(folder, { recursive: true });
  });
  const recipe = "gen multiplier 20 --revised booth4-wallace-koggestone -o gold.aag netlist.aag";
  assert.equal(spawnSync(BINARY, recipe.split(" "), { cwd: folder }).status, 0);
  const netlist = readFileSync(join(folder, "netlist.aag"), "utf8");
  const page = await visit(t, site.url);
  await checkFiles(page, ["gold.v", product("a * b")], ["netlist.aag", netlist]);
  assert.equal(await outcome(page), "Equivalent", await resultText(page));
  assert.match(await resultText(page), /Twin/);
});
