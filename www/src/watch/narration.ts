/** Each event of a run, in words. */

import type { ProofEvent } from "../../../web/js/events.js";
import type { Graph } from "../circuit/graph.js";
import { engineLabel } from "../ui/engines.js";
import { counted } from "../ui/numbers.js";

export interface Line {
  title: string;
  detail: string;
}

export function narrate(graph: Graph, event: ProofEvent | undefined): Line {
  switch (event?.event) {
    case undefined:
      return {
        title: "The miter",
        detail: `${counted(graph.gates, "gate")} over ${counted(graph.inputs.length, "input")}. Press play to see the proof.`,
      };
    case "classes_formed":
      return {
        title: `Simulation finds ${counted(event.classes.length, "class", "classes")}`,
        detail: "Nodes of one colour agreed on every pattern tried. They may be equal.",
      };
    case "round_started":
      return {
        title: `Round ${event.round} begins`,
        detail: `${counted(event.candidates, "candidate pair")} among ${counted(event.gates, "gate")}.`,
      };
    case "obligation_sent":
      return {
        title: `${counted(event.pairs.length, "pair goes", "pairs go")} to the engines`,
        detail: `The cone has ${counted(event.gates, "gate")} and ${counted(event.inputs, "input")}.`,
      };
    case "obligation_ended":
      return event.winner === null
        ? { title: "The budget runs out", detail: "These pairs wait for a later attempt." }
        : {
            title: `${engineLabel(event.winner)} wins`,
            detail: `${counted(event.proved, "pair")} proved, ${event.refuted || "none"} refuted.`,
          };
    case "merged":
      return {
        title: `${graph.name(event.node)} ${event.into < 2 ? "is always" : "merges into"} ${graph.literalName(event.into)}`,
        detail:
          event.by === "structure"
            ? "That follows from the earlier merges."
            : `${engineLabel(event.by)} proved it for every input.`,
      };
    case "refined":
      return {
        title: `${graph.name(event.node)} is not ${graph.literalName(event.from)}`,
        detail: "An input that simulation had missed tells them apart.",
      };
    case "output_proved":
      return {
        title: `${graph.outputs[event.output].name} is proved`,
        detail: "Both sides of this output are now one node.",
      };
    case "counterexample":
      return {
        title: `${graph.outputs[event.output].name} differs`,
        detail: "The drawing shows the input that does it. Wires that carry 1 are lit.",
      };
  }
}
