import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { Switch } from "../ui/controls.js";
import { Exhibit } from "./Exhibit.js";
import { Pair } from "./Pair.js";
import { Question } from "./Question.js";

const GOLD = `module counter(input clock, output tick);
  reg low = 0, high = 0;
  always @(posedge clock) begin
    low <= ~low;
    high <= high ^ low;
  end
  assign tick = high & low;
endmodule`;

const revised = (hasBug: boolean): string => `module ring(input clock, output tick);
  reg first = 0, second = 0;
  wire empty = ~second;
  always @(posedge clock) begin
    first <= empty;
    second <= first;
  end
  assign tick = ${hasBug ? "first & second" : "~(first | empty)"};
endmodule`;

export function RegistersLesson(): VNode {
  const [bug, setBug] = useState(false);
  return (
    <>
      <p>
        Gates forget. A <dfn>register</dfn>, or flip-flop, remembers one bit: when its{" "}
        <dfn>clock</dfn> rises from 0 to 1, it copies its input D to its output Q, and holds it
        until the next rise. One pulse of the clock, up and down, makes a <dfn>cycle</dfn>, and the
        values in all the registers are the <dfn>state</dfn>.
      </p>
      <p>
        Both circuits below start with 0 in every register, and should raise <var>tick</var> once in
        every four cycles. Gold counts in binary, and revised passes a bit around a ring. Pulse the
        clock, and the <dfn>waveform</dfn> draws the outputs against time. Then plant the bug.
      </p>
      <Exhibit controls={<Switch label="Plant a bug" value={bug} onChange={setBug} />}>
        <Pair gold={GOLD} revised={revised(bug)} />
      </Exhibit>
      <p>
        A counterexample is now a <dfn>trace</dfn>: the inputs of each cycle from the start. A proof
        must cover endless runs, and does so by <dfn>induction</dfn>. The prover finds a{" "}
        <dfn>relation</dfn> between the two states, such as “<var>second</var> equals{" "}
        <var>high</var>, and <var>first</var> is <var>high</var> XOR <var>low</var>”. It shows that
        this holds at the start, that each cycle keeps it, and that it makes the outputs agree. Each
        of the three is a question about gates alone, as in the earlier lessons.
      </p>
      <Question
        right={1}
        answers={[
          ["Cycle 1", "Both still give 0 after one pulse. Plant the bug, and pulse the clock."],
          ["Cycle 2", "The ring ticks a cycle early. A test of one cycle would have missed it."],
          ["Cycle 3", "They differ there too, but that is not the first time."],
        ]}
      >
        With the bug planted, in which cycle do the two outputs first differ?
      </Question>
    </>
  );
}
