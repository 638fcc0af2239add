import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import lookahead from "../../examples/lookahead.v";
import ripple from "../../examples/ripple.v";
import { textFile } from "../run/problem.js";
import { Run } from "../run/run.js";
import { Player } from "../watch/Player.js";
import { Absent, Exhibit } from "./Exhibit.js";
import { Question } from "./Question.js";
import { Signatures } from "./Signatures.js";
import { Small, useSmall } from "./small.js";

const SUMS = `module sums(input a, input b, input c, output gold, output revised);
  wire p = a ^ b;
  assign gold = p ^ c;
  wire any = a | b, nb = ~(a & b), q = any & nb;
  assign revised = q ^ c;
endmodule`;

const ADDERS = {
  gold: [textFile("ripple.v", ripple)],
  revised: [textFile("lookahead.v", lookahead)],
};

function Sweep(): VNode {
  const [run] = useState(() => new Run(() => ADDERS));
  useEffect(() => () => run.cancel(), []);
  const graph = run.graph.value;
  return graph && !run.isRunning ? (
    <Player run={run} graph={graph} isCompact />
  ) : (
    <Absent why={run} />
  );
}

export function SweepLesson(): VNode {
  const circuit = useSmall(SUMS);
  return (
    <>
      <p>
        Two versions of a circuit usually share more than their outputs. Here <var>gold</var> and{" "}
        <var>revised</var> are the sum of three bits, built in two ways. Is any wire inside one
        equal to a wire inside the other?
      </p>
      <p>
        A <dfn>pattern</dfn> is a value for each input, and to <dfn>simulate</dfn> is to work out
        every wire under it. The values that a wire takes over some patterns are its{" "}
        <dfn>signature</dfn>. Wires with the same signature form a <dfn>class</dfn>, and share a
        colour. Record patterns, and watch the classes split.
      </p>
      <Exhibit>
        {circuit instanceof Small ? <Signatures circuit={circuit} /> : <Absent why={circuit} />}
      </Exhibit>
      <p>
        A large circuit has too many patterns to try, so a class is only a guess.{" "}
        <dfn>Sweeping</dfn> proves the guesses one by one, from the inputs up, and <dfn>merges</dfn>{" "}
        each proved pair into one wire. Once <var>p</var> and <var>q</var> are one, the two last
        gates read the same wires, and so are equal with no more work.
      </p>
      <h2>The real thing</h2>
      <p>
        Here the prover sweeps two 4-bit adders. It first rewrites every gate as ANDs (&amp;) and
        XORs (+), its <dfn>nodes</dfn>, with a small circle for each NOT. A node that is no wire of
        the source gets a number, like n12. An <dfn>engine</dfn> is one way to prove a pair, and
        each of the next four lessons is about one.
      </p>
      <section class="card" aria-label="The sweep">
        <Sweep />
      </section>
      <Question
        right={2}
        answers={[
          ["a = 0, b = 0", "Both are 0 there. Try it on the first circuit."],
          ["a = 1, b = 0", "Both are 1 there. Try it on the first circuit."],
          [
            "a = 1, b = 1",
            "Only there does an OR differ from an XOR. Patterns that miss it leave a false guess, which is why each guess needs a proof.",
          ],
        ]}
      >
        In the first circuit, which pattern puts <var>any</var> and <var>p</var> into different
        classes?
      </Question>
    </>
  );
}
