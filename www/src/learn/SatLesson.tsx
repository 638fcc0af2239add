import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { Switch } from "../ui/controls.js";
import { Clauses } from "./Clauses.js";
import { Cubes } from "./Cubes.js";
import { Absent, Exhibit } from "./Exhibit.js";
import { Question } from "./Question.js";
import { Small, useSmall } from "./small.js";

const miter = (hasBug: boolean): string => `module miter(input a, input b, output differ);
  wire gold = a & b;
  wire na = ~a;
  wire nb = ~b;
  wire revised = ~(na ${hasBug ? "&" : "|"} nb);
  assign differ = gold ^ revised;
endmodule`;

export function SatLesson(): VNode {
  const [bug, setBug] = useState(false);
  const circuit = useSmall(miter(bug));
  return (
    <>
      <p>
        A <dfn>clause</dfn> is a list of conditions, of which at least one must be true. We write ∨
        for “or” and ¬ for “not”, so <var>a ∨ ¬gold</var> says “<var>a</var> is 1, or{" "}
        <var>gold</var> is 0”. A few clauses say all that a gate does. One more demands that the
        miter's output be 1.
      </p>
      <p>
        A <dfn>SAT solver</dfn> looks for values that <dfn>satisfy</dfn> all the clauses, that is,
        make them true. When a clause has one way left, the solver takes it: that is{" "}
        <dfn>propagation</dfn>. Otherwise it guesses. A clause with no way left is a{" "}
        <dfn>conflict</dfn>, and sends it back to its last guess.
      </p>
      <Exhibit controls={<Switch label="Plant a bug" value={bug} onChange={setBug} />}>
        {circuit instanceof Small ? <Clauses circuit={circuit} /> : <Absent why={circuit} />}
      </Exhibit>
      <p>
        The guess <var>a</var> = 0 failed without a look at <var>b</var>, so one conflict dealt with
        half of the truth table. A real solver also learns a new clause from each conflict, and so
        never makes that mistake again.
      </p>
      <h2>The real thing</h2>
      <p>
        To share a search among a computer's cores, fix one signal to 0 in one task and to 1 in
        another, and repeat. The fixed values of a task are its <dfn>cube</dfn>. Here the SAT engine
        splits the miter of two multipliers. Each dot is a cube, and its area is the work that it
        takes.
      </p>
      <Cubes />
      <Question
        right={0}
        answers={[
          [
            "It sets gold to 1.",
            "The first two parts are false, so the third must be true. That is the AND gate at work.",
          ],
          ["It sets gold to 0.", "Then all three parts would be false."],
          ["It reports a conflict.", "One part can still be made true."],
          ["It has to guess.", "Count the parts that can still be true."],
        ]}
      >
        The solver knows <var>a</var> = 1 and <var>b</var> = 1, and nothing about <var>gold</var>.
        What does it do with the clause <var>¬a ∨ ¬b ∨ gold</var>?
      </Question>
    </>
  );
}
