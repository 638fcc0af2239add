/** Headless Chromium and local servers, for the tests and the benchmark. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join, normalize } from "node:path";

import { type Browser, chromium } from "playwright-core";

export type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";

export const ROOT = join(import.meta.dirname, "../..");

export const BINARY = process.env.FASTLEC ?? join(ROOT, "target/debug/fastlec");
/** The accessibility checker, as a script for a page. */
export const AXE = join(ROOT, "www/node_modules/axe-core/axe.min.js");

/** Without these Chromium calls home at every start. */
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** The program that an environment variable names, or else the first of `names` on the PATH. */
export function findBrowser(variable: string, names: string[]): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env[variable] ?? candidates.find((path) => existsSync(path));
  if (!found) {
    throw new Error(`${names[0]} is not on the PATH; install it, or set ${variable} to its file`);
  }
  return found;
}

/** With `hasWebGpu`, pages get a software adapter. */
export function launch(hasWebGpu = false): Promise<Browser> {
  const args = hasWebGpu ? [...QUIET, "--enable-unsafe-webgpu"] : QUIET;
  const names = ["chromium", "chromium-browser", "google-chrome"];
  return chromium.launch({ executablePath: findBrowser("CHROMIUM", names), args });
}

export interface Site {
  url: string;
  close: () => void;
}

/** `fastlec serve`, whose headers allow threads. */
export async function serveIsolated(binary: string): Promise<Site> {
  const flags = ["serve", "--port", "0", "--page", join(ROOT, "www/dist")];
  const server = spawn(binary, flags, { stdio: ["ignore", "pipe", "inherit"] });
  const said = Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  const url = /http:\S+/.exec(String((await said)[0]))?.[0];
  if (!url) {
    throw new Error("`fastlec serve` did not start");
  }
  return { url, close: () => void server.kill() };
}

const MEDIA_TYPES: Record<string, string | undefined> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** A static host that sends no special headers, with `folder` under a path of its own. */
export async function servePlainly(folder: string): Promise<Site> {
  const prefix = "/some/where/";
  const server = createServer((request, response) => {
    const path = normalize(request.url ?? "/");
    const file = join(folder, path.slice(prefix.length) || "index.html");
    const type = { "Content-Type": MEDIA_TYPES[extname(file)] ?? "application/octet-stream" };
    (path.startsWith(prefix) ? readFile(file) : Promise.reject(new Error("elsewhere"))).then(
      (bytes) => response.writeHead(200, type).end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}${prefix}`, close: () => void server.close() };
}
