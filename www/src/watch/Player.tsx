import type { VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";

import type { NodeId } from "../../../web/js/events.js";
import { CircuitView } from "../circuit/CircuitView.js";
import type { Graph } from "../circuit/graph.js";
import { MOST_WIRED } from "../circuit/painter.js";
import { assignmentScene } from "../circuit/scene.js";
import type { Run } from "../run/run.js";
import { Transport, usePlayhead } from "../ui/Transport.js";
import { Swatch } from "../ui/controls.js";
import { counted, grouped } from "../ui/numbers.js";
import { usePageKeys } from "../ui/usePageKeys.js";
import { Forecasts } from "./Forecasts.js";
import { Inspector } from "./Inspector.js";
import { Timeline } from "./Timeline.js";
import { DOUBTFUL, conclude, isFromStart, narrate } from "./narration.js";
import { Replay } from "./replay.js";

interface Props {
  run: Run;
  graph: Graph;
  /** Leaves out the side panel, for a player inside other matter. */
  isCompact?: boolean;
}

/** Above this many nodes, laying out all of them would stall the page. */
const MOST_DRAWN = 150_000;
const MOST_IN_CONE = 500;

/** A run, replayed on its miter. */
export function Player({ run, graph, isCompact = false }: Props): VNode {
  const { moments } = run;
  const isHuge = graph.size > MOST_DRAWN;
  // A live run is followed, unless each of its frames would take long to make.
  const [start] = useState(run.isRunning && !isHuge ? Infinity : 0);
  const playhead = usePlayhead(run, run.steps.value, start);
  const { step } = playhead;
  const [selected, setSelected] = useState<NodeId | null>(null);
  const [roots, setRoots] = useState<NodeId[] | null>(isHuge ? graph.roots.slice(0, 2) : null);
  const cone = useMemo(() => (roots ? graph.cone(roots, MOST_IN_CONE) : undefined), [graph, roots]);

  const shown = useRef(step);
  const outcome = run.outcome.value;
  const report = outcome?.kind === "report" ? outcome.report : null;
  const isSettled = report !== null && report.verdict !== "unknown" && step >= moments.length;
  const replay = useMemo(
    () => new Replay(graph, moments, step, isSettled),
    [graph, moments, step, isSettled],
  );
  const fromStart = useMemo(() => {
    const hasDiffered = moments.some(({ event }) => event.event === "counterexample");
    return report && isFromStart(report, hasDiffered) ? report : null;
  }, [report]);
  // A difference at the registers is not the answer if the designs were then followed from the start.
  const refutation = fromStart ? null : replay.refutation;
  const scene = useMemo(() => {
    const since = shown.current;
    shown.current = step;
    return refutation ? assignmentScene(graph, refutation.assignment) : replay.scene(since);
  }, [replay, refutation]);
  const event = refutation ?? moments[step - 1]?.event;
  let line = fromStart && event?.event === "counterexample" ? DOUBTFUL : narrate(graph, event);
  let proved = `${grouped(replay.provedOutputs.size)}/${grouped(graph.outputs.length)}`;
  if (fromStart && step >= moments.length) {
    const { outputs } = fromStart;
    line = conclude(fromStart);
    proved = `${grouped(outputs.filter(({ status }) => status === "proved").length)}/${grouped(outputs.length)}`;
  }

  const onKeyDown = (event: KeyboardEvent): void => {
    const actions: Record<string, (() => void) | undefined> = {
      " ": event.target instanceof HTMLButtonElement ? undefined : playhead.toggle,
      ",": () => playhead.seek(step - 1),
      ".": () => playhead.seek(step + 1),
    };
    const isTyping = event.target instanceof HTMLInputElement && event.target.type !== "range";
    const action = isTyping ? undefined : actions[event.key];
    if (action) {
      event.preventDefault();
      action();
    }
  };
  usePageKeys(!isCompact, onKeyDown);
  const narration = (
    <div class="narration" aria-live={playhead.isPlaying || run.isRunning ? "off" : "polite"}>
      <h2>{line.title}</h2>
      <p>{line.detail}</p>
    </div>
  );

  return (
    <div class={isCompact ? "player compact" : "player"} onKeyDown={onKeyDown}>
      {isCompact && narration}
      <CircuitView
        {...{ graph, scene, selected }}
        nodes={cone}
        onSelect={isCompact ? undefined : setSelected}
        ownsScrolling={!isCompact}
      >
        {roots && cone ? (
          <div class="banner">
            {cone.length < MOST_IN_CONE ? "The cone" : `The ${MOST_IN_CONE} nearest nodes`} of{" "}
            {roots
              .slice(0, 2)
              .map((root) => graph.name(root))
              .join(" and ")}
            {roots.length > 2 && `, and ${roots.length - 2} more`}
            {!isHuge && (
              <button type="button" class="link" onClick={() => setRoots(null)}>
                Show all
              </button>
            )}
          </div>
        ) : (
          graph.size > MOST_WIRED && (
            <div class="banner">
              Summary of {counted(graph.gates, "gate")}
              <span class="hint">: zoom in to see wires</span>
            </div>
          )
        )}
      </CircuitView>
      {!isCompact && (
        <aside>
          {narration}
          <dl class="tally">
            <Count name="Open pairs" value={grouped(replay.candidates)} />
            <Count name="Merged" value={grouped(replay.mergedBy.size)} />
            <Count name="Outputs proved" value={proved} />
          </dl>
          {replay.obligation && <Forecasts sent={replay.obligation} ended={replay.ending} />}
          <Inspector
            {...{ graph, replay }}
            node={selected}
            onSelect={setSelected}
            onCone={setRoots}
          />
          <Legend />
        </aside>
      )}
      <footer>
        <Transport playhead={playhead} />
        {!isCompact && <Timeline moments={moments} end={run.seconds.value} playhead={playhead} />}
      </footer>
    </div>
  );
}

function Count({ name, value }: { name: string; value: string }): VNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{value}</dd>
    </div>
  );
}

function Legend(): VNode {
  return (
    <section class="legend" aria-label="Legend">
      <Swatch colour="conic-gradient(var(--class-0) 33%, var(--class-1) 0 66%, var(--class-2) 0)">
        may be equal
      </Swatch>
      <Swatch colour="var(--good)">proved equal</Swatch>
      <Swatch colour="var(--node)">no partner</Swatch>
      <Swatch colour="var(--ghost)">merged away</Swatch>
    </section>
  );
}
