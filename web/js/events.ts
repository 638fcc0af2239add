/** A node of the miter: 0 is constant false, the inputs follow, and then the gates. */
export type NodeId = number;

/** Twice a node, plus one if it is complemented. */
export type Literal = number;

/** One engine's forecast for an obligation, and the threads that it gets. */
export interface Share {
  engine: string;
  /** The seconds that it is expected to need on one thread. */
  seconds: number;
  threads: number;
}

/** Some pairs went to the engines, with the cone of logic behind them. */
export interface ObligationSent {
  event: "obligation_sent";
  id: number;
  /** Empty while a relation between registers is proved, whose nodes are not the miter's. */
  pairs: [Literal, Literal][];
  inputs: number;
  gates: number;
  plan: { shares: Share[] };
  at: number;
}

/** The engines are done with an obligation. */
export interface ObligationEnded {
  event: "obligation_ended";
  id: number;
  /** The engine that settled the most pairs, if any settled one. */
  winner: string | null;
  proved: number;
  refuted: number;
  at: number;
}

/**
 * One step of a run. Later versions may add kinds and fields.
 *
 * A `counterexample` at the registers may be of a state that the designs never reach, and the run
 * then goes on. Only the report gives the verdict.
 */
export type ProofEvent =
  | { event: "classes_formed"; classes: Literal[][] }
  | { event: "round_started"; round: number; gates: number; candidates: number }
  | ObligationSent
  | ObligationEnded
  | { event: "merged"; node: NodeId; into: Literal; by: string }
  | { event: "refined"; node: NodeId; from: Literal }
  | { event: "output_proved"; output: number }
  | { event: "counterexample"; output: number; assignment: boolean[] };
