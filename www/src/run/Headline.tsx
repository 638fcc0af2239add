import type { VNode } from "preact";

import type { Report } from "../../../web/js/report.js";
import { Icon, type IconName } from "../ui/Icon.js";
import { counted, duration, grouped } from "../ui/numbers.js";
import { advise } from "./advice.js";
import type { Run } from "./run.js";

interface Words {
  look: string;
  icon: IconName | null;
  title: string;
  detail: string;
}

function verdictWords(report: Report): Words {
  const { verdict, outputs, reason, counterexample, relation, seconds } = report;
  const time = duration(seconds);
  switch (verdict) {
    case "equivalent": {
      const what = outputs.length === 1 ? "The output" : `All ${grouped(outputs.length)} outputs`;
      const when = relation.length > 0 ? "in every cycle from the start" : "for every input";
      const detail = `${what} proved ${when}, in ${time}.`;
      return { look: verdict, icon: "proved", title: "Equivalent", detail };
    }
    case "not_equivalent": {
      const cycles = counterexample?.trace?.cycles;
      const when = cycles
        ? `in cycle ${grouped(cycles.length)} from the start`
        : "on the input shown";
      const detail = `${counterexample?.output} differs ${when}. Found in ${time}.`;
      return { look: verdict, icon: "different", title: "Not equivalent", detail };
    }
    case "unknown":
      return {
        look: verdict,
        icon: "question",
        title: "Unknown",
        detail: `After ${time}, ${advise(reason ?? "").text}.`,
      };
  }
}

function wordsFor(run: Run): Words {
  const outcome = run.outcome.value;
  switch (outcome?.kind) {
    case undefined: {
      const [time, graph] = [duration(run.seconds.value), run.graph.value];
      const detail = graph
        ? `${grouped(run.counts.outputsProved)} of ${counted(graph.outputs.length, "output")} proved, ${counted(run.counts.merged, "node")} merged, ${time}`
        : "One moment.";
      return { look: "running", icon: null, title: `${run.stage.value}…`, detail };
    }
    case "report":
      return verdictWords(outcome.report);
    case "cancelled":
      return { look: "", icon: "close", title: "Cancelled", detail: "There is no verdict." };
    case "refused": {
      const detail = `error: ${advise(outcome.error.message).text}`;
      return { look: "failed", icon: "warning", title: "Cannot check this", detail };
    }
    case "crashed": {
      const detail = `${outcome.message}\nThe next check starts it afresh.`;
      return { look: "failed", icon: "warning", title: "The prover stopped", detail };
    }
  }
}

/** How a run stands, or how it ended. */
export function Headline({ run, isBrief = false }: { run: Run; isBrief?: boolean }): VNode {
  return <Heading {...wordsFor(run)} isBrief={isBrief} />;
}

export function Heading({
  look,
  icon,
  title,
  detail,
  isBrief,
}: Words & { isBrief?: boolean }): VNode {
  return (
    <div class={`headline ${look} ${isBrief ? "brief" : ""}`}>
      <span class="badge">{icon ? <Icon name={icon} /> : <i class="spinner" />}</span>
      <div>
        <h2 aria-live="polite">{title}</h2>
        {!isBrief && (look === "failed" ? <pre role="alert">{detail}</pre> : <p>{detail}</p>)}
      </div>
    </div>
  );
}
