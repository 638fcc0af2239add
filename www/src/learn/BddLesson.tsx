import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { Schematic } from "../schematic/Schematic.js";
import { type Assignment, allAssignments, toggled } from "../schematic/simulator.js";
import { Choice, Switch } from "../ui/controls.js";
import { counted } from "../ui/numbers.js";
import { DiagramView } from "./DiagramView.js";
import { Absent, Caption, Exhibit } from "./Exhibit.js";
import { GrowingDiagram } from "./GrowingDiagram.js";
import { Question } from "./Question.js";
import { diagramOf, walk } from "./diagram.js";
import { Small, useSmall } from "./small.js";

const both = (hasBug: boolean): string => `module both(input a, b, c, d, output gold, revised);
  wire p = a & b, q = c & d;
  assign gold = p | q;
  wire np = ~(a & b), nq = ~(c ${hasBug ? "|" : "&"} d);
  assign revised = ~(np & nq);
endmodule`;

const ORDERS = { abcd: "a, b, c, d", acbd: "a, c, b, d", cdab: "c, d, a, b", acdb: "a, c, d, b" };

function Diagrams({ circuit, letters }: { circuit: Small; letters: string }): VNode {
  const { simulator, block } = circuit;
  const [inputs, setInputs] = useState<Assignment>(new Map());
  const names = circuit.inputs.map(circuit.name);
  const order = [...letters].map((letter) => names.indexOf(letter));
  const table = allAssignments([...letters]).map((row) => simulator.evaluate(row));
  const diagrams = block.outputs.map(({ bits }) =>
    diagramOf(
      table.map((values) => values[bits[0]]),
      order,
    ),
  );
  const isSame = JSON.stringify(diagrams[0]) === JSON.stringify(diagrams[1]);
  return (
    <>
      <Caption title={isSame ? "The two diagrams are the same" : "The two diagrams differ"}>
        Click the inputs. The coloured path follows them down to the output's value.
      </Caption>
      <Schematic
        block={block}
        values={simulator.evaluate(inputs)}
        onToggle={(name) => setInputs(toggled(inputs, name))}
      />
      <div class="side-by-side">
        {diagrams.map((diagram, at) => {
          const label = `${block.outputs[at].name}: ${counted(diagram.nodes.length, "decision")}`;
          return (
            <figure key={at}>
              <figcaption>{label}</figcaption>
              <DiagramView
                {...{ diagram, order, names, label }}
                trail={walk(diagram, (input) => inputs.get(names[input]) ?? 0)}
              />
            </figure>
          );
        })}
      </div>
    </>
  );
}

export function BddLesson(): VNode {
  const [bug, setBug] = useState(false);
  const [letters, setLetters] = useState<keyof typeof ORDERS>("abcd");
  const circuit = useSmall(both(bug));
  const controls = (
    <>
      <Choice label="Order of the inputs" choices={ORDERS} value={letters} onChange={setLetters} />
      <Switch label="Plant a bug" value={bug} onChange={setBug} />
    </>
  );
  return (
    <>
      <p>
        A <dfn>binary decision diagram</dfn>, or BDD, finds an output by asking about one input
        after another. Each circle is a <dfn>decision</dfn>: follow the dashed line if its input is
        0, and the solid one if it is 1. Questions that make no difference are left out, and
        repeated parts are drawn once.
      </p>
      <p>
        Once the <dfn>order</dfn> of the questions is fixed, a truth table has exactly one such
        diagram, whatever gates compute it. So two circuits are equivalent just when their diagrams
        are the same. Plant the bug, and then change the order.
      </p>
      <Exhibit controls={controls}>
        {circuit instanceof Small ? (
          <Diagrams {...{ circuit, letters }} />
        ) : (
          <Absent why={circuit} />
        )}
      </Exhibit>
      <h2>The real thing</h2>
      <p>
        The engine writes no truth table. It builds each gate's diagram from those of the gate's
        inputs. Step through, and watch the peak as you widen the numbers. An adder's diagrams gain
        a few decisions with each bit. A multiplier's grow by a factor, in every order, and soon
        fill any memory.
      </p>
      <GrowingDiagram />
      <Question
        right={1}
        answers={[
          [
            "It computes another function.",
            "The gates are the same in both orders, and so is the truth table.",
          ],
          [
            "It must remember a and c until it has asked about b and d.",
            "It needs a separate branch for each thing to remember. Inputs that work together belong side by side.",
          ],
          ["It asks about more inputs.", "Both orders ask about the same four."],
        ]}
      >
        The diagram of <var>gold</var> has four decisions in the order a, b, c, d. Why has it six in
        the order a, c, b, d?
      </Question>
    </>
  );
}
