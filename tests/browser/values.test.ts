/** The schematic has a reader and a simulator of its own. Here the prover checks their values. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

import { PHASES, Simulator, allAssignments } from "../../www/src/schematic/simulator.js";
import { type Written, binary, netsByName } from "../../www/src/schematic/written.js";
import { BINARY, ROOT } from "../../www/tools/chromium.js";
import { seeded } from "../../www/tools/samples.js";

// The bindings expect to be in a worker, whose messages they listen to.
Object.assign(globalThis, { self: new EventTarget() });
const { Request, initSync } = await import("../../web/generated/single/fastlec.js");
initSync({ module: readFileSync(join(ROOT, "web/generated/single/fastlec_bg.wasm")) });
const folder = mkdtempSync(join(tmpdir(), "fastlec-"));
after(() => rmSync(folder, { recursive: true }));

async function read(text: string): Promise<Simulator> {
  const request = new Request();
  request.attach("gold", "circuit", Buffer.from(text));
  const json = await new Promise<string>((onEnd) => request.perform("written", "{}", onEnd));
  const outcome = JSON.parse(json) as { Ok?: Written; Err?: { text: string } };
  assert.ok(outcome.Ok, outcome.Err?.text);
  return new Simulator(outcome.Ok);
}

/** Proves a circuit equivalent to the truth table that the schematic would show for it. */
async function assertShownRightly(text: string): Promise<void> {
  const simulator = await read(text);
  const [inputs, outputs] = [
    [...simulator.inputs.keys()],
    netsByName(simulator.written.top.outputs),
  ];
  const rows = allAssignments(inputs).map(
    (row) => [[...row.values()].join(""), simulator.evaluate(row)] as const,
  );
  const covers = [...outputs].flatMap(([name, net]) => [
    `.names ${inputs.join(" ")} ${name}`,
    ...rows.filter(([, values]) => values[net] === 1).map(([pattern]) => `${pattern} 1`),
  ]);
  const ports = [`.inputs ${inputs.join(" ")}`, `.outputs ${[...outputs.keys()].join(" ")}`];
  writeFileSync(join(folder, "circuit"), text);
  writeFileSync(join(folder, "table.blif"), [".model m", ...ports, ...covers, ".end\n"].join("\n"));
  const { status, stdout, stderr } = spawnSync(BINARY, ["circuit", "table.blif"], {
    cwd: folder,
    encoding: "utf8",
  });
  assert.equal(status, 0, `${stdout}${stderr}${text}`);
}

test("random expressions have Verilog's widths and signs", async () => {
  const below = seeded(7);
  const pick = (choices: string): string => choices.split(" ")[below(choices.split(" ").length)];
  const expression = (depth: number): string => {
    const next = (): string => expression(depth - 1);
    const forms = [
      () => `(${next()} ${pick("& | ^ ~^ + - * == != < <= > >= && ||")} ${next()})`,
      () => `(${next()} ${pick("& | ^ + -")} ${next()} ${pick("& | ^ + -")} ${next()})`,
      () => `(${next()} ${pick("<< >> >>> <<<")} ${pick("1 2 b a[0]")})`,
      () => `(${pick("~ ! - & | ^ ~& ~| ~^")}${next()})`,
      () => `(${next()} ? ${next()} : ${next()})`,
      () => `{${pick("a s b[0]")}, {2{${pick("b s[1] 1'b1")}}}}`,
      () => `${pick("$signed $unsigned")}(${next()})`,
      () => `(${next()} ${pick("/ %")} ${pick("3 3'd2 3'sd3")})`,
    ];
    return depth === 0
      ? pick("a b s s t a[2:1] a[b[0]] 1 3'd5 2'sb10")
      : forms[below(forms.length)]();
  };
  for (let round = 0; round < 3; round++) {
    const outputs = Array.from({ length: 40 }, (_, at) => `output [${below(6)}:0] y${at}`);
    const lines = outputs.map((_, at) => `assign y${at} = ${expression(1 + below(3))};`);
    await assertShownRightly(`module m(input [2:0] a, input [1:0] b, input signed [2:0] s, ${outputs.join(", ")});
      wire signed [1:0] t = a[1:0];\n${lines.join("\n")}\nendmodule`);
  }
});

test("processes, loops, parameters and other formats have the prover's values", async () => {
  const texts = [
    `module m(a, s, y, z); input [0:3] a; input [1:0] s; output reg [3:0] y; output reg z; integer i;
      always @* begin
        case (s) 0: y = a; 1, 2: y = ~a; 3: y = {a[2:3], a[0:1]}; endcase
        if (a[0]) y[1] = s[0]; else if (a[1]) y = y + 1;
        z = 0;
        for (i = 0; i < 4; i = i + 1) if (y[i]) z = !z;
      end
    endmodule`,
    `module chain #(parameter N = 2, parameter FLIP = 0) (input [N-1:0] x, output [N:0] c);
      assign c[0] = FLIP; genvar i;
      generate for (i = 0; i < N; i = i + 1) begin : stage
        wire t = c[i] ^ x[i];
        if (i % 2) assign c[i+1] = ~t; else buf (c[i+1], t);
      end endgenerate
    endmodule
    module m(input [3:0] a, output [4:0] y, output [2:0] z, output [1:0] w);
      wire [1:0] half [0:1];
      assign half[0] = a[0 +: 2], half[1] = a[3:2], w = half[0] & half[1];
      chain #(.N(4), .FLIP(1)) wide(.c(y), .x(a));
      chain narrow(half[1], z);
    endmodule`,
    ".model m\n.inputs a b c\n.outputs y z\n.subckt pick s=a p=b q=c o=y\n.names a b z\n00 0\n.end\n.model pick\n.inputs s p q\n.outputs o\n.names s p q o\n01- 1\n1-1 1\n.end\n",
    "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nn = INV(a)\nm = MUX(n, b,\n c)\ny = XNOR(m, a, b) # last\n",
    ...["ripple.v", "lookahead.v", "full-adder.blif"].map((name) =>
      readFileSync(join(ROOT, "www/examples", name), "utf8"),
    ),
  ];
  for (const text of texts) {
    await assertShownRightly(text);
  }
});

test("registers load on their own edges, and reset at once", async () => {
  const simulator =
    await read(`module m(input clk, rst_n, output reg [1:0] count = 1, output reg late, slow);
    always @(posedge clk or negedge rst_n) if (!rst_n) count <= 2; else count <= count + 1;
    always @(negedge clk) late <= count[0];
    always @(posedge count[1]) slow <= ~slow;
  endmodule`);
  const cycles = [1, 1, 1, 1, 0, 1, 1].map((level) => new Map([["rst_n", level]]));
  const frames = simulator
    .run({ start: new Map(), cycles, isOpen: false })
    .filter((_, at) => at % PHASES === 0);
  const waves = simulator.written.top.outputs.map(({ bits }) =>
    frames.map((values) => binary(bits, values)).join(" "),
  );
  assert.deepEqual(waves, ["01 10 11 00 10 10 11", "0 0 1 0 1 0 1", "0 1 1 1 0 0 0"]);
});
