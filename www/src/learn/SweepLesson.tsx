import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";

import type { NodeId } from "../../../web/js/events.js";
import { CircuitView } from "../circuit/CircuitView.js";
import type { Graph } from "../circuit/graph.js";
import { classInk, plainScene } from "../circuit/scene.js";
import { useRun } from "../run/useRun.js";
import { Slider } from "../ui/controls.js";
import { counted } from "../ui/numbers.js";
import { Player } from "../watch/Player.js";
import { Absent, Caption, Exhibit } from "./Exhibit.js";

const ADDERS = { operation: "adder", width: 6, gold: "ripple", revised: "condsum", bug: false };
const MOST_DOUBLINGS = 10;

/** The nodes that agree, or always disagree, on the first `count` of some patterns. */
function findClasses(graph: Graph, responses: Int32Array[], count: number): NodeId[][] {
  const classes = new Map<string, NodeId[]>();
  const mask = count < 32 ? (1 << count) - 1 : -1;
  const used = responses.slice(0, Math.ceil(count / 32));
  for (const node of graph.cone(graph.roots)) {
    const phase = -(used[0][node] & 1);
    const signature = used.map((words) => (words[node] ^ phase) & mask).join();
    classes.set(signature, [...(classes.get(signature) ?? []), node]);
  }
  return [...classes.values()].filter((members) => members.length > 1);
}

function Classes({ graph, patterns }: { graph: Graph; patterns: number }): VNode {
  const responses = useMemo(() => {
    const randomWords = () => [...crypto.getRandomValues(new Int32Array(graph.inputs.length))];
    return Array.from({ length: 2 ** MOST_DOUBLINGS / 32 }, () => graph.simulate(randomWords()));
  }, [graph]);
  const classes = findClasses(graph, responses, patterns);
  const scene = plainScene(graph);
  classes.forEach((members, rank) =>
    members.forEach((node) => (scene.inks[node] = classInk(rank))),
  );
  const pairs = classes.flat().length - classes.length;
  return (
    <>
      <Caption
        title={`${counted(pairs, "candidate pair")} in ${counted(classes.length, "class", "classes")}`}
      >
        Nodes of one class share a colour. Grey nodes already differ from all others.
      </Caption>
      <CircuitView graph={graph} scene={scene} />
    </>
  );
}

export function SweepLesson(): VNode {
  const [doublings, setDoublings] = useState(2);
  const run = useRun(ADDERS);
  const graph = run?.graph.value;
  const slider = (
    <Slider
      label="Random patterns"
      text={String(2 ** doublings)}
      min={0}
      max={MOST_DOUBLINGS}
      value={doublings}
      onChange={setDoublings}
    />
  );
  return (
    <>
      <p>
        Two versions of a design usually share more than their outputs. Random inputs find what they
        share: nodes that agree on every pattern, or disagree on every one, fall into a{" "}
        <dfn>class</dfn>. Add patterns and watch the chance likenesses fall away.
      </p>
      <Exhibit controls={slider}>
        {graph ? <Classes graph={graph} patterns={2 ** doublings} /> : <Absent why={run} />}
      </Exhibit>
      <p>
        A class is only a guess. <dfn>Sweeping</dfn> proves the guesses one by one, from the inputs
        up, and merges each proved pair into one node. Every merge makes the next proof smaller,
        until both sides of each output are the same node.
      </p>
      <section class="card" aria-label="The sweep">
        {run && graph ? <Player run={run} graph={graph} isCompact /> : <Absent why={run} />}
      </section>
    </>
  );
}
