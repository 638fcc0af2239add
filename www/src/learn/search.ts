/** A SAT search in slow motion: Tseitin's clauses, unit propagation and backtracking. */

import { type Net, X, isInverting } from "../schematic/written.js";
import type { Small, SmallGate } from "./small.js";

/** It holds when the net has the value. */
export type Literal = [net: Net, value: number];

export interface Clause {
  literals: Literal[];
  /** The gate that it comes from, unless it is the demand that the miter's output be 1. */
  gate?: SmallGate;
}

export interface SearchStep {
  kind: "start" | "propagate" | "decide" | "conflict" | "backtrack" | "satisfied" | "unsatisfiable";
  values: Uint8Array;
  /** What has just been set. */
  literal?: Literal;
  /** The clause that forced it, or that is false. */
  clause?: Clause;
}

function clausesOfGate({ kind, inputs, output }: SmallGate): Literal[][] {
  const invert = Number(isInverting(kind));
  if (kind.startsWith("x")) {
    const [a, b] = inputs;
    return [0, 1].flatMap((x) =>
      [0, 1].map((y): Literal[] => [
        [a, 1 - x],
        [b, 1 - y],
        [output, x ^ y ^ invert],
      ]),
    );
  }
  // One input at this value decides the gate. Only if none has it does the output go the other way.
  const deciding = Number(!kind.endsWith("and"));
  return [
    ...inputs.map((net): Literal[] => [
      [net, 1 - deciding],
      [output, deciding ^ invert],
    ]),
    [...inputs.map((net): Literal => [net, deciding]), [output, (1 - deciding) ^ invert]],
  ];
}

export function clausesOf({ gates, block }: Small): Clause[] {
  const own = gates.flatMap((gate) => clausesOfGate(gate).map((literals) => ({ literals, gate })));
  return [...own, { literals: [[block.outputs[0].bits[0], 1]] }];
}

export function search(circuit: Small, clauses: Clause[]): SearchStep[] {
  const steps: SearchStep[] = [];
  const explore = (values: Uint8Array): boolean => {
    const note = (step: Omit<SearchStep, "values">): void => void steps.push({ ...step, values });
    const open = ({ literals }: Clause): Literal[] => literals.filter(([net]) => values[net] === X);
    for (;;) {
      const unmet = clauses.filter(({ literals }) =>
        literals.every(([net, value]) => values[net] !== value),
      );
      const [conflict, unit] = [0, 1].map((count) =>
        unmet.find((clause) => open(clause).length === count),
      );
      if (conflict) {
        note({ kind: "conflict", clause: conflict });
        return false;
      }
      if (!unit) {
        break;
      }
      const [literal] = open(unit);
      values = values.with(...literal);
      note({ kind: "propagate", literal, clause: unit });
    }
    const net = circuit.inputs.find((input) => values[input] === X);
    if (net === undefined) {
      note({ kind: "satisfied" });
      return true;
    }
    return [0, 1].some((value) => {
      const tried = values.with(net, value);
      steps.push({ kind: value ? "backtrack" : "decide", literal: [net, value], values: tried });
      return explore(tried);
    });
  };
  const values = new Uint8Array(circuit.written.nets).fill(X);
  steps.push({ kind: "start", values });
  return explore(values) ? steps : [...steps, { kind: "unsatisfiable", values }];
}
