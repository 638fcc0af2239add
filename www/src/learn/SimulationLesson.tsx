import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { Schematic } from "../schematic/Schematic.js";
import { allAssignments } from "../schematic/simulator.js";
import { Transport, usePlayhead } from "../ui/Transport.js";
import { Switch } from "../ui/controls.js";
import { counted } from "../ui/numbers.js";
import { Absent, Caption, Exhibit } from "./Exhibit.js";
import { Machine } from "./Machine.js";
import { Question } from "./Question.js";
import { Small, useSmall } from "./small.js";

const miter = (hasBug: boolean): string => `module miter(input a, b, c, output differ);
  wire p = b | c;
  wire gold = a & p;
  wire q = a & b;
  wire r = a & c;
  wire revised = q ${hasBug ? "^" : "|"} r;
  assign differ = gold ^ revised;
endmodule`;

function Columns({ circuit }: { circuit: Small }): VNode {
  const { simulator, block, gates, inputs, name } = circuit;
  const playhead = usePlayhead(circuit, gates.length);
  const [row, setRow] = useState(0);
  const table = allAssignments(inputs.map(name)).map((own) => simulator.evaluate(own));
  const gate = playhead.step > 0 ? gates[playhead.step - 1] : null;
  const nets = [...inputs, ...gates.map(({ output }) => output)];
  const column = (net: number): string => table.map((values) => values[net]).join("");
  const ones = table.filter((values) => values[nets[nets.length - 1]] === 1).length;
  const ending =
    ones === 0
      ? " No row is 1, so the circuits are equivalent."
      : ` A counterexample shows in ${counted(ones, "row")}.`;
  const look = (net: number) =>
    net === gate?.output ? "fresh" : gate?.inputs.includes(net) ? "read" : undefined;
  return (
    <>
      <Caption title={gate ? circuit.definition(gate) : "All eight patterns"}>
        {gate
          ? `${gate.inputs.map(column).join(` ${gate.kind.toUpperCase()} `)} gives ${column(gate.output)}.`
          : "Each step fills the column of one gate."}
        {playhead.step === playhead.steps && ending}
      </Caption>
      <Schematic
        block={block}
        values={table[row]}
        pointed={gate && { side: "gold", file: block.file, line: gate.line }}
        onToggle={(own) => setRow(row ^ (table.length >> (1 + inputs.indexOf(circuit.net(own)))))}
      />
      <div class="truth columns">
        <div class="rows" tabIndex={0} role="group" aria-label="Rows of the truth table">
          <table aria-label="Truth table">
            <thead>
              <tr>
                {nets.map((net) => (
                  <th key={net} scope="col">
                    {name(net)}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {table.map((values, at) => (
                <tr key={at} aria-current={at === row} onClick={() => setRow(at)}>
                  {nets.map((net, index) => (
                    <td key={net} class={look(net)}>
                      {index < inputs.length + playhead.step && values[net]}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      </div>
      <footer>
        <Transport playhead={playhead} />
      </footer>
    </>
  );
}

export function SimulationLesson(): VNode {
  const [bug, setBug] = useState(false);
  const circuit = useSmall(miter(bug));
  return (
    <>
      <p>
        With few inputs, the surest proof is the whole truth table. That is{" "}
        <dfn>exhaustive simulation</dfn>. By hand you might fill it a row at a time. Fill it a
        column at a time instead: a gate's column follows from the columns of its inputs.
      </p>
      <Exhibit controls={<Switch label="Plant a bug" value={bug} onChange={setBug} />}>
        {circuit instanceof Small ? <Columns circuit={circuit} /> : <Absent why={circuit} />}
      </Exhibit>
      <h2>The real thing</h2>
      <p>
        A processor holds 64 bits in a <dfn>register</dfn>, and takes the AND of two registers in
        one <dfn>instruction</dfn>. So a register is a column of 64 rows, and an instruction is a
        gate. Below, the engine has turned a miter of six inputs into such instructions. The columns
        lie on their sides, with dark squares for 1s, and ∧, ∨, ⊕ and ¬ stand for AND, OR, XOR and
        NOT.
      </p>
      <Machine />
      <p>
        A register is free again as soon as its last reader has run, so a few serve the whole
        circuit. This engine is often the fastest up to some 30 inputs, and of no use far beyond 40.
      </p>
      <Question
        right={2}
        answers={[
          [
            "Half as long again",
            "That would be so if each input added rows. Each one doubles them.",
          ],
          ["10 times as long", "Each of the ten new inputs doubles the rows."],
          ["About 1,000 times as long", "Ten doublings make 1,024 times the rows."],
        ]}
      >
        Two miters have equally many gates, but one has 20 inputs and the other 30. How much longer
        does the second take?
      </Question>
    </>
  );
}
