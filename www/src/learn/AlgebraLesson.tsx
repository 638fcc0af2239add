import type { VNode } from "preact";
import { useState } from "preact/hooks";

import type { Literal, NodeId } from "../../../web/js/events.js";
import { type Graph, nodeOf } from "../circuit/graph.js";
import { DEFAULT_RECIPE } from "../run/problem.js";
import { Transport, usePlayhead } from "../ui/Transport.js";
import { Switch } from "../ui/controls.js";
import { counted } from "../ui/numbers.js";
import { Absent, Caption, Exhibit, Growth, WidthSlider } from "./Exhibit.js";
import { type Traced, useTrace } from "./useTrace.js";

type Term = [coefficient: number, factors: Literal[]];

interface Trace {
  bits: number;
  steps: { substituted: NodeId[]; monomials: number; terms: Term[] }[];
  proved: boolean;
}

export function AlgebraLesson(): VNode {
  const [width, setWidth] = useState(5);
  const [bug, setBug] = useState(false);
  const recipe = { ...DEFAULT_RECIPE, revised: "plain-dadda-ripple", width, bug };
  const traced = useTrace<Trace>("algebra", recipe);
  const controls = (
    <>
      <WidthSlider min={3} max={bug ? 5 : 12} value={width} onChange={setWidth} />
      <Switch
        label="Plant a bug"
        value={bug}
        onChange={(on) => {
          setBug(on);
          setWidth(Math.min(width, 5));
        }}
      />
    </>
  );
  return (
    <>
      <p>
        Read the outputs of each multiplier as one number, and subtract: that is a polynomial in the
        output gates. Gates are polynomials too: x&nbsp;∧&nbsp;y is xy, and x&nbsp;⊕&nbsp;y is
        x&nbsp;+&nbsp;y&nbsp;−&nbsp;2xy. Replace gate after gate by its definition, from the outputs
        back. If all terms cancel, the two numbers are equal on every input.
      </p>
      <Exhibit controls={controls}>
        {typeof traced === "object" && traced ? <Rewriting {...traced} /> : <Absent why={traced} />}
      </Exhibit>
      <p>
        The polynomial stays small because the awkward terms of each adder's sum cancel those of its
        carry. Its size grows gently with the width, where the other engines pay a factor for each
        bit. With a bug the cancelling fails, and what remains is the error itself.
      </p>
    </>
  );
}

function Rewriting({ graph, trace }: Traced<Trace>): VNode {
  const playhead = usePlayhead(trace, trace.steps.length - 1);
  const { step } = playhead;
  const { substituted, monomials, terms } = trace.steps[step];
  const before = new Set(trace.steps[Math.max(0, step - 1)].terms.map(String));
  const next = trace.steps.at(step + 1)?.substituted ?? [];
  const ending = trace.proved ? "Everything has cancelled" : "Something is left";
  const title = step === 0 ? `Gold minus revised, modulo ${2 ** trace.bits}` : null;
  return (
    <>
      <Caption title={title ?? (step === playhead.steps ? ending : counted(monomials, "term"))}>
        {step === 0
          ? "Each output bit has its weight. The next gates to be replaced are underlined."
          : substituted.map((gate) => `${graph.name(gate)} = ${graph.formula(gate)}`).join(";  ")}
      </Caption>
      <p class="polynomial" tabIndex={0}>
        {terms.map((term) => (
          <span key={String(term)} class={before.has(String(term)) ? undefined : "new"}>
            <Monomial graph={graph} term={term} next={next} />
          </span>
        ))}
        {monomials > terms.length && <span class="note">and {monomials - terms.length} more</span>}
        {monomials === 0 && <span class="zero">0</span>}
      </p>
      <footer>
        <Growth
          label={counted(monomials, "term")}
          sizes={trace.steps.map(({ monomials }) => monomials)}
          playhead={playhead}
        />
        <Transport playhead={playhead} />
      </footer>
    </>
  );
}

function Monomial(props: { graph: Graph; term: Term; next: NodeId[] }): VNode {
  const [coefficient, factors] = props.term;
  const hasNumber = Math.abs(coefficient) !== 1 || factors.length === 0;
  return (
    <>
      <b>
        {coefficient < 0 ? "−" : "+"}
        {hasNumber && Math.abs(coefficient)}
      </b>
      {factors.map((factor) => (
        <var key={factor} class={props.next.includes(nodeOf(factor)) ? "next" : undefined}>
          {props.graph.literalName(factor)}
        </var>
      ))}
    </>
  );
}
