/** Placing the parts of a schematic and routing its wires, with ELK's layered algorithm in a worker. */

import Elk, { type ELK, type ElkNode, type LayoutOptions } from "elkjs/lib/elk-api.js";

import { startThread } from "../../../web/js/platform.js";
import { PITCH, type Part, type Pin, type Sheet } from "./parts.js";
import { Plan } from "./plan.js";
import type { Block, Cell } from "./written.js";

const OPTIONS: LayoutOptions = {
  "elk.algorithm": "layered",
  "elk.direction": "RIGHT",
  "elk.edgeRouting": "ORTHOGONAL",
  "elk.separateConnectedComponents": "false",
  "elk.padding": "[top=8,left=8,bottom=8,right=8]",
  "elk.spacing.nodeNode": "8",
  "elk.spacing.edgeNode": "8",
  "elk.spacing.edgeEdge": "9",
  "elk.spacing.portPort": `${PITCH}`,
  "elk.layered.spacing.nodeNodeBetweenLayers": "14",
  "elk.layered.spacing.edgeNodeBetweenLayers": "10",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "9",
  "elk.layered.cycleBreaking.strategy": "DEPTH_FIRST",
};

/** A small sheet can afford the slow ways to straight wires, and keeps the author's order. */
const MOST_POLISHED = 70;
const POLISHED: LayoutOptions = {
  "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX",
  "elk.layered.considerModelOrder.strategy": "NODES_AND_EDGES",
};
const QUICK: LayoutOptions = {
  "elk.layered.thoroughness": "1",
  "elk.layered.crossingMinimization.greedySwitch.type": "OFF",
  "elk.layered.nodePlacement.bk.fixedAlignment": "BALANCED",
};

/** Gold stands above revised, even at the price of a crossing. */
const IN_ORDER: LayoutOptions = {
  "elk.layered.considerModelOrder.strategy": "NODES_AND_EDGES",
  "elk.layered.crossingMinimization.forceNodeModelOrder": "true",
  "elk.layered.crossingMinimization.greedySwitch.type": "OFF",
};

let kernel: { elk: ELK; failure: Promise<never> } | null = null;

/** ELK takes anything that looks like a worker. Ours also starts on a page of another origin. */
function startKernel(): NonNullable<typeof kernel> {
  const { promise: failure, reject } = Promise.withResolvers<never>();
  const worker = {
    onmessage: (_answer: { data: unknown }): void => undefined,
    postMessage: (message: unknown): void => thread.send(message),
  };
  const thread = startThread(new URL("layout-worker.js", import.meta.url), {
    onMessage: (data) => worker.onmessage({ data }),
    onFailure: (reason) => {
      kernel = null;
      thread.end();
      reject(new Error(`the layout failed: ${reason}`));
    },
  });
  const workerFactory = () => worker as unknown as Worker;
  return { elk: new Elk({ algorithms: ["layered"], workerFactory }), failure };
}

function nodeOf(part: Part, id: string, pinId: (pin: Pin) => string): ElkNode {
  const { width, height, inputs, outputs, wire, hasFreePins } = part;
  const layoutOptions: LayoutOptions = {
    "elk.portConstraints": hasFreePins ? "FIXED_SIDE" : "FIXED_POS",
    "elk.portAlignment.default": "CENTER",
  };
  if (wire) {
    layoutOptions["elk.layered.layering.layerConstraint"] = inputs.length
      ? "LAST_SEPARATE"
      : "FIRST_SEPARATE";
    layoutOptions["elk.alignment"] = inputs.length ? "LEFT" : "RIGHT";
  }
  const port = (pin: Pin, x: number, side: string) => ({
    id: pinId(pin),
    x,
    y: pin.y,
    width: 0,
    height: 0,
    layoutOptions: { "elk.port.side": side },
  });
  const ports = [
    ...inputs.map((pin) => port(pin, 0, "WEST")),
    ...outputs.map((pin) => port(pin, width, "EAST")),
  ];
  return { id, width, height, ports, layoutOptions };
}

async function place({ parts, links }: Plan, isMiter: boolean): Promise<Sheet> {
  const pins = parts.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
  const positions = new Map(pins.map((pin, at) => [pin, at]));
  const pinId = (pin: Pin): string => `p${positions.get(pin)}`;
  const graph: ElkNode = {
    id: "sheet",
    layoutOptions: {
      ...OPTIONS,
      ...(parts.length <= MOST_POLISHED ? POLISHED : QUICK),
      ...(isMiter && IN_ORDER),
    },
    children: parts.map((part, at) => nodeOf(part, `n${at}`, pinId)),
    edges: links.map(({ from, to }, at) => ({
      id: `e${at}`,
      sources: [pinId(from)],
      targets: [pinId(to)],
    })),
  };
  kernel ??= startKernel();
  const placed: ElkNode = await Promise.race([kernel.elk.layout(graph), kernel.failure]);
  placed.children?.forEach(({ x, y, ports }, at) => {
    Object.assign(parts[at], { x, y });
    ports?.forEach(({ id, y = 0 }) => (pins[Number(id.slice(1))].y = y));
  });
  placed.edges?.forEach(({ sections = [], junctionPoints = [] }, at) => {
    links[at].points = sections.flatMap((own) => [
      own.startPoint,
      ...(own.bendPoints ?? []),
      own.endPoint,
    ]);
    links[at].junctions = junctionPoints;
  });
  return { width: placed.width ?? 0, height: placed.height ?? 0, parts, links };
}

/** What tells an instance from all others, and stays the same while its circuit is edited. */
export function pathOf(outer: string, block: Block, cell: Cell): string {
  return `${outer}/${cell.name || block.cells.indexOf(cell)}`;
}

/** An open box is laid out first, and is then one large part of the sheet around it. */
export async function layOut(block: Block, open: ReadonlySet<string>, path = ""): Promise<Sheet> {
  const opened = new Map<Cell, Sheet>();
  for (const cell of block.cells) {
    if (cell.inside && open.has(pathOf(path, block, cell))) {
      opened.set(cell, await layOut(cell.inside, open, pathOf(path, block, cell)));
    }
  }
  return place(new Plan(block, path !== "", opened), !block.side);
}
