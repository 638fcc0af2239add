import type { VNode } from "preact";
import { useState } from "preact/hooks";

import type { NodeId } from "../../../web/js/events.js";
import { DEFAULT_RECIPE } from "../run/problem.js";
import { Transport, usePlayhead } from "../ui/Transport.js";
import { Choice } from "../ui/controls.js";
import { counted } from "../ui/numbers.js";
import { DiagramView } from "./DiagramView.js";
import { Absent, Caption, Exhibit, Growth, WidthSlider } from "./Exhibit.js";
import type { Diagram } from "./diagram.js";
import { type Traced, useTrace } from "./useTrace.js";

interface Trace {
  order: number[];
  steps: { node: NodeId; liveNodes: number; diagram: Diagram | null }[];
}

const OPERATIONS = { multiplier: "a × b", adder: "a + b" };

/** The BDD engine's diagram of each gate in turn. */
export function GrowingDiagram(): VNode {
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
    <Exhibit controls={controls}>
      {typeof traced === "object" && traced ? <Building {...traced} /> : <Absent why={traced} />}
    </Exhibit>
  );
}

function Building({ graph, trace }: Traced<Trace>): VNode {
  const playhead = usePlayhead(trace, trace.steps.length - 1);
  const { node, liveNodes, diagram: own } = trace.steps[playhead.step];
  // The engine's diagram is of the node, and the gate's name may be that of its complement.
  const named = (id: number): number => (id < 2 ? id ^ Number(graph.isInverted(node)) : id);
  const diagram = own && {
    root: named(own.root),
    nodes: own.nodes.map((one) => ({ ...one, low: named(one.low), high: named(one.high) })),
  };
  return (
    <>
      <Caption title={`${graph.name(node)} = ${graph.formula(node)}`}>
        {diagram ? `Its diagram has ${counted(diagram.nodes.length, "decision")}. ` : ""}
        Here ∧, ⊕ and ¬ are AND, XOR and NOT, and inner gates have numbers.
      </Caption>
      {diagram ? (
        <DiagramView
          label="The gate's decision diagram"
          diagram={diagram}
          order={trace.order}
          names={graph.inputs}
        />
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
