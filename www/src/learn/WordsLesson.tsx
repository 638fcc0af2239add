import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { Choice } from "../ui/controls.js";
import { Exhibit } from "./Exhibit.js";
import { Pair } from "./Pair.js";
import { Question } from "./Question.js";

const WIDTHS = { "2": "2 bits", "3": "3 bits" };

const GOLD = `module two_products(input [1:0] a, b, c, output [4:0] y);
  wire [3:0] ac = a * c, bc = b * c;
  assign y = ac + bc;
endmodule`;

const revised = (width: number): string => `module one_product(input [1:0] a, b, c, output [4:0] y);
  wire [${width - 1}:0] total = a + b;
  assign y = total * c;
endmodule`;

export function WordsLesson(): VNode {
  const [width, setWidth] = useState<keyof typeof WIDTHS>("2");
  return (
    <>
      <p>
        Several wires that carry one binary number are a <dfn>word</dfn>, drawn as one thick line, a{" "}
        <dfn>bus</dfn>. Their count is its <dfn>width</dfn>. A designer writes <var>a + b</var>, and
        leaves the gates to a tool, so the blocks below are whole adders and multipliers.
      </p>
      <p>
        Gold computes <var>a·c + b·c</var>. Revised saves a multiplier with <var>(a + b)·c</var>,
        which in school is the same. But a word drops the bits that it has no room for, which is
        called <dfn>overflow</dfn>. Find an input on which the two differ, and then mend it. In the
        miter, a row of XORs compares the two words, and an OR gathers its bits.
      </p>
      <Exhibit
        controls={
          <Choice label="Width of total" choices={WIDTHS} value={width} onChange={setWidth} />
        }
      >
        <Pair gold={GOLD} revised={revised(Number(width))} />
      </Exhibit>
      <p>
        Inside their blocks these two circuits have hardly a wire in common, so sweeping finds
        little to merge. FastLEC therefore remembers which gates came from which operator, and
        compares words as polynomials, such as <var>a·c + b·c</var>. It may do so only where it has
        shown that no overflow spoils the sum. To read <var>+</var> and <var>*</var>, the prover
        fetches the tool Yosys, which is 77&nbsp;MB.
      </p>
      <Question
        right={1}
        answers={[
          ["8 bits", "255 + 255 is 510, and 8 bits end at 255."],
          [
            "9 bits",
            "255 + 255 is 510, and 9 bits reach 511. A sum needs one bit more than its operands.",
          ],
          ["16 bits", "A product needs that many. A sum needs fewer."],
        ]}
      >
        If <var>a</var> and <var>b</var> had 8 bits each, what is the least width of{" "}
        <var>total</var> that never overflows?
      </Question>
    </>
  );
}
