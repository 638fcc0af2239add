import type { VNode } from "preact";

import { counted } from "../ui/numbers.js";
import { shortened, textWidth } from "./parts.js";
import { PHASES } from "./simulator.js";

export interface Wave {
  name: string;
  /** For each phase: `0`, `1` or `x`, or a bus's value. */
  values: string[];
  isBus: boolean;
  /** For each phase, whether it differs from the other design's. */
  wrong?: boolean[];
}

const MOST_CYCLES = 64;
const MOST_WAVES = 32;
const ROW = 28;
const [HIGH, MIDDLE, LOW] = [5, 13.5, 22];

function outline({ values, isBus }: Wave, step: number): string {
  const pieces = values.map((value, phase) => {
    const [x, end] = [phase * step, (phase + 1) * step];
    if (!isBus) {
      const y = value === "1" ? HIGH : value === "0" ? LOW : MIDDLE;
      return `${phase ? `V${y}` : `M0 ${y}`}H${end}`;
    }
    const [opens, closes] = [values[phase - 1] !== value, values[phase + 1] !== value];
    const rail = (y: number) =>
      `M${x} ${opens ? MIDDLE : y}L${x + 3} ${y}H${end - 3}L${end} ${closes ? MIDDLE : y}`;
    return rail(HIGH) + rail(LOW);
  });
  return pieces.join("");
}

/** A wave in words, with the changes inside each cycle, like `0 0→1 1`. */
function told({ name, values }: Wave): string {
  const pieces = values.map((value, at) =>
    at % PHASES === 0 ? ` ${value}` : value === values[at - 1] ? "" : `→${value}`,
  );
  return `${name}:${pieces.join("")}`;
}

/** Signals over the cycles of a run. Of a long run, the end is shown. */
export function Waveform({ waves: all }: { waves: Wave[] }): VNode {
  const length = Math.ceil((all.at(0)?.values.length ?? 0) / PHASES);
  const skipped = Math.max(0, length - MOST_CYCLES);
  // A last cycle that still waits for its pulse holds its values to its end.
  const cut = <Value,>(values: Value[]): Value[] =>
    Array.from(
      { length: PHASES * (length - skipped) },
      (_, at) => values[Math.min(PHASES * skipped + at, values.length - 1)],
    );
  const waves = all.slice(-MOST_WAVES).map((wave) => ({
    ...wave,
    values: cut(wave.values),
    wrong: wave.wrong && cut(wave.wrong),
  }));
  const left = Math.max(textWidth("cycle"), ...waves.map(({ name }) => textWidth(name))) + 14;
  const step = Math.max(20, ...waves.map(({ values }) => textWidth(values[0]) + 10));
  const [width, height] = [left + PHASES * step * (length - skipped) + 8, ROW * (waves.length + 1)];
  return (
    <div class="waveform" tabIndex={0} role="group" aria-label="Waveform">
      <svg
        width={width}
        height={height}
        role="img"
        aria-label={`${counted(length, "cycle")}. ${waves.map(told).join("; ")}`}
      >
        <text class="minor" y={ROW / 2}>
          cycle
        </text>
        {Array.from({ length: length - skipped }, (_, cycle) => (
          <g key={cycle} transform={`translate(${left + PHASES * step * cycle} 0)`}>
            <path class="grid" d={`M${PHASES * step} 4V${height}`} />
            <text class="minor" x={(PHASES * step) / 2} y={ROW / 2} text-anchor="middle">
              {skipped + cycle + 1}
            </text>
          </g>
        ))}
        {waves.map((wave, row) => (
          <g key={row} transform={`translate(${left} ${ROW * (row + 1)})`}>
            <text x={-left} y={ROW / 2}>
              {shortened(wave.name)}
            </text>
            {wave.wrong?.map(
              (isWrong, at) =>
                isWrong && <rect key={at} class="wrong" x={step * at} width={step} height={ROW} />,
            )}
            <path class="wave" d={outline(wave, step)} />
            {wave.isBus &&
              wave.values.map(
                (value, at) =>
                  value !== wave.values[at - 1] && (
                    <text key={at} x={step * at + 5} y={ROW / 2}>
                      {shortened(value)}
                    </text>
                  ),
              )}
          </g>
        ))}
      </svg>
    </div>
  );
}
