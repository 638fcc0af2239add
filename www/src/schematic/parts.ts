/** The size and the pins of everything that stands in a schematic. */

import { type Cell, type Net, type Wire, isGate } from "./written.js";

export interface Pin {
  bits: Net[];
  label: string;
  /** At a box's output, the name of the wire outside. */
  outerName?: string;
  /** From the top of its part. */
  y: number;
}

export interface Part {
  /** A `split` takes slices off a bus, and a `join` makes one. Inside a box, ports are `stub`s. */
  shape: "input" | "output" | "stub" | "constant" | "split" | "join" | "cell";
  x: number;
  y: number;
  width: number;
  height: number;
  inputs: Pin[];
  outputs: Pin[];
  /** Whether the layout may reorder its pins, to save crossings. */
  hasFreePins: boolean;
  wire?: Wire;
  cell?: Cell;
  /** The width of a cell's symbol. The rest is the lead that bears its output's name. */
  body?: number;
  /** What an open box holds. */
  inside?: Sheet;
}

export interface Point {
  x: number;
  y: number;
}

export interface Link {
  from: Pin;
  to: Pin;
  points: Point[];
  /** Where it branches off another link of its net. */
  junctions: Point[];
}

export interface Sheet {
  width: number;
  height: number;
  parts: Part[];
  links: Link[];
}

/** The distance between pins. */
export const PITCH = 16;
/** The room above and below a symbol, for its name. */
export const MARGIN = 12;
/** The height of a box's title. */
export const HEADER = 24;
/** The side of one bit of a port. */
export const BIT = 22;
/** A wider port shows a number in place of its bits. */
export const MOST_BITS = 16;
/** A longer table is not written out in its box. */
export const MOST_ROWS = 8;

const LONGEST_NAME = 24;

export function shortened(name: string): string {
  return name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name;
}

/** All text of a schematic is in one monospaced size. */
export const textWidth = (text: string): number => Math.ceil(6.7 * shortened(text).length);

const widest = (labels: string[]): number => Math.max(0, ...labels.map(textWidth));

export const pin = (bits: Net[], label = "", y = 0): Pin => ({ bits, label, y });

function part(
  shape: Part["shape"],
  width: number,
  height: number,
  inputs: Pin[],
  outputs: Pin[],
): Part {
  return { shape, x: 0, y: 0, width, height, inputs, outputs, hasFreePins: false };
}

/** The room for a bus's value, which is in binary if it is short and else in hexadecimal. */
export function valueWidth({ length }: Net[]): number {
  return length === 1 ? 0 : textWidth("0".repeat(length <= 8 ? length : 2 + Math.ceil(length / 4)));
}

export function portPart(shape: "input" | "output", wire: Wire, isInsideBox: boolean): Part {
  const { length } = wire.bits;
  const bits = length > MOST_BITS ? valueWidth(wire.bits) + 12 : length * BIT;
  const [width, height] = isInsideBox
    ? [textWidth(wire.name) + 4, 26]
    : [textWidth(wire.name) + 8 + bits, BIT + 2 * (length > 1 ? MARGIN : 2)];
  const pins = [pin(wire.bits, "", height / 2)];
  const [inputs, outputs] = shape === "input" ? [[], pins] : [pins, []];
  return { ...part(isInsideBox ? "stub" : shape, width, height, inputs, outputs), wire };
}

export function constantPart(bits: Net[]): Part {
  return part("constant", Math.max(7, valueWidth(bits)) + 6, PITCH, [], [pin(bits, "", PITCH / 2)]);
}

/** A bar with a bus on one side, and its slices on the other. */
export function barPart(shape: "split" | "join", whole: Pin, slices: Pin[]): Part {
  const [inputs, outputs] = shape === "split" ? [[whole], slices] : [slices, [whole]];
  const width = widest(slices.map(({ label }) => label)) + 10;
  return { ...part(shape, width, PITCH * slices.length + 8, inputs, outputs), hasFreePins: true };
}

export function titleOf({ name, inside }: Cell): string {
  return [name, inside?.module].filter(Boolean).join(": ");
}

/** A cell's symbol. `name` is that of the wire at its output. */
export function cellPart(cell: Cell, inputs: Net[][], name: string): Part {
  const { kind, rows } = cell;
  const symbol = (body: number, height: number, pins: [label: string, y: number][]): Part => {
    const lead = Math.max(textWidth(name), valueWidth(cell.outputs[0])) + 8;
    const ins = inputs.map((bits, at) => pin(bits, pins[at][0], MARGIN + pins[at][1]));
    const outs = [pin(cell.outputs[0], name, MARGIN + height / 2)];
    const width = Math.max(body + lead, textWidth(cell.name) + 8);
    return { ...part("cell", width, height + 2 * MARGIN, ins, outs), cell, body };
  };
  const stacked = (height: number) =>
    inputs.map((_, at): [string, number] => [
      "",
      height / 2 + PITCH * (at - (inputs.length - 1) / 2),
    ]);
  if (isGate(kind)) {
    const height = Math.max(2, inputs.length) * PITCH;
    return {
      ...symbol(kind === "not" || kind === "buf" ? 42 : 56, height, stacked(height)),
      hasFreePins: true,
    };
  }
  switch (kind) {
    case "mux":
      return symbol(44, 56, [
        ["", 64],
        ["0", 16],
        ["1", 40],
      ]);
    case "register":
      return symbol(
        62,
        inputs.length > 2 ? 80 : 48,
        inputs.length > 2
          ? [
              ["D", 12],
              ["", 32],
              ["reset", 52],
              ["to", 68],
            ]
          : [
              ["D", 12],
              ["", 36],
            ],
      );
    case "table": {
      const height =
        Math.max(inputs.length * PITCH, Math.min(rows.length, MOST_ROWS + 1) * 13) + 10;
      return symbol(widest(rows) + 34, height, stacked(height));
    }
    default:
      return symbol(50, 44, [
        ["", 10],
        ["", 34],
      ]);
  }
}

/** An instance, which is closed unless its content has been laid out. */
export function boxPart(cell: Cell, ports: Wire[][], names: string[], inside?: Sheet): Part {
  const rowOf = (wire: Wire, at: number): number => {
    const stub = inside?.parts.find((part) => part.wire === wire);
    return HEADER + (stub ? stub.y + stub.height / 2 : PITCH * at + 12);
  };
  const [inputs, outputs] = [cell.inputs, cell.outputs].map((pins, side) =>
    pins.map((bits, at) => pin(bits, ports[side][at].name, rowOf(ports[side][at], at))),
  );
  const [left, right] = ports.map((wires) => widest(wires.map(({ name }) => name)));
  const body = Math.max(inside?.width ?? left + right + 30, textWidth(titleOf(cell)) + 34);
  const height = HEADER + (inside?.height ?? PITCH * Math.max(inputs.length, outputs.length) + 8);
  outputs.forEach((own, at) => (own.outerName = names[at]));
  return { ...part("cell", body + widest(names) + 6, height, inputs, outputs), cell, body, inside };
}
