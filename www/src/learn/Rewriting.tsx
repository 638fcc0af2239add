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

/** The algebra engine's polynomial, on two multipliers. */
export function Rewriting(): VNode {
  const [width, setWidth] = useState(3);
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
    <Exhibit controls={controls}>
      {typeof traced === "object" && traced ? <Steps {...traced} /> : <Absent why={traced} />}
    </Exhibit>
  );
}

/** The same sum of single gates, with each ¬x written as 1 − x, so that it reads as two numbers. */
function byName(graph: Graph, terms: Term[], bits: number): Term[] {
  let constant = 0;
  const named = terms.flatMap(([coefficient, factors]): Term[] => {
    const isNegated = factors.length === 1 && factors[0] !== graph.shown(nodeOf(factors[0]));
    constant += isNegated || factors.length === 0 ? coefficient : 0;
    return factors.length === 0
      ? []
      : [isNegated ? [-coefficient, [factors[0] ^ 1]] : [coefficient, factors]];
  });
  return constant % 2 ** bits === 0 ? named : [...named, [constant, []]];
}

function Steps({ graph, trace }: Traced<Trace>): VNode {
  const playhead = usePlayhead(trace, trace.steps.length - 1);
  const { step } = playhead;
  const { substituted, monomials, terms: own } = trace.steps[step];
  const terms = step === 0 && own.length === monomials ? byName(graph, own, trace.bits) : own;
  const before = new Set((step === 0 ? terms : trace.steps[step - 1].terms).map(String));
  const next = trace.steps.at(step + 1)?.substituted ?? [];
  const ending = trace.proved ? "Everything has cancelled" : "Something is left";
  const title = step === 0 ? `Gold minus revised, modulo ${2 ** trace.bits}` : null;
  return (
    <>
      <Caption title={title ?? (step === playhead.steps ? ending : counted(monomials, "term"))}>
        {step === 0
          ? "Each output bit has its weight, and those that are one gate in both have cancelled. Multiples of the modulus do not count. The next gates to be replaced are underlined."
          : substituted.map((gate) => `${graph.name(gate)} = ${graph.formula(gate)}`).join(";  ")}
      </Caption>
      <p class="polynomial" tabIndex={0}>
        {terms.map((term) => (
          <span key={String(term)} class={before.has(String(term)) ? undefined : "new"}>
            <Monomial graph={graph} term={term} next={next} />
          </span>
        ))}
        {monomials > own.length && <span class="note">and {monomials - own.length} more</span>}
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
