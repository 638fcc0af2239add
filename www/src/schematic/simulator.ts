/** The values on the wires of a circuit as written. They illustrate a verdict, and never give one. */

import { gateValue, muxValue, operatorValue, tableValue } from "./evaluate.js";
import {
  type Block,
  type Cell,
  type Net,
  type Written,
  X,
  isGate,
  isOperator,
  netsByName,
} from "./written.js";

/** Values by the names of bits. An input that is not named is 0. */
export type Assignment = ReadonlyMap<string, number>;

/** As in the prover's traces, a cycle has three phases: the inputs change, clocks rise, and they fall. */
export const PHASES = 3;

/** A run from power-up. */
export interface Stimulus {
  /** Registers that do not start at their initial value, by hierarchical name. */
  start: Assignment;
  /** A clock pulses in each cycle in which it is not 0. */
  cycles: Assignment[];
  /** Whether the last cycle still waits for its pulse. */
  isOpen: boolean;
}

/** The smallest piece of logic. Gates over a bus are split, since one bit may feed the next. */
interface Step {
  reads: Net[];
  writes: Net[];
  run: (values: Uint8Array) => void;
}

export class Simulator {
  readonly inputs: Map<string, Net>;
  /** The names of the inputs that clock a register. */
  readonly clocks = new Set<string>();
  private readonly registers: Cell[] = [];
  private readonly named = new Map<string, Net>();
  /** For a net that only passes another on, perhaps inverted, that other. */
  private readonly follows = new Map<Net, Net>();
  private readonly steps: Step[];

  constructor(readonly written: Written) {
    this.inputs = netsByName(written.top.inputs);
    this.steps = ordered(this.stepsOf(written.top, ""));
    const clockNets = new Set(this.registers.map(({ inputs }) => inputs[1][0]));
    clockNets.forEach((net) => clockNets.add(this.follows.get(net) ?? net));
    for (const [name, net] of this.inputs) {
      // Behind a clock gate, only its name tells the clock from the enable.
      if (clockNets.has(net) || (this.hasRegisters && /^cl(oc)?k$/i.test(name))) {
        this.clocks.add(name);
      }
    }
  }

  get hasRegisters(): boolean {
    return this.registers.length > 0;
  }

  /** The value of every net under one input, with the registers as they power up. */
  evaluate(inputs: Assignment): Uint8Array {
    return this.run({ start: new Map(), cycles: [inputs], isOpen: true })[0];
  }

  /** The value of every net after each phase. */
  run({ start, cycles, isOpen }: Stimulus): Uint8Array[] {
    const values = new Uint8Array(this.written.nets).fill(X);
    values.set([0, 1]);
    const ones = new Set(this.written.ones);
    const states = new Set(this.registers.flatMap(({ outputs }) => outputs[0]));
    states.forEach((net) => (values[net] = Number(ones.has(net))));
    for (const [name, value] of start) {
      const net = this.named.get(name) ?? X;
      values[net] = states.has(net) ? value : values[net];
    }
    const frames: Uint8Array[] = [];
    cycles.forEach((inputs, cycle) => {
      for (const clock of isOpen && cycle === cycles.length - 1 ? [0] : [0, 1, 0]) {
        for (const [name, net] of this.inputs) {
          values[net] = this.clocks.has(name)
            ? clock & (inputs.get(name) ?? 1)
            : (inputs.get(name) ?? 0);
        }
        this.loadRegisters(frames.at(-1) ?? new Uint8Array(), values);
        frames.push(values.slice());
      }
    });
    return frames;
  }

  /** Lets the gates and the asynchronous resets take effect. */
  private settle(values: Uint8Array): void {
    for (let round = 0, isChanging = true; isChanging && round <= this.registers.length; round++) {
      this.steps.forEach(({ run }) => run(values));
      isChanging = false;
      for (const { inputs, outputs } of this.registers) {
        if (inputs.length > 2 && values[inputs[2][0]] === 1) {
          isChanging ||= outputs[0].some((net, bit) => values[net] !== values[inputs[3][bit]]);
          outputs[0].forEach((net, bit) => (values[net] = values[inputs[3][bit]]));
        }
      }
    }
  }

  /** Loads the registers whose clock has had its edge. Their outputs may in turn clock others. */
  private loadRegisters(before: Uint8Array, values: Uint8Array): void {
    for (let round = 0; round <= this.registers.length; round++) {
      this.settle(values);
      const clocked = this.registers.filter(
        ({ inputs: [, [clock]], is_falling: isFalling }) =>
          before[clock] === Number(isFalling) && values[clock] === Number(!isFalling),
      );
      if (clocked.length === 0) {
        return;
      }
      // The data is what it was before the edge, unless the edge came from another register.
      const data = round === 0 ? before : values.slice();
      before = values.slice();
      for (const { inputs, outputs } of clocked) {
        outputs[0].forEach((net, bit) => (values[net] = data[inputs[0][bit]]));
      }
    }
  }

  private stepsOf(block: Block, path: string): Step[] {
    netsByName(block.wires).forEach((net, name) => this.named.set(path + name, net));
    const bitStep = (reads: Net[], net: Net, value: (inputs: number[]) => number): Step => {
      if (reads.length === 1) {
        this.follows.set(net, reads[0]);
      }
      return {
        reads,
        writes: [net],
        run: (values) => (values[net] = value(reads.map((read) => values[read]))),
      };
    };
    const copies = (from: Net[], to: Net[]) =>
      to.map((net, bit) => bitStep([from[bit]], net, ([value]) => value));
    return block.cells.flatMap((cell): Step[] => {
      const { kind, inputs, outputs, inside } = cell;
      if (inside) {
        return [
          ...inside.inputs.flatMap(({ bits }, pin) => copies(inputs[pin], bits)),
          ...this.stepsOf(inside, `${path}${cell.name}.`),
          ...inside.outputs.flatMap(({ bits }, pin) => copies(bits, outputs[pin])),
        ];
      }
      if (kind === "register") {
        this.registers.push(cell);
        return [];
      }
      if (isOperator(kind)) {
        const run = (values: Uint8Array): void => {
          const result = operatorValue(
            kind,
            cell,
            inputs.map((pin) => pin.map((net) => values[net])),
          );
          outputs[0].forEach((net, bit) => (values[net] = result[bit]));
        };
        return [{ reads: inputs.flat(), writes: outputs[0], run }];
      }
      const value = (bits: number[]): number =>
        isGate(kind)
          ? gateValue(kind, bits)
          : kind === "mux"
            ? muxValue(bits)
            : tableValue(cell.rows, bits);
      return outputs[0].map((net, bit) =>
        bitStep(
          inputs.map((pin) => pin[bit % pin.length]),
          net,
          value,
        ),
      );
    });
  }
}

/** Each step after those that it reads. Steps in a loop are left out, so their outputs stay x. */
function ordered(steps: Step[]): Step[] {
  const readers = new Map(steps.flatMap(({ writes }) => writes.map((net) => [net, [] as Step[]])));
  const waiting = new Map<Step, number>();
  for (const step of steps) {
    const awaited = step.reads.filter((net) => readers.has(net));
    awaited.forEach((net) => readers.get(net)?.push(step));
    waiting.set(step, awaited.length);
  }
  const order = steps.filter((step) => waiting.get(step) === 0);
  for (const { writes } of order) {
    for (const reader of writes.flatMap((net) => readers.get(net) ?? [])) {
      const left = (waiting.get(reader) ?? 0) - 1;
      waiting.set(reader, left);
      order.push(...(left === 0 ? [reader] : []));
    }
  }
  return order;
}

/** All assignments to some bits, in the order of a truth table: the first bit changes slowest. */
export function allAssignments(names: readonly string[]): Assignment[] {
  return Array.from(
    { length: 2 ** names.length },
    (_, row) => new Map(names.map((name, at) => [name, (row >> (names.length - 1 - at)) & 1])),
  );
}

export function toggled(inputs: Assignment, name: string): Assignment {
  return new Map(inputs).set(name, 1 - (inputs.get(name) ?? 0));
}
