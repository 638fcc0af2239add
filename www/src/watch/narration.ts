/** Each event of a run, in words. */

import type { ProofEvent } from "../../../web/js/events.js";
import type { Report } from "../../../web/js/report.js";
import type { Graph } from "../circuit/graph.js";
import { engineLabel } from "../ui/engines.js";
import { counted } from "../ui/numbers.js";

export interface Line {
  title: string;
  detail: string;
}

/** Whether the designs were followed from their start, because the registers did not settle it. */
export function isFromStart(
  { verdict, relation, counterexample }: Report,
  hasDiffered: boolean,
): boolean {
  const isOverruled = hasDiffered && verdict !== "not_equivalent";
  return relation.length > 0 || Boolean(counterexample?.trace) || isOverruled;
}

/** The end of such a run. No event tells of it, since the drawing is of one cycle. */
export function conclude({ verdict, counterexample, reason }: Report): Line {
  switch (verdict) {
    case "equivalent":
      return {
        title: "The registers are related",
        detail:
          "The relation holds at the start, each cycle keeps it, and under it the outputs agree. The drawing is of one cycle, and does not show this.",
      };
    case "not_equivalent":
      return {
        title: `${counterexample?.output} differs in cycle ${counterexample?.trace?.cycles.length}`,
        detail:
          "The drawing is of one cycle, and cannot show the run. The Check view has its table.",
      };
    case "unknown":
      return { title: "There is no verdict", detail: `In the end, ${reason}.` };
  }
}

/** A difference at the registers that the run went on from. */
export const DOUBTFUL: Line = {
  title: "They differ in some state",
  detail: "The designs may never reach it, so this is no verdict.",
};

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
      if (event.pairs.length === 0) {
        return {
          title: "A part of the induction goes to the engines",
          detail: `Its ${counted(event.gates, "gate")} relate the registers, and are not in the drawing.`,
        };
      }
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
        title: `${graph.name(event.node)} ${event.into < 2 ? "is always" : "merges into"} ${graph.literalName(event.into ^ Number(graph.isInverted(event.node)))}`,
        detail:
          event.by === "structure"
            ? "That follows from the earlier merges."
            : `${engineLabel(event.by)} proved it for every input.`,
      };
    case "refined":
      return {
        title: `${graph.name(event.node)} is not ${graph.literalName(event.from ^ Number(graph.isInverted(event.node)))}`,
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
