/** From the bits of a block to parts, and to the wires and buses between their pins. */

import {
  type Link,
  type Part,
  type Pin,
  type Sheet,
  barPart,
  boxPart,
  cellPart,
  constantPart,
  pin,
  portPart,
} from "./parts.js";
import { type Block, type Cell, type Net, X, bitNames, isGate } from "./written.js";

/** Neighbouring bits that come from neighbouring bits of one pin, or that are all constants. */
interface Slice {
  source: Pin | undefined;
  offset: number;
  bits: Net[];
  /** How often its one bit is repeated. */
  times: number;
}

const spell = (low: number, count: number): string =>
  count > 1 ? `${low + count - 1}:${low}` : `${low}`;

/** The parts and links of one block, yet to be placed. */
export class Plan {
  readonly parts: Part[] = [];
  readonly links: Link[] = [];
  private readonly drivers = new Map<Net, { source: Pin; offset: number }>();
  /** For each bus, the slices that are taken off it. */
  private readonly taps = new Map<Pin, Map<string, Pin>>();
  private readonly joins = new Map<string, Pin>();
  /** By its nets, the name of each wire and of each bit of one. */
  private readonly names = new Map<string, string>();

  /** By its nets, the names of each bus's bits, which a slice of it goes by before any other. */
  private readonly busBits = new Map<string, string[]>();

  /** `opened` has the content of each box that is open. */
  constructor(block: Block, isInsideBox: boolean, opened: Map<Cell, Sheet>) {
    for (const wire of block.wires.toReversed()) {
      bitNames(wire).forEach((name, bit) => this.names.set(String(wire.bits[bit]), name));
      this.busBits.set(String(wire.bits), bitNames(wire));
    }
    block.wires.toReversed().forEach(({ name, bits }) => this.names.set(String(bits), name));
    const ports = new Set(block.outputs.map(({ name }) => name));
    const buses = new Set(
      [
        ...block.inputs.map(({ bits }) => bits),
        ...block.cells.flatMap(({ outputs }) => outputs),
      ].map(String),
    );

    this.parts.push(...block.inputs.map((wire) => portPart("input", wire, isInsideBox)));
    for (const cell of block.cells) {
      const { kind, inputs, outputs, inside } = cell;
      // An output port has its name beside it already.
      const names = outputs
        .map((bits) => this.names.get(String(bits)) ?? "")
        .map((name) => (ports.has(name) ? "" : name));
      // A gate over all the bits of one bus, like `|a`, takes the bus itself.
      const reduces = isGate(kind) && outputs[0].length === 1 && buses.has(String(inputs));
      this.parts.push(
        inside
          ? boxPart(cell, [inside.inputs, inside.outputs], names, opened.get(cell))
          : cellPart(cell, reduces ? [inputs.flat()] : inputs, names[0]),
      );
    }
    this.parts.push(...block.outputs.map((wire) => portPart("output", wire, isInsideBox)));

    for (const source of this.parts.flatMap(({ outputs }) => outputs)) {
      source.bits.forEach((net, offset) => this.drivers.set(net, { source, offset }));
    }
    this.parts.flatMap(({ inputs }) => inputs).forEach((to) => this.link(this.supply(to.bits), to));
    for (const [bus, slices] of this.taps) {
      const whole = pin(bus.bits);
      this.parts.push(barPart("split", whole, [...slices.values()]));
      this.link(bus, whole);
    }
  }

  private link(from: Pin, to: Pin): void {
    this.links.push({ from, to, points: [], junctions: [] });
  }

  private slicesOf(bits: Net[]): Slice[] {
    const slices: Slice[] = [];
    for (const net of bits) {
      const { source, offset = 0 } = this.drivers.get(net) ?? {};
      const last = slices.at(-1);
      if (source && last?.bits.length === 1 && last.bits[0] === net) {
        last.times++;
      } else if (
        last?.times === 1 &&
        last.source === source &&
        (!source || offset === last.offset + last.bits.length)
      ) {
        last.bits.push(net);
      } else {
        slices.push({ source, offset, bits: [net], times: 1 });
      }
    }
    return slices;
  }

  /** A pin that carries exactly these bits. */
  private supply(bits: Net[]): Pin {
    const slices = this.slicesOf(bits);
    if (slices.length === 1 && slices[0].times === 1) {
      return this.tap(slices[0]);
    }
    const known = this.joins.get(String(bits));
    if (known) {
      return known;
    }
    let low = 0;
    const pins = slices.map((slice) => {
      const count = slice.bits.length * slice.times;
      const to = pin(slice.bits, spell((low += count) - count, count));
      this.link(this.tap(slice), to);
      return to;
    });
    const whole = pin(bits);
    this.parts.push(barPart("join", whole, pins));
    this.joins.set(String(bits), whole);
    return whole;
  }

  private tap({ source, offset, bits }: Slice): Pin {
    if (!source) {
      // A net that nothing drives is x.
      const constant = constantPart(bits.map((net) => Math.min(net, X)));
      this.parts.push(constant);
      return constant.outputs[0];
    }
    if (bits.length === source.bits.length) {
      return source;
    }
    const slices = this.taps.get(source) ?? new Map<string, Pin>();
    const ownName = bits.length === 1 ? this.busBits.get(String(source.bits))?.[offset] : undefined;
    const slice =
      slices.get(String(bits)) ??
      pin(bits, ownName ?? this.names.get(String(bits)) ?? `[${spell(offset, bits.length)}]`);
    this.taps.set(source, slices.set(String(bits), slice));
    return slice;
  }
}
