/** How each node of a drawing looks, apart from where it is. */

import type { NodeId } from "../../../web/js/events.js";
import { type Graph, nodeOf, wordOf } from "./graph.js";

/** The theme's colours for nodes, by the names of their custom properties. */
const NAMED = ["node", "ghost", "good", "bad", "high", "surface"] as const;
const CLASS_COLOURS = 10;

export const INKS: readonly string[] = [
  ...NAMED,
  ...Array.from({ length: CLASS_COLOURS }, (_, index) => `class-${index}`),
];

export const ink = (name: (typeof NAMED)[number]): number => NAMED.indexOf(name);

/** Classes take the colours in turn, so that neighbours differ. */
export const classInk = (rank: number): number => NAMED.length + (rank % CLASS_COLOURS);

export interface Scene {
  /** For each node, its position in `INKS`. */
  inks: Uint8Array;
  /** For each node, the literal that its readers are wired to, if nodes have merged. */
  wiring?: Int32Array;
  /** For each node, its value in the lowest bit, if an input is applied. */
  values?: Int32Array;
  /** Nodes to ring. */
  focus?: readonly NodeId[];
  /** Pairs of nodes to join by a dashed line. */
  links?: readonly (readonly [NodeId, NodeId])[];
  /** Nodes that have just merged, each with the node that it slides into. */
  moves?: readonly (readonly [NodeId, NodeId])[];
}

export function plainScene(graph: Graph): Scene {
  return { inks: new Uint8Array(graph.size) };
}

/** The circuit under one input, with the outputs that differ marked. */
export function assignmentScene(graph: Graph, assignment: readonly boolean[]): Scene {
  const values = graph.simulate(assignment.map((value) => -Number(value)));
  const inks = Uint8Array.from(values, (_, node) =>
    ink(wordOf(graph.shown(node), values) ? "high" : "node"),
  );
  const differing = [...graph.compared, ...graph.outputs.map(({ pair }) => pair)]
    .filter(([gold, revised]) => wordOf(gold, values) !== wordOf(revised, values))
    .map(([gold, revised]) => [nodeOf(gold), nodeOf(revised)] as const);
  differing.flat().forEach((node) => (inks[node] = ink("bad")));
  return { inks, values, focus: differing.flat(), links: differing };
}
