/**
 * Times the browser beside the native program, and measures how smooth the page is.
 *
 *     npm run bench -- [--threads N] [--runs N] [--engines es] [--no-sweep] MITER GOLD,REVISED ...
 *     npm run bench -- --page MITER
 */

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";

import type * as fastlec from "../../web/js/index.js";
import { type Page, ROOT, launch, serveIsolated } from "./chromium.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    threads: { type: "string", default: "2" },
    engines: { type: "string" },
    "no-sweep": { type: "boolean" },
    runs: { type: "string", default: "3" },
    page: { type: "boolean" },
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
  await page.getByText(basename(miter)).waitFor();
  const check = async (): Promise<void> => {
    await page.getByRole("button", { name: "Check" }).click();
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

const [site, browser] = [await serveIsolated(binary), await launch()];
try {
  for (const files of positionals.map((instance) => instance.split(",").map(located))) {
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
