/** From a counterexample to a stimulus for the schematic, and from a stimulus to waves. */

import type { Counterexample, InputValue, Trace } from "../../../web/js/report.js";
import type { Wave } from "./Waveform.js";
import { type Compared, differs } from "./miter.js";
import { type Assignment, PHASES, type Simulator, type Stimulus } from "./simulator.js";
import { type Block, type Net, type Side, type Wire, binary, bitNames } from "./written.js";

export const AT_REST: Stimulus = { start: new Map(), cycles: [new Map()], isOpen: true };

/** The report's words as single bits. `wires` tells how their bits are numbered. */
function spread(words: InputValue[], wires: Wire[], prefix = ""): [string, number][] {
  return words.flatMap(({ name, width, value }) => {
    const wire = wires.find((own) => own.name === name);
    const names = wire
      ? bitNames(wire)
      : Array.from({ length: width }, (_, bit) => (width > 1 ? `${name}[${bit}]` : name));
    return names.map((own, bit): [string, number] => [
      prefix + own,
      Number((BigInt(value) >> BigInt(bit)) & 1n),
    ]);
  });
}

/** Its registers are named as in the miter, like `gold.state[0]`. */
export function stimulusOf({ inputs, trace }: Counterexample, { wires }: Block): Stimulus {
  const states = inputs.filter(({ is_register: isRegister }) => isRegister);
  const start = new Map([
    ...spread(trace?.gold_start ?? states, wires, "gold."),
    ...spread(trace?.revised_start ?? states, wires, "revised."),
  ]);
  return {
    start,
    cycles: (trace?.cycles ?? [inputs]).map((words) => new Map(spread(words, wires))),
    isOpen: !trace,
  };
}

/** The stimulus for one of the miter's designs alone. */
export function forSide({ start, ...rest }: Stimulus, side: Side): Stimulus {
  const own = [...start].filter(([name]) => name.startsWith(`${side}.`));
  return {
    start: new Map(own.map(([name, value]) => [name.slice(side.length + 1), value])),
    ...rest,
  };
}

/** The run with other inputs: in its last cycle if that is open, and else in a new one. */
export function withInputs({ start, cycles, isOpen }: Stimulus, inputs: Assignment): Stimulus {
  return { start, cycles: [...cycles.slice(0, isOpen ? -1 : undefined), inputs], isOpen: true };
}

/**
 * The ports over a run. In a miter, each output has a wave for either design. Differences are
 * marked from the cycle `comparedFrom` on, since the prover compares nothing during a reset.
 */
export function wavesOf(
  { written: { top } }: Simulator,
  frames: Uint8Array[],
  titles: [string, string],
  compared?: Compared[],
  comparedFrom = 0,
): Wave[] {
  const wave = (name: string, bits: Net[]): Wave => ({
    name,
    values: frames.map((values) => binary(bits, values)),
    isBus: bits.length > 1,
  });
  const outputs = compared?.flatMap((output) => [
    wave(`${titles[0]} ${output.name}`, output.gold),
    {
      ...wave(`${titles[1]} ${output.name}`, output.revised),
      wrong: frames.map((values, at) => at >= PHASES * comparedFrom && differs(output, values)),
    },
  ]);
  const [inputs, own] = [top.inputs, top.outputs].map((ports) =>
    ports.map(({ name, bits }) => wave(name, bits)),
  );
  return [...inputs, ...(outputs ?? own)];
}

/** The inputs of a trace, for designs that have no schematic. The report does not say which is a clock. */
export function wavesOfTrace({ cycles }: Trace): Wave[] {
  return (cycles.at(0) ?? []).map(({ name, width }, at) => ({
    name,
    values: cycles.flatMap((inputs) => Array<string>(PHASES).fill(inputs[at].value)),
    isBus: width > 1,
  }));
}
