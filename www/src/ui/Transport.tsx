import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import { IconButton } from "./Icon.js";
import { filledTo } from "./controls.js";
import { grouped } from "./numbers.js";

/** A position among the steps of a recording, and the means to move it. */
export interface Playhead {
  /** How many steps have happened. */
  step: number;
  steps: number;
  isPlaying: boolean;
  seek: (step: number) => void;
  toggle: () => void;
}

/** A short recording plays a step at a time, and a long one in about this many seconds. */
const LONGEST_PLAY = 24;
const SLOWEST_STEP = 700;
const FASTEST_FRAME = 120;

/** A playhead starts anew with each `recording`. A `start` of infinity follows one that grows. */
export function usePlayhead(recording: unknown, steps: number, start = 0): Playhead {
  const fresh = { recording, position: start, isPlaying: false };
  const [stored, setState] = useState(fresh);
  const { position, isPlaying: wantsPlay } = stored.recording === recording ? stored : fresh;
  const step = Math.min(position, steps);
  const isPlaying = wantsPlay && step < steps;
  const advance = useRef((_stride: number): void => undefined);
  advance.current = (stride) => setState({ recording, position: step + stride, isPlaying });

  useEffect(() => {
    if (!isPlaying) {
      return undefined;
    }
    const each = Math.min(SLOWEST_STEP, (1000 * LONGEST_PLAY) / steps);
    const stride = Math.ceil(FASTEST_FRAME / each);
    const timer = setInterval(() => advance.current(stride), each * stride);
    return () => clearInterval(timer);
  }, [isPlaying, steps]);

  return {
    step,
    steps,
    isPlaying,
    seek: (to) => setState({ ...fresh, position: to >= steps ? Infinity : Math.max(0, to) }),
    toggle: () => setState({ recording, position: step < steps ? step : 0, isPlaying: !isPlaying }),
  };
}

export function Transport({ playhead }: { playhead: Playhead }): VNode {
  const { step, steps, isPlaying, seek, toggle } = playhead;
  return (
    <div class="transport">
      <IconButton icon="first" label="First step" onClick={() => seek(0)} />
      <IconButton icon="back" label="Previous step" onClick={() => seek(step - 1)} />
      <IconButton
        isPrimary
        icon={isPlaying ? "pause" : "play"}
        label={isPlaying ? "Pause" : "Play"}
        onClick={toggle}
      />
      <IconButton icon="forward" label="Next step" onClick={() => seek(step + 1)} />
      <IconButton icon="last" label="Last step" onClick={() => seek(steps)} />
      <input
        type="range"
        aria-label="Step"
        min={0}
        max={steps}
        value={step}
        style={filledTo(step, 0, steps)}
        onInput={(event) => seek(event.currentTarget.valueAsNumber)}
      />
      <span class="position">
        {grouped(step)} / {grouped(steps)}
      </span>
    </div>
  );
}
