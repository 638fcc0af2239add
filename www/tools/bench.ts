/**
 * Times the browser beside the native program, and measures how smooth the page is.
 *
 *     npm run bench -- [--threads N] [--runs N] [--engines es] [--no-sweep] MITER GOLD,REVISED ...
 *     npm run bench -- --page MITER
 *     npm run bench -- --teaching [GOLD,REVISED ...]
 */

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";

import type * as fastlec from "../../web/js/index.js";
import { type Page, ROOT, launch, serveIsolated } from "./chromium.js";
import { randomGates } from "./samples.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    threads: { type: "string", default: "2" },
    engines: { type: "string" },
    "no-sweep": { type: "boolean" },
    runs: { type: "string", default: "3" },
    page: { type: "boolean" },
    teaching: { type: "boolean" },
  },
});
const binary = process.env.FASTLEC ?? join(ROOT, "target/release/fastlec");
const located = (name: string): string => resolve(process.env.INIT_CWD ?? ".", name);
const LIMIT = 20;

/** The shortest time of some runs, which is the one that other programs disturbed least. */
async function fastest(run: () => number | Promise<number>): Promise<number> {
  let seconds = Infinity;
  for (let count = 0; count < Number(flags.runs); count++) {
    seconds = Math.min(seconds, await run());
  }
  return seconds;
}

function requireVerdict({ verdict, reason }: fastlec.Report): void {
  if (verdict === "unknown") {
    throw new Error(`no verdict: ${reason}`);
  }
}

function timeNatively(files: string[]): number {
  const options = ["--json", `-c${flags.threads}`, `-t${LIMIT}`];
  options.push(...(flags.engines ? ["--engines", flags.engines] : []));
  options.push(...(flags["no-sweep"] ? ["--no-sweep"] : []));
  const start = performance.now();
  const { stdout, stderr } = spawnSync(binary, [...files, ...options], { encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  if (!stdout) {
    throw new Error(stderr);
  }
  requireVerdict(JSON.parse(stdout) as fastlec.Report);
  return seconds;
}

/** A tab with no cache, whose first call has to fetch and compile the module and start workers. */
async function freshTab(): Promise<Page> {
  const page = await browser.newPage();
  await page.route("**/index.js", (route) =>
    route.fulfill({ path: join(ROOT, "web/dist/index.js") }),
  );
  await page.goto(`${site.url}licences.txt`);
  return page;
}

async function timeInTab(page: Page, files: string[]): Promise<number> {
  const options = {
    threads: Number(flags.threads),
    timeout: LIMIT,
    engines: flags.engines?.split(",") as fastlec.EngineName[] | undefined,
    noSweep: flags["no-sweep"],
  };
  const encoded = files.map((file) => readFileSync(file, "base64"));
  const { report, seconds } = await page.evaluate(
    async ({ encoded, options, address }) => {
      const { check } = (await import(address)) as typeof fastlec;
      const [gold, revised] = encoded.map((text) =>
        Uint8Array.from(atob(text), (c) => c.charCodeAt(0)),
      );
      const start = performance.now();
      const report = await check(gold, revised, options);
      return { report, seconds: (performance.now() - start) / 1000 };
    },
    { encoded, options, address: `${site.url}index.js` },
  );
  requireVerdict(report);
  return seconds;
}

async function compare(files: string[]): Promise<string> {
  const native = await fastest(() => timeNatively(files));
  let again = Infinity;
  const first = await fastest(async () => {
    const page = await freshTab();
    try {
      const seconds = await timeInTab(page, files);
      again = Math.min(again, await timeInTab(page, files));
      return seconds;
    } finally {
      await page.close();
    }
  });
  const beside = (seconds: number): string =>
    `${seconds.toFixed(3)} s (${(seconds / native).toFixed(1)}×)`;
  return `native ${native.toFixed(3)} s, first call ${beside(first)}, second call ${beside(again)}`;
}

/** The milliseconds between frames while `action` runs. */
async function frameGaps(page: Page, action: () => Promise<unknown>): Promise<string> {
  await page.evaluate(`globalThis.stamps = [];
    (function tick() { globalThis.ticking = requestAnimationFrame(tick); stamps.push(performance.now()); })()`);
  await action();
  const stamps = await page.evaluate<number[]>("cancelAnimationFrame(ticking), stamps");
  const gaps = stamps
    .slice(1)
    .map((stamp, index) => stamp - stamps[index])
    .sort((a, b) => a - b);
  const at = (share: number): string => gaps[Math.floor(share * (gaps.length - 1))].toFixed(0);
  return `${gaps.length} frames: median ${at(0.5)} ms, 95 % within ${at(0.95)} ms, longest ${at(1)} ms`;
}

async function measurePage(page: Page, miter: string): Promise<void> {
  const ended = page.locator(".headline:not(.running)");
  await page.goto(site.url);
  await ended.waitFor();
  await page.getByLabel("Clear the revised circuit").click();
  await page.getByLabel("Open the gold circuit").setInputFiles(miter);
  await page.waitForFunction(
    `document.querySelector("input.name").value === ${JSON.stringify(basename(miter))}`,
  );
  await page.getByRole("button", { name: "Check" }).click();
  const check = async (): Promise<void> => {
    await page.getByRole("button", { name: "Check Gold as a miter" }).click();
    await ended.waitFor({ timeout: 1000 * LIMIT });
  };
  console.log(`checking: ${await frameGaps(page, check)}`);
  await page.getByRole("link", { name: "Watch" }).first().click();
  console.log(await page.locator("canvas[width]").getAttribute("aria-label"));
  for (const zoom of [1, 4, 16]) {
    const pan = async (): Promise<void> => {
      await page.mouse.move(300, 300);
      await page.mouse.down();
      await page.mouse.move(500, 400, { steps: 60 });
      await page.mouse.up();
    };
    await page.waitForTimeout(500);
    console.log(`panning at ${zoom}×: ${await frameGaps(page, pan)}`);
    await page.mouse.wheel(0, -1000);
  }
}

/** The seconds from a click, or else from the opening of the page, until something is in it. */
function secondsUntil(page: Page, selector: string, button?: string): Promise<number> {
  return page.evaluate<number>(`new Promise((resolve) => {
    const button = [...document.querySelectorAll("button")].find((own) => own.textContent === ${JSON.stringify(button)});
    const start = button ? performance.now() : 0;
    button?.click();
    const look = () => document.querySelector(${JSON.stringify(selector)}) ? resolve((performance.now() - start) / 1000) : requestAnimationFrame(look);
    requestAnimationFrame(look);
  })`);
}

/** Times something in tabs with no cache. */
async function timeFreshly(what: string, time: (page: Page) => Promise<number>): Promise<void> {
  const seconds = await fastest(async () => {
    const page = await browser.newPage();
    await page.goto(site.url, { waitUntil: "commit" });
    return time(page).finally(() => page.close());
  });
  console.log(`${what}: ${seconds.toFixed(2)} s`);
}

async function measureTeaching(pairs: string[][]): Promise<void> {
  const open = async (page: Page, files: Parameters<Page["setInputFiles"]>[1][]): Promise<void> => {
    await page.locator(".paper").waitFor();
    await page.getByLabel("Open the gold circuit").setInputFiles(files[0]);
    await page.getByLabel("Open the revised circuit").setInputFiles(files[1]);
    await page.waitForTimeout(500);
  };
  await timeFreshly("first verdict", (page) => secondsUntil(page, ".headline.equivalent"));
  await timeFreshly("first schematic", (page) => secondsUntil(page, ".paper"));
  const gates = {
    name: "gates.bench",
    mimeType: "text/plain",
    buffer: Buffer.from(randomGates(200)),
  };
  await timeFreshly("200 gates laid out and drawn", async (page) => {
    await open(page, [gates, gates]);
    await secondsUntil(page, ".drawn:not(.stale) [aria-busy=false]", "Check");
    let seconds = 0;
    console.log(
      await frameGaps(
        page,
        async () => (seconds = await secondsUntil(page, "[data-kind=nor]", "Gold")),
      ),
    );
    return seconds;
  });
  for (const files of pairs) {
    const native = await fastest(() => timeNatively(files));
    await timeFreshly(
      `natively ${native.toFixed(2)} s, from Check to the verdict`,
      async (page) => {
        await open(page, files);
        let seconds = 0;
        console.log(
          await frameGaps(
            page,
            async () => (seconds = await secondsUntil(page, ".headline.equivalent", "Check")),
          ),
        );
        return seconds;
      },
    );
  }
}

const [site, browser] = [await serveIsolated(binary), await launch()];
try {
  const instances = positionals.map((instance) => instance.split(",").map(located));
  if (flags.teaching) {
    await measureTeaching(instances);
  }
  for (const files of flags.teaching ? [] : instances) {
    if (flags.page) {
      const page = await browser.newPage();
      await measurePage(page, files[0]);
      await page.close();
    } else {
      const result = await compare(files).catch((error: unknown) => {
        process.exitCode = 1;
        return String(error);
      });
      console.log(`${files.map((file) => basename(file)).join(" ")}: ${result}`);
    }
  }
} finally {
  await browser.close();
  site.close();
}
