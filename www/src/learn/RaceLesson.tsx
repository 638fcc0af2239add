import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import type { EngineName } from "../../../web/js/options.js";
import { DEFAULT_RECIPE, type Recipe, generate } from "../run/problem.js";
import { Run } from "../run/run.js";
import { Workbench } from "../schematic/Workbench.js";
import { useWritten } from "../schematic/reading.js";
import { Choice } from "../ui/controls.js";
import { engineColour, engineLabel } from "../ui/engines.js";
import { duration } from "../ui/numbers.js";
import { Absent, Exhibit, WidthSlider } from "./Exhibit.js";
import { Question } from "./Question.js";

const MULTIPLIER = `module multiplier(input [1:0] a, b, output [3:0] p);
  wire left = a[1] & b[0], right = a[0] & b[1], top = a[1] & b[1], carry = left & right;
  assign p = {top & carry, top ^ carry, left ^ right, a[0] & b[0]};
endmodule`;

const OPERATIONS = { multiplier: "a × b", adder: "a + b" };
const RUNNERS: EngineName[] = ["sat", "bdd", "es", "algebra"];
const LIMIT = 2;

/** The engines take turns, so that each has the processor to itself. */
function useRace(recipe: Recipe, attempt: number): Run[] {
  const [runs, setRuns] = useState<Run[]>([]);
  useEffect(() => {
    const started: Run[] = [];
    const race = async (): Promise<void> => {
      for (const engine of RUNNERS) {
        const settings = { engines: [engine], timeout: LIMIT, noSweep: true };
        const run = new Run((signal) => generate(recipe, signal), settings);
        started.push(run);
        setRuns([...started]);
        if ((await run.ended).kind === "cancelled") {
          return;
        }
      }
    };
    if (attempt > 0) {
      void race();
    }
    return () => started.at(-1)?.cancel();
  }, [JSON.stringify(recipe), attempt]);
  return runs;
}

function provedIn(run: Run | undefined): number {
  const outcome = run?.outcome.value;
  const isProved = outcome?.kind === "report" && outcome.report.verdict === "equivalent";
  return isProved ? outcome.report.seconds : Infinity;
}

function result(run: Run | undefined): string {
  if (!run || run.isRunning) {
    return run ? "running" : "waiting";
  }
  if (provedIn(run) < Infinity) {
    return duration(provedIn(run));
  }
  const hasReport = run.outcome.value?.kind === "report";
  return !hasReport ? "failed" : run.seconds.value < LIMIT ? "gave up" : `over ${LIMIT} s`;
}

export function RaceLesson(): VNode {
  const [operation, setOperation] = useState<keyof typeof OPERATIONS>("multiplier");
  const [width, setWidth] = useState(7);
  const [attempt, setAttempt] = useState(0);
  const runs = useRace({ ...DEFAULT_RECIPE, operation, width }, attempt);
  const small = useWritten(MULTIPLIER);
  const best = Math.min(...runs.map(provedIn));
  const controls = (
    <>
      <Choice label="Function" choices={OPERATIONS} value={operation} onChange={setOperation} />
      <WidthSlider min={3} max={32} value={width} onChange={setWidth} />
      <button type="button" onClick={() => setAttempt(attempt + 1)}>
        {attempt > 0 ? "Race again" : "Start the race"}
      </button>
    </>
  );
  return (
    <>
      <p>
        This circuit multiplies two 2-bit numbers as on paper: AND gates multiply single bits, and
        adders sum the results. Set both inputs to 3. Any engine proves such a circuit at once, but
        the gates grow with the square of the <dfn>width</dfn>, the number of bits in each input.
      </p>
      <Exhibit>
        {typeof small === "object" && small ? (
          <Workbench gold={small} revised={null} />
        ) : (
          <Absent why={small} />
        )}
      </Exhibit>
      <p>
        In this race each engine gets the same miter of two wider circuits, with no sweeping and{" "}
        {LIMIT} seconds, on your own computer. Try multipliers of 6, 12 and 24 bits, and then a wide
        adder.
      </p>
      <Exhibit controls={controls}>
        <div class="race">
          {RUNNERS.map((engine, lane) => {
            const run = runs.at(lane);
            const seconds = Math.min(LIMIT, Math.max(1.1e-4, run?.seconds.value ?? 0));
            const share = Math.log(seconds / 1e-4) / Math.log(LIMIT / 1e-4);
            const look = provedIn(run) === Infinity ? "open" : provedIn(run) === best ? "best" : "";
            return (
              <div key={engine} class={look}>
                <span>{engineLabel(engine)}</span>
                <div>
                  <i style={{ width: `${100 * share}%`, background: engineColour(engine) }} />
                </div>
                <output>{result(run)}</output>
              </div>
            );
          })}
          <p class="note">
            Shorter is faster. The scale is logarithmic, from 0.1&nbsp;ms to {LIMIT}&nbsp;s.
          </p>
        </div>
      </Exhibit>
      <p>
        No engine wins them all. So for each hard part of a miter, FastLEC forecasts every engine's
        time, shares the threads accordingly, and lets the first answer cancel the rest. The{" "}
        <a href="#watch">Watch</a> view shows those forecasts for any check that you run.
      </p>
      <Question
        right={2}
        answers={[
          ["Simulation", "48 inputs make some 280 million million rows."],
          ["BDD", "A multiplier's diagram is huge in every order."],
          ["Algebra", "Its terms cancel adder by adder, so its work grows only with the gates."],
        ]}
      >
        Which engine would you back to prove two 24-bit multipliers equivalent? The race can tell
        you.
      </Question>
    </>
  );
}
