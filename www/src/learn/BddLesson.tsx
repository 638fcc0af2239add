import type { VNode } from "preact";
import { useState } from "preact/hooks";

import type { NodeId } from "../../../web/js/events.js";
import { DEFAULT_RECIPE } from "../run/problem.js";
import { Transport, usePlayhead } from "../ui/Transport.js";
import { Choice } from "../ui/controls.js";
import { counted } from "../ui/numbers.js";
import { Absent, Caption, Exhibit, Growth, WidthSlider } from "./Exhibit.js";
import { type Traced, useTrace } from "./useTrace.js";

/** The ids 0 and 1 are false and true. */
interface Diagram {
  root: number;
  nodes: { id: number; input: number; low: number; high: number }[];
}

interface Trace {
  order: number[];
  steps: { node: NodeId; liveNodes: number; diagram: Diagram | null }[];
}

const OPERATIONS = { multiplier: "a × b", adder: "a + b" };

export function BddLesson(): VNode {
  const [operation, setOperation] = useState<keyof typeof OPERATIONS>("multiplier");
  const [width, setWidth] = useState(3);
  const traced = useTrace<Trace>("bdd", { ...DEFAULT_RECIPE, operation, width });
  const controls = (
    <>
      <Choice label="Function" choices={OPERATIONS} value={operation} onChange={setOperation} />
      <WidthSlider min={2} max={7} value={width} onChange={setWidth} />
    </>
  );
  return (
    <>
      <p>
        A <dfn>binary decision diagram</dfn> asks about one input after another, and shares every
        repeated question. For a fixed order of inputs each function has exactly one diagram. So the
        engine builds one for each gate, and two outputs are equal if they end up with the same.
      </p>
      <Exhibit controls={controls}>
        {typeof traced === "object" && traced ? <Building {...traced} /> : <Absent why={traced} />}
      </Exhibit>
      <p>
        Watch the peak as you widen the operands. An adder's diagrams gain a few nodes with each
        bit. A multiplier's grow by a factor, whatever the order of the inputs, and soon fill any
        memory.
      </p>
    </>
  );
}

function Building({ graph, trace }: Traced<Trace>): VNode {
  const sizes = trace.steps.map(({ diagram }) => diagram?.nodes.length ?? 0);
  const largest = sizes.indexOf(Math.max(...sizes.filter((size) => size <= 40)));
  const playhead = usePlayhead(trace, trace.steps.length - 1, largest);
  const { node, liveNodes, diagram } = trace.steps[playhead.step];
  const port = graph.port(node);
  return (
    <>
      <Caption
        title={`${graph.name(node)} = ${graph.formula(node)}${port ? `, which drives ${port}` : ""}`}
      >
        {diagram ? `Its diagram has ${counted(diagram.nodes.length, "decision")}. ` : ""}
        Follow a solid line where the input is 1, and a dashed one where it is 0.
      </Caption>
      {diagram ? (
        <Drawing diagram={diagram} order={trace.order} names={graph.inputs} />
      ) : (
        <Absent why="This diagram has grown too large to draw." />
      )}
      <footer>
        <Growth
          label={`${counted(liveNodes, "node")} in memory`}
          sizes={trace.steps.map(({ liveNodes }) => liveNodes)}
          playhead={playhead}
        />
        <Transport playhead={playhead} />
      </footer>
    </>
  );
}

const HEIGHT = 340;
const LABEL_PERCENT = 12;

function Drawing(props: { diagram: Diagram; order: number[]; names: string[] }): VNode {
  const { diagram, order, names } = props;
  const rowY = (row: number): number => 22 + (row * (HEIGHT - 48)) / order.length;
  const rows = order.map((input) => diagram.nodes.filter((node) => node.input === input));
  const places = new Map<number, { x: number; y: number }>();
  const parents = (id: number) =>
    diagram.nodes.filter(({ low, high }) => low === id || high === id);
  const pull = (id: number): number => {
    const xs = parents(id).map(
      (node) => (places.get(node.id)?.x ?? 0) + (node.high === id ? 1 : -1),
    );
    return xs.reduce((sum, x) => sum + x, 0) / (xs.length || 1);
  };
  [...rows.map((row) => row.map(({ id }) => id)), [0, 1]].forEach((ids, row) => {
    const gap = Math.min(14, (96 - LABEL_PERCENT) / ids.length);
    const sorted = row < order.length ? ids.toSorted((a, b) => pull(a) - pull(b)) : ids;
    sorted.forEach((id, rank) => {
      places.set(id, {
        x: 48 + LABEL_PERCENT / 2 + gap * (rank - (ids.length - 1) / 2),
        y: rowY(row),
      });
    });
  });
  const at = (id: number) => ({ x: `${places.get(id)?.x ?? 0}%`, y: places.get(id)?.y ?? 0 });
  const edge = (from: number, to: number, look: string): VNode => (
    <line class={look} x1={at(from).x} y1={at(from).y} x2={at(to).x} y2={at(to).y} />
  );
  return (
    <svg class="figure" height={HEIGHT} role="img" aria-label="The gate's decision diagram">
      {order.map((input, row) => (
        <text key={input} class="label" x={18} y={rowY(row)}>
          {names[input]}
        </text>
      ))}
      {diagram.nodes.map(({ id, low, high }) => [
        edge(id, low, "wire dashed"),
        edge(id, high, "wire"),
      ])}
      {diagram.nodes.map(({ id }) => (
        <circle key={id} cx={at(id).x} cy={at(id).y} r={diagram.nodes.length > 40 ? 4 : 7} />
      ))}
      {[0, 1].map((id) => (
        <svg key={id} x={at(id).x} y={at(id).y} overflow="visible">
          <rect class="leaf" x={-12} y={-12} width={24} height={24} rx={5} />
          <text text-anchor="middle">{id}</text>
        </svg>
      ))}
    </svg>
  );
}
