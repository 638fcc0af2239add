import type { VNode } from "preact";
import { useMemo } from "preact/hooks";

import type { Moment } from "../run/run.js";
import type { Playhead } from "../ui/Transport.js";
import { engineColour, engineLabel } from "../ui/engines.js";
import { duration } from "../ui/numbers.js";

interface Bar {
  from: number;
  to: number;
  hasWon: boolean;
}

/** Bars that begin and end within one such part of the run are drawn as one. */
const RESOLUTION = 400;

/** For each engine, when it ran. A merge outside any obligation is an instant. */
function findLanes(moments: readonly Moment[], end: number): Map<string, Bar[]> {
  const lanes = new Map([["pass", new Map<string, Bar>()]]);
  const add = (engine: string, from: number, to: number, hasWon: boolean): void => {
    const key = [from, to].map((time) => Math.round((RESOLUTION * time) / end)).join() + hasWon;
    lanes.set(engine, (lanes.get(engine) ?? new Map<string, Bar>()).set(key, { from, to, hasWon }));
  };
  const open = new Map<number, { at: number; engines: string[] }>();
  // Between obligations the sweep itself is at work: it simulates, and tries small pairs.
  let lastEnding = moments.at(0)?.seconds ?? end;
  const sweepUntil = (time: number): void => {
    if (open.size === 0 && time > lastEnding) {
      add("pass", lastEnding, time, false);
    }
  };
  for (const { event, seconds } of moments) {
    if (event.event === "obligation_sent") {
      sweepUntil(event.at);
      const running = event.plan.shares.filter(({ threads }) => threads > 0);
      open.set(event.id, { at: event.at, engines: running.map(({ engine }) => engine) });
    } else if (event.event === "obligation_ended") {
      const { at, engines } = open.get(event.id) ?? { at: event.at, engines: [] };
      for (const engine of event.winner ? [...engines, event.winner] : engines) {
        add(engine, at, event.at, engine === event.winner);
      }
      open.delete(event.id);
      lastEnding = seconds;
    } else if (event.event === "merged") {
      add(event.by, seconds, seconds, true);
    }
  }
  sweepUntil(end);
  open.forEach(({ at, engines }) => engines.forEach((engine) => add(engine, at, end, false)));
  return new Map([...lanes].map(([engine, bars]) => [engine, [...bars.values()]]));
}

interface Props {
  moments: readonly Moment[];
  /** The seconds that the run has taken. */
  end: number;
  playhead: Playhead;
}

/** Which engine ran when, and where it won. A click goes to that time. */
export function Timeline({ moments, end, playhead }: Props): VNode | null {
  const lanes = useMemo(() => findLanes(moments, end), [moments, playhead.steps, end]);
  // Before the first event the files are read, and no engine runs.
  const start = moments.at(0)?.seconds ?? 0;
  const percent = (seconds: number): string => `${Math.min(100, (100 * seconds) / (end - start))}%`;
  const now = playhead.step > 0 ? moments[playhead.step - 1].seconds : start;
  const bars = useMemo(
    () =>
      [...lanes].map(([engine, lane]) => (
        <div key={engine} class="lane" style={{ color: engineColour(engine) }}>
          {lane.map(({ from, to, hasWon }, index) => (
            <i
              key={index}
              class={hasWon ? "won" : undefined}
              style={{ left: percent(from - start), width: percent(to - from) }}
            />
          ))}
        </div>
      )),
    [lanes],
  );
  const seek = (event: PointerEvent & { currentTarget: HTMLElement }): void => {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    const time = start + ((end - start) * (event.clientX - left)) / width;
    playhead.seek(moments.findLastIndex(({ seconds }) => seconds <= time) + 1);
  };
  return moments.length === 0 ? null : (
    <div class="timeline" role="img" aria-label="When each engine ran, and where it won">
      <div class="names">
        {[...lanes.keys()].map((engine) => (
          <span key={engine}>{engineLabel(engine)}</span>
        ))}
      </div>
      <div
        class="lanes"
        onPointerDown={seek}
        onPointerMove={(event) => event.buttons === 1 && seek(event)}
      >
        {bars}
        <b class="cursor" style={{ left: percent(now - start) }} />
      </div>
      <div class="axis">
        <span>{duration(start)}</span>
        <span>solid: won · pale: ran</span>
        <span>{duration(end)}</span>
      </div>
    </div>
  );
}
