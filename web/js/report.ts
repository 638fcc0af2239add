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
  /** How the registers go together, if names alone did not pair them. */
  relation: Related[];
  /** The words that were matched with the other design's as numbers, rather than bit by bit. */
  words: Formula[];
  /** If the verdict is unknown, the operators whose results found no match. */
  held_out: Formula[];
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

/** Registers of the two designs that go together. */
export interface Related {
  kind: RelationKind;
  gold: string[];
  revised: string[];
}

/**
 * - `equal`: all hold one value. A name with `!` before it holds the complement.
 * - `constant`: all hold 0, or with `!` before the name, 1.
 * - `function`: each holds a function of the other design's registers.
 * - `states`: together they take only a few combinations, as two codes of one state machine do.
 * - `unpaired`: they need no partner.
 */
export type RelationKind = "equal" | "constant" | "function" | "states" | "unpaired";

/** An input, a register or a bus of them. */
export interface InputValue {
  name: string;
  width: number;
  /** `0` or `1` for one bit, and hexadecimal like `0x00ff` for a bus. */
  value: string;
  is_register: boolean;
}

/**
 * An output or a bus that differs. Values are written as an input's, but a bit may also be `x` or
 * `z`, and a bus with such a bit is in binary, like `0b10xz`.
 */
export interface Difference {
  name: string;
  kind: OutputKind;
  width: number;
  gold: string;
  /** A lone miter has no revised value. */
  revised: string | null;
}

export interface Counterexample {
  /** A value for each input of the miter. */
  assignment: boolean[];
  inputs: InputValue[];
  differences: Difference[];
  /** The first bit that differs. */
  output: string;
  /** Input bits whose values alone make that bit differ. */
  inputs_that_matter: string[];
  /**
   * The cycles that lead to it, if the registers are no cut points. The other fields then speak of
   * the last cycle alone, and no input is singled out as mattering.
   */
  trace: Trace | null;
}

/** A run from power-up, at whose end the designs differ. */
export interface Trace {
  /** The values at power-up of gold registers without an initial value, where they matter. */
  gold_start: InputValue[];
  revised_start: InputValue[];
  /** The inputs in each cycle. A clock is 1 if it pulses, after the other inputs have changed. */
  cycles: InputValue[][];
}

/** What a word is computed from. It explains a verdict, and is no part of the proof. */
export interface Formula {
  /** Like `y[41:0] = a*b + c`. The value is cut to the bits on the left. */
  text: string;
  /** Where its operator stands. A design of gates has none. */
  file: string | null;
  line: number | null;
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
  /** Pairs proved, by engine; `structure` counts those of hashing, and `table` those of small truth tables. */
  proved_by: Record<string, number>;
}
