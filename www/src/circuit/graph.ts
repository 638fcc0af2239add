/** The miter as a graph that can be walked and evaluated. */

import type { Literal, NodeId } from "../../../web/js/events.js";
import type { Netlist } from "../../../web/js/protocol.js";

export const nodeOf = (literal: Literal): NodeId => literal >>> 1;
export const isComplemented = (literal: Literal): boolean => (literal & 1) === 1;

/** Which design a node serves, as bits: one that serves both has both. */
export const GOLD = 1;
export const REVISED = 2;
export const SHARED = GOLD | REVISED;

export class Graph {
  readonly size: number;
  readonly inputs: string[];
  readonly outputs: Netlist["outputs"];
  /** The pairs that are compared: the outputs, or what the top of a ready-made miter compares. */
  readonly compared: [Literal, Literal][];
  readonly sides: Uint8Array;
  private readonly fanins: Uint32Array;
  private readonly labels = new Map<NodeId, { name: string; literal: Literal }>();

  constructor({ fanins, inputs, outputs }: Netlist) {
    this.fanins = fanins;
    this.size = fanins.length / 2;
    this.inputs = inputs;
    this.outputs = outputs;
    this.compared = outputs.flatMap(({ pair }) => (pair[1] === 0 ? this.split(pair[0]) : [pair]));
    this.sides = this.findSides();
    for (const { name, pair } of outputs) {
      pair.forEach((literal) => this.labels.set(nodeOf(literal), { name, literal }));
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

  /** Whether a gate is the complement of the output that it drives. */
  drivesInverted(node: NodeId): boolean {
    return this.isGate(node) && isComplemented(this.labels.get(node)?.literal ?? 0);
  }

  name(node: NodeId): string {
    return node === 0 ? "0" : this.isGate(node) ? `n${node}` : this.inputs[node - 1];
  }

  literalName(literal: Literal): string {
    return literal === 1 ? "1" : (isComplemented(literal) ? "¬" : "") + this.name(nodeOf(literal));
  }

  formula(gate: NodeId): string {
    const [a, b] = [0, 1].map((index) => this.literalName(this.fanin(gate, index)));
    return this.isXor(gate) ? `${b} ⊕ ${a}` : `${a} ∧ ${b}`;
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
