import type { VNode } from "preact";

import type { Diagram } from "./diagram.js";

interface Props {
  diagram: Diagram;
  order: number[];
  names: string[];
  label: string;
  /** The ids of a path to mark. */
  trail?: number[];
}

const WIDTH = 360;
/** Up to this many decisions are drawn large, each with its input's name. */
const MOST_NAMED = 12;

export function DiagramView({ diagram, order, names, label, trail = [] }: Props): VNode {
  const { nodes } = diagram;
  const isNamed = nodes.length <= MOST_NAMED;
  const [width, height] = [isNamed ? WIDTH : 2 * WIDTH, 340];
  const rowY = (row: number): number => 22 + (row * (height - 48)) / order.length;
  const places = new Map<number, { x: number; y: number }>();
  const at = (id: number) => places.get(id) ?? { x: 0, y: 0 };
  const pull = (id: number): number => {
    const parents = nodes.filter(({ low, high }) => low === id || high === id);
    return (
      parents.reduce((sum, node) => sum + at(node.id).x + (node.high === id ? 1 : -1), 0) /
      (parents.length || 1)
    );
  };
  const rows = order.map((input) =>
    nodes.filter((node) => node.input === input).map(({ id }) => id),
  );
  [...rows, [0, 1]].forEach((ids, row) => {
    const gap = Math.min(110, (width - 90) / ids.length);
    const sorted = row < order.length ? ids.toSorted((a, b) => pull(a) - pull(b)) : ids;
    sorted.forEach((id, rank) =>
      places.set(id, { x: width / 2 + 24 + gap * (rank - (ids.length - 1) / 2), y: rowY(row) }),
    );
  });
  const edge = (from: number, to: number, isHigh: boolean): VNode => {
    const [a, b] = [at(from), at(to)];
    // An edge that skips rows bows out, so as not to run through the decisions between.
    const skipped = Math.round((b.y - a.y) / (rowY(1) - rowY(0))) - 1;
    const bow = (isHigh ? 1 : -1) * Math.min(skipped, 2) * 42;
    const isTaken = trail.includes(from) && trail[trail.indexOf(from) + 1] === to;
    return (
      <path
        class={`wire ${isHigh ? "" : "dashed"} ${isTaken ? "trail" : ""}`}
        d={`M${a.x} ${a.y}Q${(a.x + b.x) / 2 + bow} ${(a.y + b.y) / 2} ${b.x} ${b.y}`}
      />
    );
  };
  return (
    <svg class="figure decisions" viewBox={`0 0 ${width} ${height}`} role="img" aria-label={label}>
      {order.map((input, row) => (
        <text key={input} class="label" x={12} y={rowY(row)}>
          {names[input]}
        </text>
      ))}
      {nodes.map(({ id, low, high }) => [edge(id, low, false), edge(id, high, true)])}
      {nodes.map(({ id, input }) => (
        <g key={id} transform={`translate(${at(id).x} ${at(id).y})`}>
          <circle
            class={isNamed ? "leaf" : undefined}
            r={isNamed ? 16 : nodes.length > 40 ? 4 : 7}
          />
          {isNamed && <text text-anchor="middle">{names[input]}</text>}
        </g>
      ))}
      {[0, 1].map((id) => (
        <g key={id} transform={`translate(${at(id).x} ${at(id).y})`}>
          <rect
            class={trail.includes(id) ? "leaf trail" : "leaf"}
            x={-12}
            y={-12}
            width={24}
            height={24}
            rx={3}
          />
          <text text-anchor="middle">{id}</text>
        </g>
      ))}
    </svg>
  );
}
