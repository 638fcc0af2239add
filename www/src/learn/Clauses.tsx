/** A small miter beside its clauses, through each step of a search. */

import type { VNode } from "preact";
import { useMemo } from "preact/hooks";

import { Schematic } from "../schematic/Schematic.js";
import { X } from "../schematic/written.js";
import { Transport, usePlayhead } from "../ui/Transport.js";
import { Caption } from "./Exhibit.js";
import { type SearchStep, clausesOf, search } from "./search.js";
import type { Small } from "./small.js";

function narrate({ name, inputs }: Small, { kind, literal, values }: SearchStep): [string, string] {
  const set = literal ? `${name(literal[0])} = ${literal[1]}` : "";
  switch (kind) {
    case "start":
      return ["Nothing is known yet", "Dashed wires have no value. Step forward."];
    case "propagate":
      return [`Propagate: ${set}`, "The marked clause had only one way left to be true."];
    case "decide":
      return [`Decide: ${set}`, "No clause forces anything, so the solver guesses."];
    case "conflict":
      return [
        "Conflict",
        "Every part of the marked clause is false, so these guesses lead nowhere.",
      ];
    case "backtrack":
      return [
        `Backtrack: ${set}`,
        "The solver takes back its latest open guess, and tries the other value.",
      ];
    case "satisfied":
      return [
        "Every clause is true",
        `${inputs.map((net) => `${name(net)} = ${values[net]}`).join(", ")} is a counterexample.`,
      ];
    case "unsatisfiable":
      return [
        "No guess is left",
        "Every way to make differ 1 ends in a conflict, so the circuits are equivalent.",
      ];
  }
}

export function Clauses({ circuit }: { circuit: Small }): VNode {
  const clauses = useMemo(() => clausesOf(circuit), [circuit]);
  const steps = useMemo(() => search(circuit, clauses), [clauses]);
  const playhead = usePlayhead(steps, steps.length - 1);
  const step = steps[playhead.step];
  const [[title, detail], { values }] = [narrate(circuit, step), step];
  const line = step.clause?.gate?.line;
  return (
    <>
      <Caption title={title}>{detail}</Caption>
      <Schematic
        block={circuit.block}
        values={values}
        pointed={line ? { side: "gold", file: circuit.block.file, line } : null}
        isPartial
      />
      <dl class="clauses">
        {[...circuit.gates, undefined].map((gate, row) => (
          <div key={row}>
            <dt>{gate ? circuit.definition(gate) : "the demand"}</dt>
            {clauses
              .filter((clause) => clause.gate === gate)
              .map((clause, at) => (
                <dd key={at} class={clause === step.clause ? step.kind : undefined}>
                  {clause.literals.map(([net, value], index) => {
                    const text = (value ? "" : "¬") + circuit.name(net);
                    return [
                      index > 0 && " ∨ ",
                      values[net] === X ? (
                        text
                      ) : values[net] === value ? (
                        <b key={net}>{text}</b>
                      ) : (
                        <i key={net}>{text}</i>
                      ),
                    ];
                  })}
                </dd>
              ))}
          </div>
        ))}
      </dl>
      <footer>
        <p class="note">True parts are bold and green. False ones are slanted and red.</p>
        <Transport playhead={playhead} />
      </footer>
    </>
  );
}
