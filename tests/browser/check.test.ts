import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";

import { ROOT, launch, servePlainly } from "../../www/tools/chromium.js";
import * as user from "./visit.js";
import {
  AND_BENCH,
  AND_BLIF,
  checkFiles,
  outcome,
  press,
  resultText,
  site,
  visit,
} from "./visit.js";

const plainSite = await servePlainly(join(ROOT, "www/dist"));
const folder = mkdtempSync(join(tmpdir(), "fastlec-"));
after(() => {
  plainSite.close();
  rmSync(folder, { recursive: true });
});

for (const [host, build, url] of [
  ["fastlec serve", "threads", site.url],
  ["a plain host", "single", plainSite.url],
]) {
  test(`from ${host} it proves and refutes, with the ${build} module`, async (t) => {
    const page = await visit(t, "about:blank");
    await page.addInitScript("Object.defineProperty(navigator, 'hardwareConcurrency', {value: 2})");
    await page.goto(url);
    assert.equal(await outcome(page), "Equivalent");
    const scripts = page.workers().map((worker) => worker.url().split("/").at(-1));
    const provers = scripts.filter((script) => script !== "layout-worker.js");
    assert.deepEqual(provers, Array(build === "threads" ? 3 : 1).fill(`fastlec-${build}.js`));

    await press(page, "A one-letter slip");
    assert.equal(await outcome(page), "Not equivalent");
    const text = await resultText(page);
    const [a, b, gold, revised] = [...text.matchAll(/\((\d+)\)/g)].map((match) => Number(match[1]));
    assert.equal(gold, a + b);
    assert.notEqual(revised, gold);
    assert.match(text, /c3\s+slipped\.v:7/);
    await page.getByRole("img", { name: "differ is 1" }).waitFor();
  });

  test(`from ${host} each CPU engine proves a multiplier alone`, async (t) => {
    const page = await visit(t, url);
    await press(page, "Options");
    await page.getByLabel("Sweep").uncheck();
    for (const engine of ["SAT", "BDD", "Simulation", "Algebra"]) {
      await press(page, "All");
      await press(page, engine);
      await press(page, "Generate multipliers");
      assert.equal(await outcome(page), "Equivalent", engine);
      assert.match(await resultText(page), new RegExp(`${engine} \\d`));
    }
  });

  test(`from ${host} a long check is cancelled, and the next one works`, async (t) => {
    const page = await visit(t, url);
    await user.chooseEngine(page, "SAT");
    await checkFiles(page, ["hard.aag", user.fastlec("gen", "multiplier", "24")]);
    await page.getByText(/of 1 output proved/).waitFor();
    await press(page, "Cancel");
    assert.equal(await outcome(page), "Cancelled");
    await press(page, "BLIF and BENCH");
    assert.equal(await outcome(page), "Equivalent");
  });

  test(`from ${host} WebGPU proves and refutes`, async (t) => {
    const using = await launch(true);
    const page = await visit(t, url, { using });
    t.after(() => using.close());
    await user.chooseEngine(page, "GPU");
    await page.getByLabel("Sweep").uncheck();
    await press(page, "Generate multipliers");
    assert.equal(await outcome(page), "Equivalent");
    assert.match(await resultText(page), /GPU \d/);
    await checkFiles(page, ["rare.aag", user.fastlec("gen", "multiplier", "10", "--bug", "rare")]);
    assert.equal(await outcome(page), "Not equivalent");
    await page.getByLabel("Sweep").check();
    await press(page, "SAT");
    await checkFiles(page, ["swept.aag", user.fastlec("gen", "multiplier", "9")]);
    assert.equal(await outcome(page), "Equivalent");
  });
}

test("without WebGPU, the GPU alone is an error, and beside another engine a warning", async (t) => {
  const page = await visit(t, site.url);
  await user.chooseEngine(page, "GPU");
  await press(page, "Generate multipliers");
  assert.equal(await outcome(page), "Cannot check this");
  assert.match(await resultText(page), /GPU/);
  await press(page, "Simulation");
  await press(page, "Check");
  assert.equal(await outcome(page), "Equivalent");
  assert.match(await resultText(page), /warning: .*GPU/);
});

test("a bad file gets the command line's message, at its line", async (t) => {
  const broken = AND_BLIF.replace(".names a b y", ".names a carry y");
  writeFileSync(join(folder, "same.blif"), broken);
  const { stderr } = spawnSync(user.BINARY, ["same.blif"], { cwd: folder, encoding: "utf8" });
  const page = await visit(t, site.url);
  await checkFiles(page, ["same.blif", AND_BLIF], ["same.blif", broken]);
  assert.equal(await page.getByRole("alert").innerText(), stderr.trimEnd());
  const marked = page.getByRole("region", { name: "Revised" }).locator(".cm-lintRange-error");
  await marked.first().waitFor();
  assert.equal((await marked.allInnerTexts()).join(""), ".names a carry y");
  assert.equal(
    await page.getByRole("region", { name: "Gold" }).locator(".cm-lintRange").count(),
    0,
  );
});

test("it takes every format, however it was saved", async (t) => {
  const page = await visit(t, site.url);
  await press(page, "Options");
  await user.open(page, "a Liberty library", "cells.lib", user.library("AND2", "A&B"));
  const files: user.File[] = [
    ["and.aag", "aag 3 2 0 1 1\n2\n4\n6\n6 4 2\n"],
    ["and.aig", "aig 3 2 0 1 1\n6\n\x02\x02"],
    ["and.bench.gz", gzipSync(AND_BENCH)],
    ["wide.bench", Buffer.from(`\ufeff${AND_BENCH.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["mapped.v", "module m(input a, b, output y); AND2 g(.A(a), .B(b), .Y(y)); endmodule"],
  ];
  for (const file of files) {
    await checkFiles(page, ["and.blif", AND_BLIF], file);
    assert.equal(await outcome(page), "Equivalent", file[0]);
  }
});

test("it takes SystemVerilog with registers, a top module and a port map", async (t) => {
  const page = await visit(t, site.url);
  await press(page, "Options");
  await page.getByLabel("Top module").fill("toggle");
  await user.open(page, "a Port map", "ports.map", "enable go\n");
  const gold = `module spare(input a, output y); assign y = a; endmodule
    module toggle(input logic clock, enable, output logic q);
      always_ff @(posedge clock) if (enable) q <= !q;
    endmodule`;
  const revised = `.model toggle\n.inputs clock go\n.outputs q\n.latch d q re clock 3\n.names go q d\n`;
  await checkFiles(page, ["toggle.sv", gold], ["toggle.blif", `${revised}10 1\n01 1\n.end\n`]);
  assert.equal(await outcome(page), "Equivalent", await resultText(page));
  await checkFiles(page, ["toggle.sv", gold], ["stuck.blif", `${revised}1- 1\n-1 1\n.end\n`]);
  assert.equal(await outcome(page), "Not equivalent");
  assert.match(await resultText(page), /q \(next state\)/);
});

test("Yosys is loaded only for behavioural Verilog, and its errors have lines", async (t) => {
  const page = await visit(t, "about:blank");
  let isLoaded = false;
  page.context().on("request", (request) => (isLoaded ||= request.url().includes("yosys")));
  await page.goto(site.url);
  assert.equal(await outcome(page), "Equivalent");
  assert.equal(isLoaded, false);
  await press(page, "Behavioural Verilog");
  assert.equal(await outcome(page), "Equivalent");
  assert.equal(isLoaded, true);
  const slip =
    "module m(input a, b, output reg y);\nalways @* y = a * b;\nalways @* if;\nendmodule";
  await checkFiles(page, ["x; shell y.v", slip], ["and.blif", AND_BLIF]);
  assert.match(await page.getByRole("alert").innerText(), /x; shell y\.v:3: /);
});

test("typing and dropping replace a circuit, and clear the verdict", async (t) => {
  const page = await visit(t, site.url);
  await outcome(page);
  await user.drop(page.getByRole("region", { name: "Gold" }), [["dropped.blif", AND_BLIF]]);
  await user.seeFile(page, "dropped.blif");
  assert.equal(await page.locator(".headline").count(), 0);
  await page.getByRole("textbox", { name: "the revised circuit" }).click();
  await page.keyboard.press("Control+A");
  await page.keyboard.type(user.OR_BENCH);
  await page.keyboard.press("Control+Enter");
  assert.equal(await outcome(page), "Not equivalent");
});

test("the downloaded report and witness are the command line's", async (t) => {
  const page = await visit(t, site.url);
  const [gold, revised] = [join(folder, "and.blif"), join(folder, "or.bench")];
  writeFileSync(gold, AND_BLIF);
  writeFileSync(revised, user.OR_BENCH);
  await checkFiles(page, ["and.blif", AND_BLIF], ["or.bench", user.OR_BENCH]);
  const download = async (name: string): Promise<string> =>
    (await Promise.all([page.waitForEvent("download"), press(page, name)]))[0].path();
  const native = spawnSync(user.BINARY, [gold, revised, "--json"], { encoding: "utf8" }).stdout;
  const fields = (json: string): string[] => Object.keys(JSON.parse(json) as object).sort();
  assert.deepEqual(fields(readFileSync(await download("Report"), "utf8")), fields(native));
  const witness = await download("Witness");
  assert.equal(spawnSync(user.BINARY, ["sim", gold, revised, "--cex", witness]).status, 1);
});

test("a crashed worker is reported, and the next check starts a new one", async (t) => {
  const page = await visit(t, "about:blank");
  const crash = "addEventListener('message', () => { throw new Error('planted crash') });";
  const script = /fastlec-(single|threads)\.js$/;
  await page.context().route(script, async (route) => {
    await route.fulfill({ response: await route.fetch(), body: crash });
  });
  await page.goto(site.url);
  assert.equal(await outcome(page), "The prover stopped");
  assert.match(await resultText(page), /planted crash/);
  await page.context().unroute(script);
  await press(page, "Check");
  assert.equal(await outcome(page), "Equivalent");
});
