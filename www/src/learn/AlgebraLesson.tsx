import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { Schematic } from "../schematic/Schematic.js";
import { type Assignment, toggled } from "../schematic/simulator.js";
import { Choice, Switch } from "../ui/controls.js";
import { Absent, Caption, Exhibit } from "./Exhibit.js";
import { Question } from "./Question.js";
import { Rewriting } from "./Rewriting.js";
import { type Term, polynomialOf, spell, substituted } from "./polynomial.js";
import { Small, type SmallGate, useSmall } from "./small.js";

const ADDERS = { half: "Half adder", full: "Full adder" };

const TEXTS = {
  half: (sum: string) => `module half_adder(input a, b, output sum, carry);
    assign sum = a ${sum} b;
    assign carry = a & b;
  endmodule`,
  full: (sum: string) => `module full_adder(input a, b, c, output sum, carry);
    wire p = a ^ b;
    wire g = a & b;
    wire t = p & c;
    assign sum = p ${sum} c;
    assign carry = g | t;
  endmodule`,
};

function ByHand({ circuit }: { circuit: Small }): VNode {
  const { block, simulator, gates, name } = circuit;
  const [inputs, setInputs] = useState<Assignment>(new Map());
  const [done, setDone] = useState({ circuit, gates: [] as SmallGate[] });
  const replaced = done.circuit === circuit ? done.gates : [];
  let terms: Term[] = [
    [2, [circuit.net("carry")]],
    [1, [circuit.net("sum")]],
    ...circuit.inputs.map((net): Term => [-1, [net]]),
  ];
  const lines = [{ reason: "outputs minus inputs", text: spell(terms, name) }];
  for (const gate of replaced) {
    const [expanded, gathered] = substituted(terms, gate);
    lines.push({ reason: `replace ${name(gate.output)}`, text: spell(expanded, name) });
    lines.push(
      ...(gathered.length < expanded.length
        ? [{ reason: "gather like terms", text: spell(gathered, name) }]
        : []),
    );
    terms = gathered;
  }
  const left = gates.filter(({ output }) => terms.some(([, factors]) => factors.includes(output)));
  const last = replaced.at(-1);
  const [title, detail] =
    left.length > 0
      ? [
          "Is this 0 for every input?",
          "Replace each gate's output by its polynomial, with the buttons below.",
        ]
      : terms.length === 0
        ? [
            "All terms cancel",
            "So the circuit adds rightly on every input, and no input was tried.",
          ]
        : [
            "Something is left over",
            "It is the error itself. An input that makes it other than 0 is a counterexample.",
          ];
  return (
    <>
      <Caption title={title}>{detail}</Caption>
      <Schematic
        block={block}
        values={simulator.evaluate(inputs)}
        onToggle={(own) => setInputs(toggled(inputs, own))}
        pointed={last && { side: "gold", file: block.file, line: last.line }}
      />
      <dl class="working">
        {lines.map(({ reason, text }, at) => (
          <div key={at}>
            <dt>{reason}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
      <footer class="chips">
        {left.map((gate) => (
          <button
            key={gate.output}
            type="button"
            onClick={() => setDone({ circuit, gates: [...replaced, gate] })}
          >
            {name(gate.output)} = {spell(polynomialOf(gate), name)}
          </button>
        ))}
        {last && (
          <button type="button" class="quiet" onClick={() => setDone({ circuit, gates: [] })}>
            Start again
          </button>
        )}
      </footer>
    </>
  );
}

export function AlgebraLesson(): VNode {
  const [adder, setAdder] = useState<keyof typeof ADDERS>("half");
  const [bug, setBug] = useState(false);
  const circuit = useSmall(TEXTS[adder](bug ? "|" : "^"));
  const controls = (
    <>
      <Choice label="Circuit" choices={ADDERS} value={adder} onChange={setAdder} />
      <Switch label="Plant a bug" value={bug} onChange={setBug} />
    </>
  );
  return (
    <>
      <p>
        Take 0 and 1 as plain numbers, and gates become arithmetic. <var>a</var> AND <var>b</var> is
        the product <var>a·b</var>, and <var>a</var> XOR <var>b</var> is <var>a + b − 2·a·b</var>:
        try the four cases. Such a sum of products is a <dfn>polynomial</dfn>, and each product is a{" "}
        <dfn>term</dfn>. Since a wire is 0 or 1, <var>a·a</var> is just <var>a</var>.
      </p>
      <p>
        A <dfn>half adder</dfn> adds two bits, and its <var>carry</var> is worth 2. It is right if{" "}
        <var>2·carry + sum − a − b</var> is always 0. Prove that by hand, and then try the{" "}
        <dfn>full adder</dfn>, which adds three bits.
      </p>
      <Exhibit controls={controls}>
        {circuit instanceof Small ? <ByHand circuit={circuit} /> : <Absent why={circuit} />}
      </Exhibit>
      <h2>The real thing</h2>
      <p>
        A multiplier is mostly such adders, so the same cancelling goes on all through it. Here the
        engine reads the outputs of two multipliers as numbers, and subtracts. Then it replaces gate
        after gate, from the outputs back. Inner gates have numbers like n12, ∧ and ⊕ stand for AND
        and XOR, and <var>¬x</var> for NOT, which is <var>1 − x</var>. The work grows gently with
        the width, where the other engines pay a factor for each bit.
      </p>
      <Rewriting />
      <Question
        right={1}
        answers={[
          ["a + b", "That is 2 when both are 1, and an OR gives 1."],
          ["a + b − a·b", "When both are 1 it gives 1 + 1 − 1. Otherwise the product is 0."],
          ["a + b − 2·a·b", "That is 0 when both are 1, so it is the XOR."],
        ]}
      >
        Which polynomial is <var>a</var> OR <var>b</var>?
      </Question>
    </>
  );
}
