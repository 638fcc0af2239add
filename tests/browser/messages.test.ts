/** The page speaks of itself, and not of the command line. */

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { advise } from "../../www/src/run/advice.js";
import { ROOT } from "../../www/tools/chromium.js";
import * as user from "./visit.js";
import { AND_BENCH, checkFiles, outcome, press, resultText, site, visit } from "./visit.js";

const FLAG = /(^|[\s"])(--[a-z]{2}|-[DGI] )/;
/** Text that the page never shows: the command's own output, its files, and Yosys's script. */
const UNSHOWN = /report\/text\.rs|counterexample\/|read_slang --|--ignore-timing|"--top |"-G /;

test("every flag that a message names has words for the page", () => {
  const folder = join(ROOT, "design/src");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".rs"),
  );
  const lines = files.flatMap((name) =>
    readFileSync(join(folder, name), "utf8")
      .replaceAll(/\\\n\s*/g, "")
      .split("\n")
      .map((line) => `${name}: ${line.trim()}`),
  );
  const flagged = lines.filter(
    (line) => FLAG.test(line) && !line.includes(": //") && !UNSHOWN.test(line),
  );
  assert.ok(flagged.length > 15);
  assert.deepEqual(
    flagged.map((line) => advise(line).text).filter((line) => FLAG.test(line)),
    [],
  );
});

test("a help offers the control that mends the fault", async (t) => {
  const page = await visit(t, site.url);
  await checkFiles(page, ["one.bench", AND_BENCH], ["two.bench", AND_BENCH.replaceAll("b)", "c)")]);
  assert.equal(await outcome(page), "Cannot check this");
  assert.doesNotMatch(await resultText(page), FLAG);
  await press(page, "Options: Match ports");
  await page.locator("select:focus").selectOption("order");
  await press(page, "Check");
  assert.equal(await outcome(page), "Equivalent");
});

test("an empty Revised pane asks for a circuit, also through a link", async (t) => {
  const sender = await visit(t, site.url);
  await press(sender, "Clear the revised circuit");
  await press(sender, "Check");
  assert.equal(await outcome(sender), "Revised needs a circuit");
  assert.equal(await outcome(await visit(t, await user.share(sender))), "Revised needs a circuit");
  await press(sender, "Check Gold as a miter");
  assert.equal(await outcome(sender), "Not equivalent");
  assert.equal(await outcome(await visit(t, await user.share(sender))), "Not equivalent");
});

test("a file is renamed, and values show in binary too", async (t) => {
  const page = await visit(t, site.url);
  await press(page, "A one-letter slip");
  await page.getByLabel("Name of the revised file").fill("mine.v");
  await page.keyboard.press("Enter");
  await page.getByText("mine.v:7").waitFor();
  const values = [...(await resultText(page)).matchAll(/(0x\w+) = (0b[01]+) \((\d+)\)/g)];
  assert.equal(values.length, 4);
  values.forEach(([, ...forms]) => assert.equal(new Set(forms.map(Number)).size, 1));
});

test("Watch hears its keys at once, finds a wire, and ends with no open pair", async (t) => {
  const page = await visit(t, site.url);
  await outcome(page);
  await page.getByRole("link", { name: "Watch" }).first().click();
  await page.locator(".player canvas[width]").waitFor();
  await page.keyboard.press(".");
  await page.locator(".position", { hasText: /^1 \// }).waitFor();
  for (const [name, found] of [
    ["c2", "gold.c2 and revised.c2"],
    ["revised.g[1]", "g[1]"],
  ]) {
    await page.getByRole("searchbox").fill(name);
    await page.keyboard.press("Enter");
    await page.locator(".banner", { hasText: found }).waitFor();
  }
  await press(page, "Last step");
  assert.match(await page.locator(".tally").innerText(), /Open pairs\s+0\s/);
});

test("opened as a file, the page says how to serve it", async (t) => {
  const page = await visit(t, pathToFileURL(join(ROOT, "www/dist/index.html")).href);
  await page.getByText("fastlec serve --page .").waitFor();
});

for (const colorScheme of ["light", "dark"] as const) {
  test(`axe finds no serious fault in the ${colorScheme} views`, async (t) => {
    const page = await visit(t, site.url, { colorScheme });
    await press(page, "A one-letter slip");
    await press(page, "Options");
    await user.drawn(page);
    await user.assertAccessible(page);
    for (const view of ["Watch", "Embed"]) {
      await page.getByRole("navigation").getByRole("link", { name: view }).click();
      await page.locator("canvas[width]").waitFor();
      await user.assertAccessible(page);
    }
  });
}
