/** A browser and the served page for the tests of one file, and the steps that a visitor takes. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { type TestContext, after } from "node:test";

import {
  AXE,
  BINARY,
  type Browser,
  type BrowserContextOptions,
  type Locator,
  type Page,
  launch,
  serveIsolated,
} from "../../www/tools/chromium.js";

export { BINARY };

export const site = await serveIsolated(BINARY);
const browser = await launch();
after(() => browser.close().finally(site.close));

export const fastlec = (...flags: string[]): Buffer => execFileSync(BINARY, flags);

/** Opens a tab for one test, which fails if a script throws or the tab asks any other host. */
export async function visit(
  test: TestContext,
  url: string,
  { using = browser, ...options }: BrowserContextOptions & { using?: Browser } = {},
): Promise<Page> {
  const context = await using.newContext(options);
  const faults: string[] = [];
  context.setDefaultTimeout(120_000);
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("request", (request) => {
    const isLocal = /^(file:|(blob:)?http:\/\/127\.0\.0\.1:)/.test(request.url());
    if (!isLocal || request.method() !== "GET") {
      faults.push(`${request.method()} ${request.url()}`);
    }
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(
      faults.filter((fault) => !fault.includes("planted")),
      [],
    );
  });
  const page = await context.newPage();
  await page.goto(url);
  return page;
}

export function press(page: Page, name: string): Promise<void> {
  return page.getByRole("button", { name, exact: true }).click();
}

/** Steps through a replay until it tells of the first classes. */
export async function stepToClasses(player: Locator): Promise<void> {
  const classes = player.getByRole("heading", { name: /Simulation finds \d+ classes/ });
  for (let step = 0; step < 20 && !(await classes.isVisible()); step++) {
    await player.getByRole("button", { name: "Next step" }).click();
  }
  await classes.waitFor();
}

/** The title of the run's outcome, once it has one. */
export function outcome(page: Page): Promise<string> {
  return page.locator(".headline:not(.running) h2").innerText();
}

export function resultText(page: Page): Promise<string> {
  return page.getByRole("region", { name: "Result" }).innerText();
}

/** Waits until a file's name is in a pane's field, on a tab or among the options. */
export async function seeFile(page: Page, name: string): Promise<void> {
  await page.waitForFunction(
    (wanted) =>
      [...document.querySelectorAll<HTMLInputElement>(".name, .tabs button")].some(
        (own) => own.value === wanted || own.textContent === wanted,
      ),
    name,
  );
}

export function type(page: Page, label: string, text: string): Promise<void> {
  return page.getByRole("textbox", { name: label }).fill(text);
}

/** Waits for the schematic of the circuits that were last checked. */
export function drawn(page: Page): Promise<void> {
  return page.locator(".drawn:not(.stale) .schematic[aria-busy=false]").waitFor();
}

export async function assertAccessible(page: Page): Promise<void> {
  await page.evaluate(readFileSync(AXE, "utf8"));
  type Violation = {
    id: string;
    impact: string;
    nodes: { html: string; failureSummary: string }[];
  };
  const violations = await page.evaluate<Violation[]>(
    "axe.run({ resultTypes: ['violations'], preload: false }).then((found) => found.violations)",
  );
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.map(({ id, nodes: [first] }) => `${id}: ${first.html} ${first.failureSummary}`),
    [],
  );
}

export async function open(page: Page, what: string, name: string, data: string | Buffer) {
  const file = { name, mimeType: "application/octet-stream", buffer: Buffer.from(data) };
  await page.getByLabel(`Open ${what}`).setInputFiles(file);
  await seeFile(page, name);
}

export type File = [name: string, data: string | Buffer];

/** Chooses several files at once, with the button that has this label. */
export async function choose(page: Page, label: string, files: File[]): Promise<void> {
  const input = page.getByLabel(label);
  const mimeType = "application/octet-stream";
  await input.setInputFiles(
    files.map(([name, data]) => ({ name, mimeType, buffer: Buffer.from(data) })),
  );
  await seeFile(page, files[0][0]);
}

export async function drop(target: Locator, files: [name: string, text: string][]): Promise<void> {
  const dataTransfer = await target.page().evaluateHandle((files) => {
    const transfer = new DataTransfer();
    files.forEach(([name, text]) => transfer.items.add(new File([text], name)));
    return transfer;
  }, files);
  await target.dispatchEvent("drop", { dataTransfer });
}

export async function share(page: Page, version = 1): Promise<string> {
  await press(page, "Share");
  await page.waitForURL(new RegExp(`v=${version}&d=`));
  return page.url();
}

export async function checkFiles(page: Page, gold: File, revised?: File): Promise<void> {
  await press(page, "Clear the revised circuit");
  await open(page, "the gold circuit", ...gold);
  if (revised) {
    await open(page, "the revised circuit", ...revised);
  }
  await press(page, "Check");
  if (!revised) {
    await press(page, "Check Gold as a miter");
  }
}

export async function chooseEngine(page: Page, label: string): Promise<void> {
  await press(page, "Options");
  await press(page, label);
}

/** A Liberty library of one cell, whose output `Y` is a function of `A` and `B`. */
export function library(cell: string, formula: string): string {
  const pins = `pin(A){direction:input;}pin(B){direction:input;}pin(Y){direction:output;function:"${formula}";}`;
  return `library(${cell}){cell(${cell}){${pins}}}`;
}

export const MARKUP = "<img/src=x/onerror=alert(1)>";

export const AND_BLIF = ".model m\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n";
export const AND_BENCH = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n";
export const OR_BENCH = AND_BENCH.replace("AND", "OR");
