/** Polynomials over wires, which are 0 or 1, so that x times x is x. */

import type { Net } from "../schematic/written.js";
import type { SmallGate } from "./small.js";

export type Term = [coefficient: number, factors: Net[]];

/** The same sum, with like terms gathered and those that cancel left out. */
function gathered(terms: Term[]): Term[] {
  const sums = new Map<string, Term>();
  for (const [coefficient, all] of terms) {
    const factors = [...new Set(all)].sort((a, b) => a - b);
    sums.set(String(factors), [coefficient + (sums.get(String(factors))?.[0] ?? 0), factors]);
  }
  return [...sums.values()].filter(([coefficient]) => coefficient !== 0);
}

/** Of an AND, an OR or an XOR of two inputs. */
export function polynomialOf({ kind, inputs: [a, b] }: SmallGate): Term[] {
  return kind === "and"
    ? [[1, [a, b]]]
    : [
        [1, [a]],
        [1, [b]],
        [kind === "or" ? -1 : -2, [a, b]],
      ];
}

/** The terms with a gate's output replaced by its polynomial: at first, and once gathered. */
export function substituted(terms: Term[], gate: SmallGate): [Term[], Term[]] {
  const expanded = terms.flatMap(([coefficient, factors]): Term[] => {
    const others = factors.filter((net) => net !== gate.output);
    return others.length === factors.length
      ? [[coefficient, factors]]
      : polynomialOf(gate).map(([own, inputs]) => [coefficient * own, [...inputs, ...others]]);
  });
  return [expanded, gathered(expanded)];
}

export function spell(terms: Term[], name: (net: Net) => string): string {
  const pieces = terms.map(([coefficient, factors]) => {
    const size = Math.abs(coefficient);
    return `${coefficient < 0 ? "−" : "+"} ${[...(size === 1 ? [] : [size]), ...factors.map(name)].join("·")}`;
  });
  return pieces.join(" ").replace(/^\+ /, "") || "0";
}
