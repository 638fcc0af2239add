import assert from "node:assert/strict";
import { test } from "node:test";

import type { Page } from "../../www/tools/chromium.js";
import { assertAccessible, press, site, visit } from "./visit.js";

const see = (page: Page, text: string | RegExp): Promise<void> =>
  page.getByText(text).first().waitFor();
const plantBug = (page: Page): Promise<void> => page.getByLabel("Plant a bug").first().check();

/** Presses a button of the small exhibit, or of the real engine's. */
function step(page: Page, name: string, exhibit: "first" | "last" = "first"): Promise<void> {
  const cards = page.locator("article > .card:not(.question)");
  return cards[exhibit]().getByRole("button", { name }).click();
}

/** What a reader does in each lesson, and the answer that it leads to. */
const LESSONS: Record<string, [answer: string, take: (page: Page) => Promise<unknown>]> = {
  miter: [
    "Nothing yet",
    async (page) => {
      await see(page, "All 8 rows agree");
      await plantBug(page);
      await see(page, "3 of 8 rows differ");
      await press(page, "Ask the prover");
      await page.getByRole("img", { name: "differ is 1" }).waitFor();
    },
  ],
  sweeping: [
    "a = 1, b = 1",
    async (page) => {
      for (const input of ["c", "a"]) {
        await press(page, `Input ${input}`);
        await press(page, "Record this pattern");
      }
      await see(page, /May be equal: a = p = any = q/);
      await press(page, "Input b");
      await press(page, "Record this pattern");
      await see(page, /May be equal: a = any; p = q; gold = revised/);
      await step(page, "Last step", "last");
      await see(page, /is proved$|merges into/);
    },
  ],
  sat: [
    "It sets gold to 1",
    async (page) => {
      for (const title of [
        "Propagate: differ = 1",
        "Decide: a = 0",
        "Propagate: gold = 0",
        "Propagate: na = 1",
        "Propagate: revised = 0",
        "Conflict",
        "Backtrack: a = 1",
      ]) {
        await step(page, "Next step");
        await page.getByRole("heading", { name: title, exact: true }).waitFor();
      }
      await step(page, "Last step");
      await see(page, "No guess is left");
      await plantBug(page);
      await see(page, "Nothing is known yet");
      await step(page, "Last step");
      await see(page, "a = 0, b = 1 is a counterexample");
      await step(page, "Last step", "last");
      await see(page, "Every cube is closed");
    },
  ],
  bdd: [
    "It must remember",
    async (page) => {
      await see(page, "The two diagrams are the same");
      await see(page, "revised: 4 decisions");
      await page.getByLabel("Order of the inputs").selectOption("acbd");
      await see(page, "gold: 6 decisions");
      await plantBug(page);
      await see(page, "The two diagrams differ");
      await step(page, "Last step", "last");
      await see(page, /Its diagram has \d+ decisions/);
    },
  ],
  es: [
    "About 1,000",
    async (page) => {
      await step(page, "Next step");
      await see(page, "00110011 OR 01010101 gives 01110111");
      await step(page, "Last step");
      await see(page, "No row is 1");
      await see(page, /\d+ values share \d+ registers/);
    },
  ],
  algebra: [
    "a + b − a·b",
    async (page) => {
      const replaceBoth = async (): Promise<void> => {
        await step(page, "sum =");
        await step(page, "carry =");
      };
      await replaceBoth();
      await see(page, "All terms cancel");
      await plantBug(page);
      await replaceBoth();
      await see(page, "Something is left over");
      assert.equal(await page.locator(".working dd").last().innerText(), "a·b");
      await step(page, "Last step", "last");
      await see(page, "Everything has cancelled");
    },
  ],
  words: [
    "9 bits",
    async (page) => {
      await see(page, "18 of 64 rows differ");
      await page.getByLabel("Width of total").selectOption("3");
      await see(page, "All 64 rows agree");
    },
  ],
  registers: [
    "Cycle 2",
    async (page) => {
      await press(page, "Ask the prover");
      await see(page, "in every cycle from the start");
      await plantBug(page);
      await press(page, "Pulse the clock");
      await press(page, "Input clock");
      await page.getByRole("img", { name: /gold tick: 0 0; revised tick: 0 0→1$/ }).waitFor();
      await press(page, "Ask the prover");
      await see(page, "tick differs in cycle 2");
    },
  ],
  race: [
    "Algebra",
    async (page) => {
      await press(page, "Start the race");
      await page
        .locator(".race output")
        .nth(3)
        .getByText(/\d\s(m|µ)?s$/)
        .waitFor();
      assert.doesNotMatch(await page.locator(".race").innerText(), /failed/);
    },
  ],
};

for (const [lesson, [answer, take]] of Object.entries(LESSONS)) {
  test(`the lesson "${lesson}" starts from gates, checks its question, and fits a phone`, async (t) => {
    const page = await visit(t, `${site.url}#learn/${lesson}`, {
      viewport: { width: 360, height: 740 },
    });
    await page.locator(".exhibit").first().locator("[data-kind]").first().waitFor();
    await page.waitForFunction(() => !document.querySelector(".absent"));
    for (const position of await page.locator(".position").allInnerTexts()) {
      assert.match(position, /^0 \//);
    }
    assert.equal(
      await page.getByRole("navigation", { name: "Lessons" }).getByRole("link").count(),
      Object.keys(LESSONS).length,
    );
    await take(page);

    const right: string[] = [];
    for (const choice of await page.locator(".question label").all()) {
      await choice.click();
      const reply = await page.locator(".question [role=status]").innerText();
      assert.match(reply, /^(Right|Not quite)\. \S/);
      right.push(...(reply.startsWith("Right") ? [(await choice.innerText()).trim()] : []));
    }
    assert.deepEqual(
      right.map((text) => text.slice(0, answer.length)),
      [answer],
    );
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    await assertAccessible(page);
  });
}
