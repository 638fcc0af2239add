import type { ProofEvent } from "./events.js";

/** The contents of a file: its text or its bytes. Never a path or an address. */
export type Contents = string | Uint8Array | ArrayBuffer | Blob;

/** A file in any format that the command line reads. A name appears in messages. */
export type Source = Contents | { name: string; data: Contents };

/**
 * One file, or several: the sources, headers, `.f` lists and memory contents of a Verilog design, or
 * Liberty libraries. Files find each other by name, and sources are read in order.
 */
export type Sources = Source | readonly Source[];

/** Values by name. Write a wide one as text, like `0xffffffffffffffff`. */
export type Values = Record<string, string | number>;

export type EngineName = "sat" | "bdd" | "es" | "gpu" | "algebra";

/** The command line's options, in camel case, and two more. */
export interface CheckOptions {
  /** Default: all cores, up to 8. Always 1 on a page that is not cross-origin isolated. */
  threads?: number;
  /** Answer `unknown` after this many seconds. */
  timeout?: number;
  /** Default: all. A software GPU is used only if `gpu` is named. */
  engines?: EngineName[];
  schedule?: "learned" | "select" | "even";
  /** Hand the whole miter to the engines. */
  noSweep?: boolean;
  /** Go on after the first counterexample. */
  allOutputs?: boolean;
  seed?: number;
  /** Default: by name where both designs have names. */
  match?: "name" | "order";
  /** One `gold revised` pair of names on each line. */
  map?: Source;
  /** The cell libraries of a mapped netlist. */
  liberty?: Sources;
  /** The top module. */
  top?: string;
  /** Verilog macros, with their text. */
  defines?: Values;
  /** Parameters of the top module. */
  parameters?: Values;
  /** Modules or cells of which only the inputs are compared. */
  blackBoxes?: string[];
  /** Inputs to hold at a value, as in `{ scan_en: 0 }`. */
  constants?: Values;
  /** Outputs to leave out of the comparison. */
  ignore?: string[];
  /** The input whose reset the designs start from: `NAME`, or `NAME=0` if it is active low. */
  reset?: string;
  /** Compare at the registers alone, and look for no relation between them. */
  combinational?: boolean;
  /** Is told of each step, with the seconds since the run began. */
  onEvent?: (event: ProofEvent, seconds: number) => void;
  /** Ends the run at once. */
  signal?: AbortSignal;
}
