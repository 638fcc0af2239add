import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { Switch } from "../ui/controls.js";
import { Exhibit } from "./Exhibit.js";
import { Pair } from "./Pair.js";
import { Question } from "./Question.js";

const GOLD = `module and_or(input s, input a, input b, output y);
  wire ns = ~s, p = a & ns, q = b & s;
  assign y = p | q;
endmodule`;

const revised = (hasBug: boolean): string => `module nands(input s, input a, input b, output y);
  wire ns = ~s, p = ~(a & ns), q = ~(b ${hasBug ? "|" : "&"} s);
  assign y = ~(p & q);
endmodule`;

export function MiterLesson(): VNode {
  const [bug, setBug] = useState(false);
  return (
    <>
      <p>
        Both boxes below should pass on <var>a</var> while <var>s</var> is 0, and <var>b</var> while{" "}
        <var>s</var> is 1. We trust the first, and call it <dfn>gold</dfn>. The second,{" "}
        <dfn>revised</dfn>, was rebuilt from NAND gates. They are <dfn>equivalent</dfn> if they give
        the same output for every input.
      </p>
      <p>
        To compare them, feed both the same inputs and join their outputs with an XOR, which gives 1
        when they differ. The whole is a <dfn>miter</dfn>. Click the inputs, and try to make{" "}
        <var>differ</var> 1. Then plant the bug, and try again.
      </p>
      <Exhibit controls={<Switch label="Plant a bug" value={bug} onChange={setBug} />}>
        <Pair gold={GOLD} revised={revised(bug)} />
      </Exhibit>
      <p>
        An input that makes <var>differ</var> 1 is a <dfn>counterexample</dfn>, and one is enough to
        show a bug. A <dfn>proof</dfn> shows that there is none. With three inputs, the truth table
        is a proof. A 32-bit adder's would have 2<sup>64</sup> rows, so the next lessons look for
        shorter ways.
      </p>
      <Question
        right={1}
        answers={[
          [
            "They are equivalent.",
            "Plant the bug: five rows still agree, and yet the circuits differ.",
          ],
          [
            "Nothing yet: one of the other three may differ.",
            "With the bug, exactly five rows agree. Only all eight make a proof.",
          ],
          ["They are not equivalent.", "That takes a counterexample, and you have not seen one."],
        ]}
      >
        You try five of a miter's eight inputs, and <var>differ</var> is 0 each time. What do you
        know about the two circuits?
      </Question>
    </>
  );
}
