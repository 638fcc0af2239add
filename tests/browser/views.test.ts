import assert from "node:assert/strict";
import { test } from "node:test";

import type { Page } from "../../www/tools/chromium.js";
import { checkFiles, fastlec, outcome, press, site, stepToClasses, visit } from "./visit.js";

const picture = (page: Page): Promise<string> =>
  page.locator("canvas").evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());

async function changesPicture(page: Page, action: () => Promise<unknown>): Promise<void> {
  const before = await picture(page);
  await action();
  await page.waitForFunction(
    (old) => document.querySelector("canvas")?.toDataURL() !== old,
    before,
  );
}

async function watch(page: Page): Promise<void> {
  await outcome(page);
  await page.getByRole("link", { name: "Watch" }).first().click();
  await page.locator(".player canvas[width]").waitFor();
}

test("a proof is stepped, played, scrubbed and panned", async (t) => {
  const page = await visit(t, site.url, { reducedMotion: "reduce" });
  await press(page, "Generate multipliers");
  // Wide enough that some pairs outlast the cheap pass, and so get forecasts.
  await page.getByRole("slider", { name: "Width" }).fill("12");
  await page.getByText("All 24 outputs proved").waitFor();
  await watch(page);
  await changesPicture(page, () => stepToClasses(page.locator(".player")));
  await page.locator("canvas").focus();
  await changesPicture(page, () => page.keyboard.press("+"));
  await changesPicture(page, () => page.keyboard.press("ArrowLeft"));
  const position = await page.locator(".position").innerText();
  await page.keyboard.press("Space");
  await page.locator(".position", { hasNotText: position }).waitFor();
  await page.getByRole("slider", { name: "Step" }).press("End");
  assert.match(await page.locator(".tally").innerText(), /24\/24/);
  assert.match(await page.getByRole("region", { name: "Forecasts" }).innerText(), /\d thread/);
  assert.ok((await page.locator(".lane .won").count()) > 0);
});

test("a large miter has a summary, and the cone of a chosen node", async (t) => {
  const page = await visit(t, site.url);
  await checkFiles(page, ["large.aag", fastlec("gen", "logic", "10000")]);
  await watch(page);
  await page.getByText(/Summary of [\d,]{6} gates/).waitFor();
  await page.getByRole("searchbox").fill("n900");
  await changesPicture(page, () => page.keyboard.press("Enter"));
  await page.getByText("The cone of n900").waitFor();
});

test("each view fits a phone, and the colours can be switched", async (t) => {
  const viewport = { width: 360, height: 740 };
  const page = await visit(t, site.url, { viewport, colorScheme: "dark" });
  await press(page, "A one-letter slip");
  for (const view of ["Check", "Embed", "Watch"]) {
    await page.getByRole("navigation").getByRole("link", { name: view }).click();
    await page.locator(view === "Check" ? ".paper" : "canvas[width]").waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, view);
  }
  await changesPicture(page, () => press(page, "Use light colours"));
  await page.reload();
  await page.getByRole("button", { name: "Use dark colours" }).waitFor();
});
