/** The package as `npm pack` makes it, in a new project outside the checkout. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

import { ROOT, servePlainly } from "../../www/tools/chromium.js";
import { AND_BENCH, AND_BLIF, OR_BENCH, fastlec, library, visit } from "./visit.js";

const project = mkdtempSync(join(tmpdir(), "fastlec-"));
after(() => rmSync(project, { recursive: true }));

const write = (name: string, data: string | Buffer): void =>
  writeFileSync(join(project, name), data);
const run = (command: string, ...flags: string[]): string =>
  execFileSync(command, flags, { cwd: project, encoding: "utf8", timeout: 120_000 }).trim();

write("package.json", '{ "type": "module" }');
const tarball = run("npm", "pack", "--silent", join(ROOT, "web"));
run("npm", "install", "--offline", "--no-audit", `./${tarball}`);
write("hard.aag", fastlec("gen", "multiplier", "24"));
write("wide.aag", fastlec("gen", "multiplier", "12"));

const PRELUDE = `import { InputError, check } from "fastlec";
const [and, same, or] = ${JSON.stringify([AND_BLIF, AND_BENCH, OR_BENCH])};`;

/** What a script returns. Its process must then end by itself. */
function inNode(body: string): unknown {
  const read = 'import { readFileSync as read } from "node:fs";';
  write(
    "main.js",
    `${PRELUDE}${read}console.log(JSON.stringify(await (async () => {${body}})()));`,
  );
  return JSON.parse(run(process.execPath, "main.js"));
}

for (const threads of [1, 2]) {
  test(`in Node on ${threads} threads, checks overlap, report events, time out and abort`, () => {
    const results = inNode(`
      const [threads, engines, events] = [${threads}, ["sat"], new Set()];
      const onEvent = ({ event }) => events.add(event);
      const reports = await Promise.all([
        check(and, new TextEncoder().encode(same), { threads }),
        check(new Blob([and]), { name: "or.bench", data: or }, { threads }),
        check(read("wide.aag"), null, { threads, engines: ["es"], onEvent }),
        check(read("hard.aag"), null, { threads, engines, timeout: 0.5 }),
      ]);
      const signal = AbortSignal.timeout(500);
      const aborted = await check(read("hard.aag"), null, { threads, engines, signal }).catch((e) => e);
      reports.push(await check(and, same, { threads }));
      return [reports.map((r) => r.verdict), aborted.name, events.has("obligation_sent")];`);
    const verdicts = ["equivalent", "not_equivalent", "equivalent", "unknown", "equivalent"];
    assert.deepEqual(results, [verdicts, "TimeoutError", true]);
  });
}

test("Node has no GPU, which is a warning beside another engine and an error alone", () => {
  const [verdict, warnings, error] = inNode(`
    const attempt = (...engines) => check(read("wide.aag"), null, { engines, noSweep: true });
    const { verdict, warnings } = await attempt("gpu", "es");
    return [verdict, warnings.join(), await attempt("gpu").catch(String)];`) as string[];
  assert.equal(verdict, "equivalent");
  assert.match(warnings, /no GPU adapter was found/);
  assert.match(error, /^InputError: no GPU adapter was found/);
});

test("bad files and options are input errors that name the cause", () => {
  const errors = inNode(`
    const cut = { name: "cut.blif", data: and.replace("11 1", "1 1") };
    const calls = [[and, cut], [and, same, { engines: ["magic"] }], [and, same, { thread: 2 }],
      [and, same, { threads: 0 }], [and, same, { timeout: -1 }], [and, { timeout: 1 }]];
    const describe = (e) => e instanceof InputError && [e.kind, e.role, e.message].join("|");
    return Promise.all(calls.map((call) => check(...call).catch(describe)));`) as string[];
  const wanted = [
    /^invalid\|revised\|cut\.blif:5: /,
    /^usage.*no engine `magic`/,
    /^usage.*unknown field `thread`/,
    /^usage.*threads must be/,
    /^usage.*timeout must be/,
    /^usage.*check\(miter, null, options\)/s,
  ];
  wanted.forEach((pattern, index) => assert.match(errors[index], pattern));
});

test("a design and its libraries may be arrays, and the reading options reach them", () => {
  const top = `\`include "../inc/cells.vh"
    module m(input a, b, test, output y, spy);
      wire w; inner i(a, b, w); OR2 g(.A(w), .B(test), .Y(y)); assign spy = w;
    endmodule`;
  const design = [
    { name: "rtl/top.v", data: top },
    "module inner(input a, b, output y); `CELL g(.A(a), .B(b), .Y(y)); endmodule",
    { name: "old/cells.vh", data: "not Verilog" },
    { name: "inc/cells.vh", data: "`ifndef CELL\n`define CELL AND2\n`endif\n" },
  ];
  const options = { liberty: [library("AND2", "A&B"), library("OR2", "A|B")], ignore: ["spy"] };
  const results = inNode(`
    const [design, options] = ${JSON.stringify([design, options])};
    const verdict = (more) => check(and, design, { ...options, ...more }).then((r) => r.verdict, String);
    const held = await check(and, design, { ...options, constants: { test: 0 } });
    const boxed = await check(design, design, { ...options, blackBoxes: ["inner"] });
    return [
      held.verdict, held.assumptions.join(), boxed.assumptions.join(), await verdict({}),
      await verdict({ constants: { test: "0" }, defines: { CELL: "OR2" } }),
      await check(and, []).catch(String),
      await check([{ name: "and.blif", data: and }, ...design], same).catch(String),
    ];`) as string[];
  const wanted = [
    /^equivalent$/,
    /test/,
    /black box/,
    /^not_equivalent$/,
    /^not_equivalent$/,
    /^InputError: revised is an empty array/,
    /^InputError: and\.blif is a whole design/,
  ];
  wanted.forEach((pattern, index) => assert.match(results[index], pattern));
});

test("registers are related from a reset, unless the check is combinational", () => {
  const gold =
    ".model m\n.inputs clk rst\n.outputs y\n.latch d y re clk 0\n.names rst y d\n00 1\n.end\n";
  const doubled = (row: string): string =>
    `.model m\n.inputs clk rst\n.outputs y\n.latch d q re clk 0\n.latch d copy re clk 0
.names rst q d\n${row} 1\n.names q copy y\n11 1\n.end\n`;
  const results = inNode(`
    const [gold, copied, stuck] = ${JSON.stringify([gold, doubled("00"), doubled("0-")])};
    const related = await check(gold, copied, { reset: "rst" });
    const wrong = await check(gold, stuck);
    const alone = await check(gold, copied, { combinational: true }).catch((e) => e.kind);
    return [related.verdict, related.relation[0].kind, wrong.counterexample.trace.cycles.length > 1, alone];`);
  assert.deepEqual(results, ["equivalent", "equal", true, "unmatched"]);
});

test("its types accept right calls and reject wrong ones", () => {
  write(
    "typed.ts",
    `import { type Report, check } from "fastlec";
    const report: Report = await check("", undefined, { onEvent: (e) => e.event === "merged" && e.by });
    export const value: string | undefined = report.counterexample?.inputs[0].value;
    const { relation, counterexample } = await check(["", { name: "a.vh", data: "" }], [""], {
      liberty: ["", ""], constants: { scan: 0 }, defines: { A: "1" }, reset: "rst_n=0" });
    export const names = [relation[0].gold[0], counterexample?.trace?.cycles[0][0].name];
    // @ts-expect-error there is no such engine
    await check("", "", { engines: ["magic"] });`,
  );
  const tsc = join(ROOT, "www/node_modules/typescript/bin/tsc");
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022"];
  assert.equal(run(process.execPath, tsc, ...flags, "typed.ts"), "");
});

test("it works in a browser through an import map", async (t) => {
  const imports = JSON.stringify({ imports: { fastlec: "./node_modules/fastlec/dist/index.js" } });
  const script = `${PRELUDE} document.body.innerHTML = "<p>" + (await check(and, or)).verdict;`;
  write(
    "index.html",
    `<script type="importmap">${imports}</script><script type="module">${script}</script>`,
  );
  const host = await servePlainly(project);
  const page = await visit(t, host.url);
  t.after(host.close);
  assert.equal(await page.locator("p").innerText(), "not_equivalent");
});
