/** The main ways through the page, in Firefox. */

import assert from "node:assert/strict";
import { join } from "node:path";
import { type TestContext, after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { BINARY, ROOT, serveIsolated } from "../../www/tools/chromium.js";
import { type Page, launchFirefox } from "../../www/tools/firefox.js";

const browser = await launchFirefox();
const site = await serveIsolated(BINARY);
after(() => browser.close().finally(site.close));

async function visit(test: TestContext, url: string): Promise<Page> {
  const context = await browser.createBrowserContext();
  const [page, faults] = [await context.newPage(), [] as unknown[]];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => url.startsWith("http") && faults.push(error));
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

const see = (page: Page, text: string) =>
  page.waitForFunction((own) => document.body.innerText.includes(own), {}, text);
const press = (page: Page, text: string) =>
  page
    .locator(`::-p-xpath(//*[self::button or self::a or self::label][normalize-space()="${text}"])`)
    .click();

async function type(page: Page, label: string, text: string): Promise<void> {
  await page.locator(`.cm-content[aria-label="${label}"]`).click();
  await page.keyboard.down("Control");
  await page.keyboard.press("a");
  await page.keyboard.up("Control");
  await page.keyboard.type(text);
}

const circuit = (value: string): string =>
  `module m(input a, b, output y); assign y = ${value}; endmodule`;

test("Firefox proves, draws the schematic, and follows a click", async (t) => {
  const page = await visit(t, site.url);
  await see(page, "All 5 outputs proved");
  await page.locator('[aria-label="Input a[1]"]').click();
  await page.waitForSelector('[aria-label="Input a[1]"][aria-pressed=true]');
  assert.match(
    (await page.$eval(".truth [aria-current=true]", (row) => row.textContent)) ?? "",
    /^0010000000010/,
  );
  await press(page, "A one-letter slip");
  await page.waitForSelector('[aria-label="differ is 1"]');
});

test("in Firefox, work survives a reload, an example and the Back button", async (t) => {
  const page = await visit(t, site.url);
  await type(page, "the gold circuit", circuit("a & b"));
  await type(page, "the revised circuit", circuit("b & a"));
  await see(page, "The output proved");
  await page.reload();
  await see(page, "b & a");
  await press(page, "BLIF and BENCH");
  await see(page, "two half adders");
  await press(page, "Undo");
  await press(page, "Learn");
  await see(page, "Question.");
  await page.evaluate(() => history.back());
  await see(page, "b & a");
});

test("in Firefox, an exercise is written and passed", async (t) => {
  const page = await visit(t, `${site.url}#exercises/new`);
  await page.locator("input[type=text]").fill("<b>Either</b>");
  await type(page, "the reference", circuit("a | b"));
  await type(page, "the starter", circuit("a"));
  await press(page, "Open as a student");
  await see(page, "Not yet");
  await see(page, "<b>Either</b>");
  await type(page, "your answer", circuit("~(~a & ~b)"));
  await see(page, "Passed");
});

test("in Firefox, a lesson runs and checks its question", async (t) => {
  const page = await visit(t, `${site.url}#learn/sat`);
  await page.waitForSelector("[data-kind=nor]");
  await page.locator('[aria-label="Last step"]').click();
  await see(page, "No guess is left");
  await press(page, "It sets gold to 1.");
  await see(page, "Right.");
});

test("in Firefox, the page as a file says how to serve it", async (t) => {
  await see(
    await visit(t, pathToFileURL(join(ROOT, "www/dist/index.html")).href),
    "has to be served",
  );
});
