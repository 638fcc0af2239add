/** The miter as a graph that can be walked and evaluated. */

import type { Literal, NodeId } from "../../../web/js/events.js";
import type { Netlist } from "../../../web/js/protocol.js";

export const nodeOf = (literal: Literal): NodeId => literal >>> 1;
export const isComplemented = (literal: Literal): boolean => (literal & 1) === 1;

/** Which design a node serves, as bits: one that serves both has both. */
export const GOLD = 1;
export const REVISED = 2;
export const SHARED = GOLD | REVISED;

const PREFIXES = ["gold.", "revised."];

export class Graph {
  readonly size: number;
  readonly inputs: string[];
  readonly outputs: Netlist["outputs"];
  /** The pairs that are compared: the outputs, or what the top of a ready-made miter compares. */
  readonly compared: [Literal, Literal][];
  readonly modules: Netlist["modules"];
  readonly sides: Uint8Array;
  private readonly fanins: Uint32Array;
  private readonly wires: Netlist["wires"];
  /** The output that each node drives. */
  private readonly labels = new Map<NodeId, { name: string; literal: Literal }>();
  /** What each gate is called, if it is an output or a named wire of either design. */
  private readonly names = new Map<NodeId, { name: string; literal: Literal }>();

  constructor({ fanins, inputs, outputs, wires, modules }: Netlist) {
    this.wires = wires;
    this.modules = modules;
    this.fanins = fanins;
    this.size = fanins.length / 2;
    this.inputs = inputs;
    this.outputs = outputs;
    this.compared = outputs.flatMap(({ pair }) => (pair[1] === 0 ? this.split(pair[0]) : [pair]));
    this.sides = this.findSides();
    const call = (name: string, literal: Literal, side: number, isOfBoth = false): void => {
      const prefix = modules.length > 1 && !isOfBoth ? PREFIXES[side] : "";
      this.names.set(nodeOf(literal), { name: prefix + name, literal });
    };
    // The last name wins, so an output comes before a wire, and a top module's wire before others.
    for (const isInner of [true, false]) {
      wires.forEach((own, side) =>
        own.forEach(
          ([name, literal]) => name.includes(".") === isInner && call(name, literal, side),
        ),
      );
    }
    for (const { name, pair } of outputs) {
      pair.forEach((literal, side) => {
        this.labels.set(nodeOf(literal), { name, literal });
        call(name, literal, side, pair[0] === pair[1]);
      });
    }
  }

  get gates(): number {
    return this.size - this.inputs.length - 1;
  }

  /** The nodes that drive the outputs. */
  get roots(): NodeId[] {
    return this.outputs.flatMap(({ pair }) => pair.map(nodeOf));
  }

  isGate(node: NodeId): boolean {
    return node > this.inputs.length;
  }

  isXor(node: NodeId): boolean {
    return this.fanins[2 * node] > this.fanins[2 * node + 1];
  }

  fanin(gate: NodeId, index: number): Literal {
    return this.fanins[2 * gate + index];
  }

  /** The name of the port that a node is or drives. */
  port(node: NodeId): string | undefined {
    return this.isGate(node) ? this.labels.get(node)?.name : this.inputs[node - 1];
  }

  /**
   * Whether a gate's name is that of its complement. Such a gate is shown as a NAND or an XNOR, so
   * that its value is always that of its name.
   */
  isInverted(node: NodeId): boolean {
    return this.isGate(node) && isComplemented(this.names.get(node)?.literal ?? 0);
  }

  /** The literal that a node's name stands for. */
  shown(node: NodeId): Literal {
    return 2 * node + Number(this.isInverted(node));
  }

  name(node: NodeId): string {
    const own = this.isGate(node)
      ? (this.names.get(node)?.name ?? `n${node}`)
      : this.inputs[node - 1];
    return node === 0 ? "0" : own;
  }

  literalName(literal: Literal): string {
    const node = nodeOf(literal);
    return literal === 1 ? "1" : (literal === this.shown(node) ? "" : "¬") + this.name(node);
  }

  /** What a gate's name equals. */
  formula(gate: NodeId): string {
    const [a, b] = [0, 1].map((index) => this.literalName(this.fanin(gate, index)));
    const plain = this.isXor(gate) ? `${b} ⊕ ${a}` : `${a} ∧ ${b}`;
    return this.isInverted(gate) ? `¬(${plain})` : plain;
  }

  /** The nodes of a port, a wire or a whole bus of either design, or the node called like `n12`. */
  find(name: string): NodeId[] {
    const fits = (own: string): boolean => own === name || own.replace(/\[\d+\]$/, "") === name;
    const ofSide = (own: string, side: number): boolean => fits(own) || fits(PREFIXES[side] + own);
    const named = [
      ...this.outputs.flatMap(({ name, pair }) => pair.filter((_, side) => ofSide(name, side))),
      ...this.inputs.flatMap((own, at) => (fits(own) ? [2 * (at + 1)] : [])),
      ...this.wires.flatMap((own, side) =>
        own
          .filter(([wire]) => ofSide(wire, side) || fits(wire.split(".").at(-1) ?? ""))
          .map(([, literal]) => literal),
      ),
    ];
    const nodes = named.length > 0 ? named.map(nodeOf) : [Number(/^n?(\d+)$/.exec(name)?.[1])];
    return [...new Set(nodes)].filter((node) => node > 0 && node < this.size);
  }

  /** Every node's value on 32 patterns, given a word for each input. */
  simulate(inputs: readonly number[]): Int32Array {
    const words = new Int32Array(this.size);
    words.set(inputs, 1);
    for (let gate = this.inputs.length + 1; gate < this.size; gate++) {
      const [a, b] = [wordOf(this.fanin(gate, 0), words), wordOf(this.fanin(gate, 1), words)];
      words[gate] = this.isXor(gate) ? a ^ b : a & b;
    }
    return words;
  }

  /** The `limit` nodes nearest behind `roots`, ascending, without the constant. */
  cone(roots: readonly NodeId[], limit = Infinity): Int32Array {
    const seen = new Uint8Array(this.size).fill(1, 0, 1);
    const found: NodeId[] = [];
    const visit = (node: NodeId): void => {
      if (!seen[node] && found.length < limit) {
        seen[node] = 1;
        found.push(node);
      }
    };
    roots.forEach(visit);
    for (const node of found) {
      if (this.isGate(node)) {
        visit(nodeOf(this.fanin(node, 0)));
        visit(nodeOf(this.fanin(node, 1)));
      }
    }
    return Int32Array.from(found).sort();
  }

  /** The two sides of each XOR under the OR tree whose output is `root`. */
  private split(root: Literal): [Literal, Literal][] {
    const pairs: [Literal, Literal][] = [];
    const terms = new Set([root]);
    for (const term of terms) {
      const node = nodeOf(term);
      if (!this.isGate(node)) {
        continue;
      }
      const [a, b] = [this.fanin(node, 0), this.fanin(node, 1)];
      if (this.isXor(node)) {
        pairs.push([b, a ^ (term & 1)]);
      } else if (isComplemented(term)) {
        terms.add(a ^ 1).add(b ^ 1);
      }
    }
    return pairs;
  }

  private findSides(): Uint8Array {
    const sides = new Uint8Array(this.size);
    for (const [gold, revised] of this.compared) {
      sides[nodeOf(gold)] |= GOLD;
      sides[nodeOf(revised)] |= REVISED;
    }
    for (let gate = this.size - 1; this.isGate(gate); gate--) {
      sides[nodeOf(this.fanin(gate, 0))] |= sides[gate];
      sides[nodeOf(this.fanin(gate, 1))] |= sides[gate];
    }
    return sides.map((side) => side || SHARED);
  }
}

export function wordOf(literal: Literal, words: Int32Array): number {
  return words[nodeOf(literal)] ^ -(literal & 1);
}
