/**
 * Times the browser beside the native program, and measures how smooth the page is.
 *
 *     npm run bench -- [--threads N] [--engines es] MITER GOLD,REVISED ...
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
    page: { type: "boolean" },
  },
});
const binary = process.env.FASTLEC ?? join(ROOT, "target/release/fastlec");
const located = (name: string): string => resolve(process.env.INIT_CWD ?? ".", name);
const LIMIT = 20;

function natively(files: string[]): [string, number] {
  const engines = flags.engines ? ["--engines", flags.engines] : [];
  const start = performance.now();
  const { stdout } = spawnSync(binary, [
    ...files,
    "--json",
    `-c${flags.threads}`,
    `-t${LIMIT}`,
    ...engines,
  ]);
  const seconds = (performance.now() - start) / 1000;
  return [(JSON.parse(String(stdout)) as fastlec.Report).verdict, seconds];
}

/** In a fresh tab, so that the time includes starting the workers and compiling the module. */
async function inBrowser(page: Page, files: string[]): Promise<[string, number]> {
  await page.route("**/index.js", (route) =>
    route.fulfill({ path: join(ROOT, "web/dist/index.js") }),
  );
  await page.goto(`${site.url}licences.txt`);
  const options = {
    threads: Number(flags.threads),
    timeout: LIMIT,
    engines: flags.engines?.split(","),
  };
  return page.evaluate(
    async ({ encoded, options, address }): Promise<[string, number]> => {
      const { check } = (await import(address)) as typeof fastlec;
      const [gold, revised] = encoded.map((text) =>
        Uint8Array.from(atob(text), (c) => c.charCodeAt(0)),
      );
      const start = performance.now();
      const { verdict } = await check(gold, revised, options as fastlec.CheckOptions);
      return [verdict, (performance.now() - start) / 1000];
    },
    {
      encoded: files.map((file) => readFileSync(file, "base64")),
      options,
      address: `${site.url}index.js`,
    },
  );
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
    const page = await browser.newPage();
    if (flags.page) {
      await measurePage(page, files[0]);
    } else {
      const [[native, seconds], [web, webSeconds]] = [
        natively(files),
        await inBrowser(page, files),
      ];
      const times = `native ${native} ${seconds.toFixed(2)} s, browser ${web} ${webSeconds.toFixed(2)} s`;
      const ratio = (webSeconds / seconds).toFixed(1);
      console.log(`${files.map((file) => basename(file)).join(" ")}: ${times}, ratio ${ratio}`);
    }
    await page.close();
  }
} finally {
  await browser.close();
  site.close();
}
