/** A circuit as its author wrote it. `design/src/written` reads it, and explains the fields. */

/** One bit of a wire. The first three are the constants 0, 1 and x. */
export type Net = number;

/** The value of a bit that is neither 0 nor 1, and the net that always has it. */
export const X = 2;

export interface Wire {
  name: string;
  /** The left and the right index of a vector. */
  range: [number, number] | null;
  /** Least significant first. */
  bits: Net[];
}

export const GATES = ["and", "or", "xor", "nand", "nor", "xnor", "not", "buf"] as const;
export type Gate = (typeof GATES)[number];

/** The sign on each word operator's block. */
export const OPERATORS = {
  add: "+",
  subtract: "−",
  multiply: "×",
  divide: "÷",
  remainder: "%",
  equal: "=",
  unequal: "≠",
  less: "<",
  at_most: "≤",
  greater: ">",
  at_least: "≥",
  shift_left: "«",
  shift_right: "»",
};
export type Operator = keyof typeof OPERATORS;

export type Kind = Gate | Operator | "mux" | "register" | "table" | "module";

export const isGate = (kind: Kind): kind is Gate => GATES.includes(kind as Gate);
export const isOperator = (kind: Kind): kind is Operator => kind in OPERATORS;
export const isInverting = (kind: Kind): boolean => ["nand", "nor", "xnor", "not"].includes(kind);

export interface Cell {
  kind: Kind;
  name: string;
  line: number;
  inputs: Net[][];
  outputs: Net[][];
  is_signed: boolean;
  is_falling: boolean;
  rows: string[];
  inside: Block | null;
}

export type Side = "gold" | "revised";

export interface Block {
  module: string;
  file: string;
  /** Which design it belongs to. The miter's own comparator belongs to neither. */
  side?: Side;
  inputs: Wire[];
  outputs: Wire[];
  wires: Wire[];
  cells: Cell[];
}

export interface Written {
  top: Block;
  nets: number;
  /** The outputs of the registers that power up at 1. */
  ones: Net[];
}

/** A line of one of a design's files. The name is empty if the design has only one. */
export interface Place {
  side: Side;
  file: string;
  line: number;
}

/** The names of a wire's bits, like `a[0]`, least significant first. */
export function bitNames({ name, range, bits }: Wire): string[] {
  const [left, right] = range ?? [0, 0];
  return bits.map((_, bit) => (range ? `${name}[${right + (left < right ? -bit : bit)}]` : name));
}

/** The net of each named bit of some wires. */
export function netsByName(wires: Wire[]): Map<string, Net> {
  return new Map(
    wires.flatMap((wire) => bitNames(wire).map((name, bit) => [name, wire.bits[bit]])),
  );
}

/** A block, and all the blocks inside it. */
export function blocksOf(block: Block): Block[] {
  return [block, ...block.cells.flatMap(({ inside }) => (inside ? blocksOf(inside) : []))];
}

/** The value of some bits in binary, the most significant first. */
export function binary(bits: readonly Net[], values: Uint8Array): string {
  return bits.reduce((low, net) => "01x"[values[net]] + low, "");
}
