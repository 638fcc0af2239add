import type { ProofEvent } from "./events.js";

/** The contents of a file: its text or its bytes. Never a path or an address. */
export type Contents = string | Uint8Array | ArrayBuffer | Blob;

/** A file in any format that the command line reads. A name appears in messages. */
export type Source = Contents | { name: string; data: Contents };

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
  /** The cell library of a mapped netlist. */
  liberty?: Source;
  /** The top module. */
  top?: string;
  /** Is told of each step, with the seconds since the run began. */
  onEvent?: (event: ProofEvent, seconds: number) => void;
  /** Ends the run at once. */
  signal?: AbortSignal;
}
