/**
 * Places nodes in the unit square, in about linear time: inputs on the left, outputs on the right,
 * the gold design above the revised one, and what they share between them.
 */

import type { NodeId } from "../../../web/js/events.js";
import { GOLD, type Graph, REVISED, SHARED, nodeOf } from "./graph.js";

export interface Band {
  side: number;
  top: number;
  height: number;
}

export interface Layout {
  /** The nodes that are placed, ascending. */
  nodes: Int32Array;
  /** By node; NaN for one that is not placed. */
  x: Float32Array;
  y: Float32Array;
  /** The least distances between columns, and between the nodes of one. */
  columnGap: number;
  rowGap: number;
  /** Empty unless there are two designs to tell apart. */
  bands: Band[];
  /** Where the bands begin. The columns before them take the whole height. */
  bandsLeft: number;
}

/** A sparse column may spread this many times wider than the densest. */
const SPREAD = 2.5;

const WHOLE: Band = { side: 0, top: 0, height: 1 };

export function layOut(graph: Graph, nodes: Int32Array): Layout {
  const isPlaced = new Uint8Array(graph.size);
  nodes.forEach((node) => (isPlaced[node] = 1));
  const eachFanin = (node: NodeId, visit: (fanin: NodeId) => void): void => {
    for (let index = 0; index < 2 && graph.isGate(node); index++) {
      const fanin = nodeOf(graph.fanin(node, index));
      if (isPlaced[fanin]) {
        visit(fanin);
      }
    }
  };
  const isShared = (node: NodeId): boolean => graph.sides[node] === SHARED;
  const { column, first, last } = assignColumns(graph.size, nodes, eachFanin, isShared);
  const x = new Float32Array(graph.size).fill(NaN);
  const y = new Float32Array(graph.size).fill(NaN);
  const cells = Array.from({ length: last + 1 }, (): NodeId[][] => [[], [], [], []]);
  for (const node of nodes) {
    x[node] = column[node] / last;
    cells[column[node]][column[node] < first ? WHOLE.side : graph.sides[node]].push(node);
  }
  const { bands, rows } = shareHeight(cells);
  const bandOf = (node: NodeId): Band =>
    (column[node] >= first && bands.find(({ side }) => side === graph.sides[node])) || WHOLE;

  const wish = new Float32Array(graph.size);
  const wishOf = (node: NodeId): number => {
    let [sum, count] = [0, 0];
    eachFanin(node, (fanin) => {
      // Places are compared within their bands, so that both designs unfold alike.
      const { top, height } = bandOf(fanin);
      sum += (y[fanin] - top) / height;
      count++;
    });
    return sum / count || 0;
  };
  const outputRanks = new Map(graph.roots.map((root, rank) => [root, rank]));
  let rowGap = 1;
  cells.forEach((cell, at) => {
    for (const band of [WHOLE, ...bands]) {
      const members = cell[band.side];
      if (at === 0 || at === last) {
        // Ports stand evenly, in their own order.
        const rank = (node: NodeId): number => (at === 0 ? node : (outputRanks.get(node) ?? node));
        members.sort((a, b) => rank(a) - rank(b));
        members.forEach((node, index) => (wish[node] = (index + 0.5) / members.length));
      } else {
        members.forEach((node) => (wish[node] = wishOf(node)));
      }
      arrange(members, band, band === WHOLE ? 1 : rows, wish, y);
      rowGap = Math.min(rowGap, band.height / members.length);
    }
  });
  const hasBoth = [GOLD, REVISED].every((wanted) => bands.some(({ side }) => side === wanted));
  return {
    nodes,
    x,
    y,
    columnGap: 1 / last,
    rowGap,
    bands: hasBoth ? bands : [],
    bandsLeft: (first - 0.5) / last,
  };
}

/**
 * A node stands as far right as it is along the longest path through it. Before column `first` are
 * the inputs, and the gates on them that both designs use, such as partial products.
 */
function assignColumns(
  size: number,
  nodes: Int32Array,
  eachFanin: (node: NodeId, visit: (fanin: NodeId) => void) => void,
  isShared: (node: NodeId) => boolean,
): { column: Int32Array; first: number; last: number } {
  const [level, height] = [new Int32Array(size), new Int32Array(size)];
  let last = 1;
  for (const node of nodes) {
    eachFanin(node, (fanin) => (level[node] = Math.max(level[node], level[fanin] + 1)));
    last = Math.max(last, level[node]);
  }
  for (const node of nodes.toReversed()) {
    eachFanin(node, (fanin) => (height[fanin] = Math.max(height[fanin], height[node] + 1)));
  }
  const isCommon = (node: NodeId): boolean =>
    level[node] === 1 && height[node] > 0 && isShared(node);
  const extra = nodes.some(isCommon) ? 1 : 0;
  const along = (node: NodeId): number =>
    Math.floor((last * level[node]) / (level[node] + height[node]));
  const column = level.map((at, node) => (at === 0 || isCommon(node) ? at : extra + along(node)));
  return { column, first: 1 + extra, last: last + extra };
}

function shareHeight(cells: NodeId[][][]): { bands: Band[]; rows: number } {
  const tallest = (side: number): number =>
    cells.reduce((most, cell) => Math.max(most, cell[side].length), 0);
  // A slim design beside a bulky one still gets room to be seen.
  const least = Math.max(tallest(GOLD), tallest(REVISED)) / 2;
  const room = (side: number): number => Math.max(tallest(side), side === SHARED ? 0 : least);
  const sides = [GOLD, SHARED, REVISED].filter((side) => tallest(side) > 0);
  const rows = sides.reduce((sum, side) => sum + room(side), 0);
  const gap = sides.length > 1 ? 0.03 : 0;
  let top = 0;
  const bands = sides.map((side) => {
    const band = { side, top, height: ((1 - gap * (sides.length - 1)) * room(side)) / rows };
    top += band.height + gap;
    return band;
  });
  return { bands, rows };
}

/** Puts the nodes of one column and band near their wishes, in that order and never too close. */
function arrange(cell: NodeId[], band: Band, rows: number, wish: Float32Array, y: Float32Array) {
  cell.sort((a, b) => wish[a] - wish[b] || a - b);
  const gap = Math.min(1 / cell.length, SPREAD / rows / band.height);
  // Neighbours that would overlap pool into a block, which centres on its members' wishes.
  const blocks: { sum: number; count: number }[] = [];
  cell.forEach((node, rank) => {
    const block = { sum: wish[node] - rank * gap, count: 1 };
    for (let top = blocks.at(-1); top && top.sum / top.count > block.sum / block.count;) {
      block.sum += top.sum;
      block.count += top.count;
      blocks.pop();
      top = blocks.at(-1);
    }
    blocks.push(block);
  });
  let rank = 0;
  for (const { sum, count } of blocks) {
    const start = Math.max(gap / 2, Math.min(sum / count, 1 - (cell.length - 0.5) * gap));
    for (const end = rank + count; rank < end; rank++) {
      y[cell[rank]] = band.top + band.height * (start + rank * gap);
    }
  }
}
