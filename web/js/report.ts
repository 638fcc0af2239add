/** What a check found: the object that `fastlec --json` prints. Later versions may add fields. */
export interface Report {
  version: number;
  verdict: Verdict;
  /** Why the verdict is unknown, if it is. */
  reason: string | null;
  /** Each output, and each compared part of a register. */
  outputs: OutputResult[];
  /** It has been replayed on the designs as they were read. */
  counterexample: Counterexample | null;
  /** Where in the revised design to look for the bug, the likeliest first. */
  suspects: Suspect[];
  warnings: string[];
  /** What the verdict takes for granted, a sentence each. */
  assumptions: string[];
  /** At how many of `outputs` the gold design can be x, which lets the revised one be anything. */
  dont_care_points: number;
  statistics: Statistics;
  seconds: number;
}

export type Verdict = "equivalent" | "not_equivalent" | "unknown";

export type OutputKind =
  "output" | "next_state" | "clock" | "reset_value" | "level_sensitivity" | "async_control";

export interface OutputResult {
  name: string;
  kind: OutputKind;
  status: "proved" | "differs" | "unknown";
}

/** Values are `0` or `1` for one bit, and hexadecimal like `0x00ff` for a bus. */
export interface Counterexample {
  /** A value for each input of the miter. */
  assignment: boolean[];
  inputs: { name: string; width: number; value: string; is_register: boolean }[];
  /** The outputs and buses that differ. A lone miter has no revised value. */
  differences: {
    name: string;
    kind: OutputKind;
    width: number;
    gold: string;
    revised: string | null;
  }[];
  /** The first bit that differs. */
  output: string;
  /** Input bits whose values alone make that bit differ. */
  inputs_that_matter: string[];
}

export interface Suspect {
  name: string;
  file: string;
  line: number | null;
  /** Whether inverting it alone mends every failing input that was tried. */
  explains_failures: boolean;
}

export interface Statistics {
  rounds: number;
  obligations: number;
  refinements: number;
  /** Pairs proved, by engine; `structure` counts those that hashing merged. */
  proved_by: Record<string, number>;
}
