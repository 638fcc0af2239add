import type { VNode } from "preact";

import type { NodeId } from "../../../web/js/events.js";
import { type Graph, nodeOf } from "../circuit/graph.js";
import { engineLabel } from "../ui/engines.js";
import type { Replay } from "./replay.js";

interface Props {
  graph: Graph;
  replay: Replay;
  node: NodeId | null;
  onSelect: (node: NodeId) => void;
  onCone: (roots: NodeId[]) => void;
}

const MOST_LISTED = 8;

/** What is known of the chosen node, and a way to choose one without a pointer. */
export function Inspector({ graph, replay, node, onSelect, onCone }: Props): VNode {
  const find = (field: HTMLInputElement): void => {
    const nodes = graph.find(field.value.trim());
    field.setCustomValidity(
      nodes.length > 0 ? "" : "The proof has no port, wire or node of this name.",
    );
    if (field.reportValidity()) {
      onSelect(nodes[0]);
      onCone(nodes);
    }
  };
  return (
    <section aria-label="Node">
      <h3>Node</h3>
      {node !== null && <Facts {...{ graph, replay, node, onSelect, onCone }} />}
      <input
        type="search"
        aria-label="Show the cone of a port, wire or node"
        placeholder={`Click one, or type ${graph.outputs.at(-1)?.name ?? "n1"}`}
        onInput={(event) => event.currentTarget.setCustomValidity("")}
        onKeyDown={(event) => event.key === "Enter" && find(event.currentTarget)}
      />
    </section>
  );
}

function Facts({ graph, replay, node, onSelect, onCone }: Props & { node: NodeId }): VNode {
  const [by, port] = [replay.mergedBy.get(node), graph.port(node)];
  const others = by ? [nodeOf(replay.wiring[node])] : replay.classmates(node);
  const listed = others.slice(0, MOST_LISTED);
  return (
    <>
      <p class="formula">
        {graph.name(node)}
        {graph.isGate(node) && ` = ${graph.formula(node)}`}
      </p>
      <p class="note">
        {port !== undefined && (graph.isGate(node) ? `It drives ${port}. ` : "An input. ")}
        {by && `${engineLabel(by)} merged it into `}
        {!by && (others.length > 0 ? "So far it looks equal to " : "No open pair has it.")}
        {listed.map((other) => (
          <button key={other} type="button" class="link" onClick={() => onSelect(other)}>
            {graph.name(other)}
          </button>
        ))}
        {others.length > listed.length && `and ${others.length - listed.length} more`}
      </p>
      {graph.isGate(node) && (
        <button type="button" onClick={() => onCone([node, ...others.slice(0, 1)])}>
          Show its cone
        </button>
      )}
    </>
  );
}
