/** Designs in several files, and the options that say how to read them. */

import assert from "node:assert/strict";
import { test } from "node:test";

import type { Locator } from "../../www/tools/chromium.js";
import {
  AND_BENCH,
  AND_BLIF,
  checkFiles,
  choose,
  drop,
  library,
  outcome,
  press,
  resultText,
  seeFile,
  share,
  site,
  visit,
} from "./visit.js";

const TOP = `\`include "width.vh"
module top(input [\`WIDTH-1:0] a, b, output [\`WIDTH-1:0] y);
  adder #(\`WIDTH) sum(a, b, y);
endmodule`;
const ADDER = `module adder #(parameter N = 1) (input [N-1:0] a, b, output reg [N-1:0] y);
  always @* y = a + b;
endmodule`;
const RTL: [string, string][] = [
  ["top.v", TOP],
  ["adder.v", ADDER],
  ["width.vh", "`define WIDTH 2\n"],
];
const NETLIST = `module top(input [1:0] a, b, output [1:0] y);
  wire carry, half;
  XOR2 g0(.A(a[0]), .B(b[0]), .Y(y[0]));
  AND2 g1(.A(a[0]), .B(b[0]), .Y(carry));
  XOR2 g2(.A(a[1]), .B(b[1]), .Y(half));
  XOR2 g3(.A(half), .B(carry), .Y(y[1]));
endmodule`;

/** Waits for a pane whose file on show has this name. */
const named = (pane: Locator, name: string): Promise<void> =>
  pane.locator(`input.name[value="${name}"]`).waitFor();

test("RTL in two files with an include is proved against a netlist, shared, and edited", async (t) => {
  const sender = await visit(t, site.url);
  await choose(sender, "Open the gold circuit", RTL);
  await drop(sender.getByRole("region", { name: "Revised" }), [
    ["netlist.v", NETLIST],
    ["and.lib", library("AND2", "A&B")],
    ["xor.lib", library("XOR2", "A^B")],
  ]);
  await seeFile(sender, "netlist.v");
  await press(sender, "Check");
  assert.equal(await outcome(sender), "Equivalent", await resultText(sender));
  assert.match(await sender.getByRole("region", { name: "Assumptions" }).innerText(), /Yosys/);

  const page = await visit(t, await share(sender, 2));
  assert.equal(await outcome(page), "Equivalent", await resultText(page));
  const editor = page.getByRole("textbox", { name: "the gold circuit" });
  const checkAdder = async (text: string): Promise<string> => {
    await press(page, "adder.v");
    await editor.fill(text);
    await press(page, "top.v");
    await press(page, "Check");
    return outcome(page);
  };
  assert.equal(await checkAdder(ADDER.replace("a + b", "a - b")), "Not equivalent");

  // An error brings its file to the front.
  assert.equal(await checkAdder(ADDER.replace("a + b", "a +")), "Cannot check this");
  assert.match(await resultText(page), /adder\.v:2: /);
  await page.locator(".cm-line:has(.cm-lintRange-error)", { hasText: "always" }).waitFor();

  await press(page, "Remove width.vh");
  await press(page, "Check");
  assert.match(await page.getByRole("alert").innerText(), /top\.v:1: .*width\.vh/);
  await choose(page, "Add files to the gold circuit", RTL.slice(1).toReversed());
  await press(page, "Check");
  assert.equal(await outcome(page), "Equivalent");
});

test("SystemVerilog may have a package, an unpacked port, a file list and memory data", async (t) => {
  const page = await visit(t, site.url);
  const pick = `module pick import kinds::*; (input word_t words [2], input logic at, output word_t y);
    assign y = words[at];
  endmodule`;
  const top = `module top(input logic at, output kinds::word_t y);
    kinds::word_t rom [2];
    initial $readmemh("data/rom.hex", rom);
    pick pick(.words(rom), .at, .y);
  endmodule`;
  await drop(page.getByRole("region", { name: "Gold" }), [
    ["top.sv", top],
    ["pick.sv", pick],
    ["unlisted.sv", "not Verilog"],
    ["kinds.sv", "package kinds; typedef logic [3:0] word_t; endpackage"],
    ["rom.hex", "5\nc\n"],
    ["top.f", "rtl/kinds.sv\nrtl/pick.sv\nrtl/top.sv\n"],
  ]);
  await page.locator(".tabs li").nth(5).waitFor();
  const gates = "module top(input at, output [3:0] y); assign y = {at, 2'b10, ~at}; endmodule";
  await choose(page, "Open the revised circuit", [["gates.v", gates]]);
  await press(page, "Check");
  assert.equal(await outcome(page), "Equivalent", await resultText(page));
});

test("two dropped circuits are gold and revised, unless they are Verilog on one pane", async (t) => {
  const page = await visit(t, site.url);
  const [gold, revised] = ["Gold", "Revised"].map((name) => page.getByRole("region", { name }));
  await drop(page.getByRole("heading", { level: 1 }), RTL.slice(0, 2));
  await named(gold, "top.v");
  await named(revised, "adder.v");
  await drop(revised, RTL.slice(0, 2));
  await revised.locator(".tabs li:nth-child(2):last-child").waitFor();
  await drop(revised, RTL.slice(2));
  await revised.locator(".tabs li:nth-child(3):last-child").waitFor();
  await drop(revised, [
    ["and.blif", AND_BLIF],
    ["and.bench", AND_BENCH],
  ]);
  await named(gold, "and.blif");
  await named(revised, "and.bench");
});

test("the reading options are applied, and travel in a link", async (t) => {
  const sender = await visit(t, site.url);
  const rtl = `module m #(parameter FLIP = 1) (input a, b, scan, output y, spy);
    assign y = scan ? a : (a \`OPERATOR b) ^ (FLIP != 0);
    assign spy = a;
  endmodule`;
  const fields = {
    Macros: "OPERATOR=&",
    Parameters: "FLIP=0",
    "Constant inputs": "scan=0",
    "Ignored outputs": "spy",
  };
  await press(sender, "Options");
  for (const [label, text] of Object.entries(fields)) {
    await sender.getByLabel(label).pressSequentially(text);
  }
  await checkFiles(sender, ["and.blif", AND_BLIF], ["scan.v", rtl]);
  assert.equal(await outcome(sender), "Equivalent", await resultText(sender));

  const page = await visit(t, await share(sender, 2));
  assert.equal(await outcome(page), "Equivalent");
  assert.match(await page.getByRole("region", { name: "Assumptions" }).innerText(), /scan/);
  await press(page, "Options");
  for (const [label, text] of Object.entries(fields)) {
    assert.equal(await page.getByLabel(label).inputValue(), text);
  }
});

test("a bus with x or z is shown in binary, and a gold x is no difference", async (t) => {
  const page = await visit(t, site.url);
  const giving = (bits: string) =>
    `module m(input a, output [3:0] y); assign y = 4'b${bits}; endmodule`;
  await checkFiles(page, ["gold.v", giving("10xz")], ["revised.v", giving("1011")]);
  assert.equal(await outcome(page), "Not equivalent");
  assert.match(await resultText(page), /gold y\s+0b10xz\s+revised y\s+0b1011 \(11\)/);
  assert.deepEqual(await page.locator(".words mark").allInnerTexts(), ["z", "1"]);
});
