/** The messages between the calling thread and its workers. None of this is public. */

import type { Complaint } from "./errors.js";
import type { ProofEvent } from "./events.js";
import type { Report } from "./report.js";

export interface NamedBytes {
  name: string;
  bytes: Uint8Array;
}

/** The miter, for drawing. */
export interface Netlist {
  /** Two literals for each node: ascending for an AND, descending for an XOR, else both 0. */
  fanins: Uint32Array;
  inputs: string[];
  outputs: { name: string; pair: [number, number] }[];
  /** For each design, its named wires with their literals. A very large miter has none. */
  wires: [name: string, literal: number][][];
  /** The top module of each design, in formats that have modules. */
  modules: (string | null)[];
}

/** The result of a check. A call that wants the netlist also gets a counterexample's files. */
export interface Findings {
  report: Report;
  saved: Record<"witness" | "vcd" | "testbench", string> | null;
}

/** One run of Yosys that reading needs. No name of the user's is in its script. */
export interface YosysJob {
  role: string;
  script: string;
  /** The text of each file that the script reads. */
  inputs: Record<string, string>;
  /** The files that it writes. */
  outputs: string[];
}

/** A call of the module. `settings` are whatever it takes for the task. */
export interface Call {
  task: "check" | "trace" | "generate" | "yosys" | "written" | "inspect";
  /** By role. What Yosys has written goes under the role that its job names. */
  files: Record<string, NamedBytes[]>;
  settings: unknown;
  wantsEvents?: boolean;
  wantsNetlist?: boolean;
}

/** What a pool thread needs to join the module's memory. */
export interface PoolSeat {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  receiver: number;
}

export type Order =
  | { type: "start"; module: WebAssembly.Module; threads: number }
  | { type: "join"; seat: PoolSeat }
  | { type: "pool_started" }
  | { type: "call"; call: Call };

export type Reply =
  | { type: "start_pool"; seat: PoolSeat; threads: number }
  | { type: "joined" }
  | { type: "netlist"; netlist: Netlist }
  | { type: "events"; events: [ProofEvent, number][] }
  | { type: "done"; result: unknown }
  | { type: "refused"; complaint: Complaint };
