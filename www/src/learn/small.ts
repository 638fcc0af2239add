/** A lesson's circuit of single, named gates, which the reader can follow by hand. */

import { useMemo } from "preact/hooks";

import { useWritten } from "../schematic/reading.js";
import { Simulator } from "../schematic/simulator.js";
import {
  type Block,
  type Gate,
  type Net,
  type Written,
  isGate,
  netsByName,
} from "../schematic/written.js";

export interface SmallGate {
  kind: Gate;
  output: Net;
  inputs: Net[];
  line: number;
}

export class Small {
  readonly block: Block;
  readonly simulator: Simulator;
  readonly inputs: Net[];
  /** As written, which in a lesson is each after those that it reads. */
  readonly gates: SmallGate[];
  private readonly names = new Map<Net, string>();

  constructor(readonly written: Written) {
    this.block = written.top;
    this.simulator = new Simulator(written);
    this.inputs = [...this.simulator.inputs.values()];
    this.gates = this.block.cells.flatMap(({ kind, inputs, outputs, line }) =>
      isGate(kind) ? [{ kind, output: outputs[0][0], inputs: inputs.flat(), line }] : [],
    );
    netsByName(this.block.wires).forEach((net, name) => this.names.set(net, name));
  }

  readonly name = (net: Net): string => this.names.get(net) ?? "";

  net(name: string): Net {
    return netsByName(this.block.wires).get(name) ?? 0;
  }

  /** Like `y = a AND b`. */
  definition({ kind, output, inputs }: SmallGate): string {
    const [word, names] = [kind.toUpperCase(), inputs.map(this.name)];
    return `${this.name(output)} = ${names.length > 1 ? names.join(` ${word} `) : `${word} ${names[0]}`}`;
  }
}

/** The circuit in a text; or why there is none; or nothing yet. */
export function useSmall(text: string): Small | string | null {
  const written = useWritten(text);
  return useMemo(
    () => (written && typeof written !== "string" ? new Small(written) : written),
    [written],
  );
}
