/** What each kind of cell computes, on bits that are 0, 1 or x. */

import { type Cell, type Gate, type Operator, X, isInverting } from "./written.js";

export function gateValue(kind: Gate, inputs: number[]): number {
  const invert = Number(isInverting(kind));
  // One input at this value decides an AND or an OR, whatever the others are.
  const deciding = kind.endsWith("and") ? 0 : 1;
  if (!kind.startsWith("x") && inputs.includes(deciding)) {
    return deciding ^ invert;
  }
  if (inputs.includes(X)) {
    return X;
  }
  return invert ^ (kind.startsWith("x") ? inputs.reduce((a, b) => a ^ b) : 1 - deciding);
}

export function muxValue([select, low, high]: number[]): number {
  return select !== X ? [low, high][select] : low === high ? low : X;
}

export function tableValue(rows: string[], inputs: number[]): number {
  const fits = (row: string) => inputs.every((bit, at) => row[at] === "-" || row[at] === `${bit}`);
  return inputs.includes(X) ? X : Number(rows.some(fits) !== Boolean(rows.at(0)?.endsWith("0")));
}

/** A shift by more than this leaves nothing of any word that can be drawn. */
const LONGEST_SHIFT = 1n << 14n;

const OPERATIONS: Record<Operator, (a: bigint, b: bigint) => bigint | boolean | null> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => (b === 0n ? null : a / b),
  remainder: (a, b) => (b === 0n ? null : a % b),
  equal: (a, b) => a === b,
  unequal: (a, b) => a !== b,
  less: (a, b) => a < b,
  at_most: (a, b) => a <= b,
  greater: (a, b) => a > b,
  at_least: (a, b) => a >= b,
  shift_left: (a, b) => (b > LONGEST_SHIFT ? 0n : a << b),
  shift_right: (a, b) => a >> (b > LONGEST_SHIFT ? LONGEST_SHIFT : b),
};

function numberOf(bits: number[], isSigned: boolean): bigint {
  const value = bits.reduceRight((high, bit) => 2n * high + BigInt(bit), 0n);
  return isSigned ? BigInt.asIntN(bits.length, value) : value;
}

/** The bits of a word operator's result. */
export function operatorValue(kind: Operator, cell: Cell, [a, b]: number[][]): number[] {
  const isKnown = !a.includes(X) && !b.includes(X);
  const second = numberOf(b, cell.is_signed && !kind.startsWith("shift"));
  const result = isKnown ? OPERATIONS[kind](numberOf(a, cell.is_signed), second) : null;
  return cell.outputs[0].map((_, bit) =>
    result === null ? X : Number((BigInt(result) >> BigInt(bit)) & 1n),
  );
}
