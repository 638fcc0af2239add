/** Headless Firefox. Playwright drives only a build of its own, so this one is Puppeteer's. */

import puppeteer, { type Browser } from "puppeteer-core";

import { findBrowser } from "./chromium.js";

export type { Page } from "puppeteer-core";

export function launchFirefox(): Promise<Browser> {
  const executablePath = findBrowser("FIREFOX", ["firefox-esr", "firefox"]);
  return puppeteer.launch({
    browser: "firefox",
    executablePath,
    timeout: 180_000,
    defaultViewport: { width: 1280, height: 1600 },
  });
}
