/** The state of a sweep after some of its events. */

import type {
  Literal,
  NodeId,
  ObligationEnded,
  ObligationSent,
  ProofEvent,
} from "../../../web/js/events.js";
import { type Graph, nodeOf } from "../circuit/graph.js";
import { type Scene, classInk, ink } from "../circuit/scene.js";
import type { Moment } from "../run/run.js";

const NO_CLASS = -1;
/** More slides or dashed lines than this at once would hide the circuit. */
const MOST_MARKS = 64;

export class Replay {
  /** For each node, the literal that now stands for it. */
  readonly wiring: Int32Array;
  /** For each candidate, the first node of its class. */
  readonly heads: Int32Array;
  readonly mergedBy = new Map<NodeId, string>();
  readonly provedOutputs = new Set<number>();
  /** The latest obligation, and its end if that has come. */
  obligation: ObligationSent | null = null;
  ending: ObligationEnded | undefined;
  /** Once there is a counterexample, it is all that is shown. */
  refutation: Extract<ProofEvent, { event: "counterexample" }> | null = null;
  candidates = 0;
  /** By a class's first node, so that it keeps its colour as other classes come and go. */
  private readonly classInks = new Map<NodeId, number>();
  private readonly obligations = new Map<number, ObligationSent>();

  constructor(
    private readonly graph: Graph,
    private readonly moments: readonly Moment[],
    private readonly step: number,
    /** The verdict is in. Pairs that it did not need are no longer in question. */
    private readonly isSettled: boolean,
  ) {
    this.wiring = new Int32Array(graph.size).map((_, node) => 2 * node);
    this.heads = new Int32Array(graph.size).fill(NO_CLASS);
    moments.slice(0, step).forEach((moment) => this.apply(moment));
    // A node only merges into an earlier one, so one pass follows every chain.
    this.wiring.forEach((literal, node) => (this.wiring[node] = this.through(literal)));
    if (isSettled) {
      this.heads.fill(NO_CLASS);
    }
    this.dropSettledClasses();
  }

  through(literal: Literal): Literal {
    return this.wiring[nodeOf(literal)] ^ (literal & 1);
  }

  /** The other nodes that still look equal to this one. */
  classmates(node: NodeId): NodeId[] {
    const found: NodeId[] = [];
    this.heads.forEach((head, other) => {
      if (head !== NO_CLASS && head === this.heads[node] && other !== node) {
        found.push(other);
      }
    });
    return found;
  }

  /** The drawing of this state. Merges since step `since` slide. */
  scene(since: number): Scene {
    const inks = Uint8Array.from(this.heads, (head) => this.classInks.get(head) ?? 0);
    const drivers = [...this.provedOutputs].map((at) => nodeOf(this.graph.outputs[at].pair[0]));
    for (const node of [...this.mergedBy.keys(), ...drivers]) {
      const kept = nodeOf(this.wiring[node]);
      inks[kept] = this.heads[kept] === NO_CLASS ? ink("good") : inks[kept];
    }
    const isLive = this.findLive();
    isLive.forEach((live, node) => (inks[node] = live ? inks[node] : ink("ghost")));
    const moves = this.moments
      .slice(Math.max(since, this.step - MOST_MARKS), this.step)
      .flatMap(({ event }) => (event.event === "merged" ? [[event.node, nodeOf(event.into)]] : []))
      .map(([from, to]) => [from, to] as const);
    const links = this.isSettled ? [] : this.pairsInQuestion().slice(0, MOST_MARKS);
    return { inks, wiring: this.wiring, moves, links, focus: links.flat() };
  }

  private apply({ event }: Moment): void {
    switch (event.event) {
      case "classes_formed":
        this.heads.fill(NO_CLASS);
        for (const members of event.classes) {
          const head = nodeOf(members[0]);
          members.forEach((member) => (this.heads[nodeOf(member)] = head));
          this.classInks.set(head, this.classInks.get(head) ?? classInk(this.classInks.size));
        }
        break;
      case "obligation_sent":
        this.obligation = event;
        this.ending = undefined;
        this.obligations.set(event.id, event);
        break;
      case "obligation_ended":
        this.obligation = this.obligations.get(event.id) ?? null;
        this.ending = event;
        break;
      case "merged":
        this.wiring[event.node] = event.into;
        this.heads[event.node] = NO_CLASS;
        this.mergedBy.set(event.node, event.by);
        break;
      case "refined":
        this.heads[event.node] = NO_CLASS;
        break;
      case "output_proved":
        this.provedOutputs.add(event.output);
        break;
      case "counterexample":
        this.refutation ??= event;
    }
  }

  private dropSettledClasses(): void {
    const sizes = new Int32Array(this.graph.size);
    this.heads.forEach((head) => head !== NO_CLASS && sizes[head]++);
    this.heads.forEach((head, node) => {
      if (head !== NO_CLASS && sizes[head] < 2) {
        this.heads[node] = NO_CLASS;
      }
    });
    this.candidates = sizes.reduce((sum, size) => sum + Math.max(0, size - 1), 0);
  }

  /** What the compared pairs still reach. The rest has merged away, or fed only what did. */
  private findLive(): Uint8Array {
    const { graph } = this;
    const isLive = new Uint8Array(graph.size).fill(1, 0, graph.inputs.length + 1);
    const reach = (literal: Literal): number => (isLive[nodeOf(this.through(literal))] = 1);
    graph.compared.flat().forEach(reach);
    graph.outputs.forEach(({ pair }) => pair.forEach(reach));
    for (let gate = graph.size - 1; graph.isGate(gate); gate--) {
      if (isLive[gate]) {
        reach(graph.fanin(gate, 0));
        reach(graph.fanin(gate, 1));
      }
    }
    return isLive;
  }

  private pairsInQuestion(): (readonly [NodeId, NodeId])[] {
    const event = this.step > 0 ? this.moments[this.step - 1].event : null;
    const nodes = ([a, b]: [Literal, Literal]) => [nodeOf(a), nodeOf(b)] as const;
    switch (event?.event) {
      case "obligation_sent":
      case "obligation_ended":
        return this.obligation?.pairs.map(nodes) ?? [];
      case "merged":
        return [[event.node, nodeOf(event.into)]];
      case "refined":
        return [[event.node, nodeOf(event.from)]];
      default:
        return [];
    }
  }
}
