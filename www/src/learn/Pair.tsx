import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { Headline } from "../run/Headline.js";
import { textFile } from "../run/problem.js";
import { Run } from "../run/run.js";
import { Workbench } from "../schematic/Workbench.js";
import { useWritten } from "../schematic/reading.js";
import { Absent } from "./Exhibit.js";

/** Two circuits to try by hand, and the prover to ask about them. */
export function Pair(props: { gold: string; revised: string }): VNode {
  const [gold, revised] = [useWritten(props.gold, "gold"), useWritten(props.revised, "revised")];
  const [run, setRun] = useState<Run | null>(null);
  useEffect(() => setRun(null), [props.gold, props.revised]);
  useEffect(() => () => run?.cancel(), [run]);
  if (!gold || !revised || typeof gold === "string" || typeof revised === "string") {
    return <Absent why={[gold, revised].find((own) => typeof own === "string") ?? null} />;
  }
  const outcome = run?.outcome.value;
  const files = {
    gold: [textFile("gold", props.gold)],
    revised: [textFile("revised", props.revised)],
  };
  return (
    <>
      <Workbench
        {...{ gold, revised }}
        counterexample={outcome?.kind === "report" ? outcome.report.counterexample : null}
      />
      <footer class="asking">
        <button type="button" onClick={() => setRun(new Run(() => files))}>
          Ask the prover
        </button>
        {run && <Headline run={run} />}
      </footer>
    </>
  );
}
