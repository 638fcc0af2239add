/** One check, from its start to its outcome, with all that it reported on the way. */

import { batch, signal } from "@preact/signals";

import { InputError, messageOf } from "../../../web/js/errors.js";
import type { ProofEvent } from "../../../web/js/events.js";
import type { Findings, NamedBytes, Netlist, YosysJob } from "../../../web/js/protocol.js";
import { prove } from "../../../web/js/prove.js";
import { Graph } from "../circuit/graph.js";
import type { Files, Settings } from "./problem.js";
import { hasYosys, runYosys } from "./yosys.js";

/** An event, and the seconds since the proof began. */
export interface Moment {
  event: ProofEvent;
  seconds: number;
}

export type Outcome =
  | ({ kind: "report" } & Findings)
  | { kind: "refused"; error: InputError }
  | { kind: "crashed"; message: string }
  | { kind: "cancelled" };

/** Views are told of new events this often, however fast those come. */
const REFRESH_MILLISECONDS = 200;

/** Typing starts a check once it has paused this long. */
export const TYPING_PAUSE_MILLISECONDS = 400;

export class Run {
  readonly moments: Moment[] = [];
  /** How many of the moments views may show. */
  readonly steps = signal(0);
  readonly seconds = signal(0);
  readonly stage = signal("Reading");
  readonly graph = signal<Graph | null>(null);
  readonly outcome = signal<Outcome | null>(null);
  readonly counts = { merged: 0, outputsProved: 0 };
  readonly ended: Promise<Outcome>;
  private readonly cancellation = new AbortController();
  private provingSince: number | null = null;

  /** Half-typed Verilog looks as if it needed Yosys, so a run that `isUnasked` does not fetch that. */
  constructor(
    files: (signal: AbortSignal) => Files | Promise<Files>,
    settings: Settings = {},
    readonly isUnasked = false,
  ) {
    const timer = setInterval(() => this.refresh(), REFRESH_MILLISECONDS);
    this.ended = Promise.resolve(this.cancellation.signal)
      .then(files)
      .then((files) => this.check(files, settings))
      .then((findings): Outcome => ({ kind: "report", ...findings }), this.failure)
      .then((outcome) => {
        clearInterval(timer);
        batch(() => {
          this.refresh();
          if (outcome.kind === "report") {
            this.seconds.value = outcome.report.seconds;
          }
          this.outcome.value = outcome;
        });
        return outcome;
      });
  }

  get isRunning(): boolean {
    return this.outcome.value === null;
  }

  cancel(): void {
    this.cancellation.abort();
  }

  private check(files: Files, settings: Settings): Promise<Findings> {
    const { signal } = this.cancellation;
    const [gold, revised, map, liberty] = [files.gold, files.revised, files.map, files.liberty].map(
      (own) => own?.map(({ name, bytes }) => ({ name, data: bytes })),
    );
    const onEvent = (event: ProofEvent, seconds: number): void => this.record({ event, seconds });
    const onNetlist = (netlist: Netlist): void => {
      this.provingSince = performance.now();
      this.stage.value = "Proving";
      this.graph.value = new Graph(netlist);
    };
    const elaborate = (job: YosysJob, cause: InputError): Promise<NamedBytes[]> => {
      this.stage.value = `Yosys is reading the ${cause.role} circuit`;
      return runYosys(job, signal).finally(() => (this.stage.value = "Reading"));
    };
    const options = { ...settings, map: map?.[0], liberty, signal, onEvent };
    const mayElaborate = !this.isUnasked || hasYosys();
    return prove(gold ?? "", revised ?? null, options, {
      onNetlist,
      runYosys: mayElaborate ? elaborate : undefined,
    });
  }

  private record(moment: Moment): void {
    this.moments.push(moment);
    this.counts.merged += Number(moment.event.event === "merged");
    this.counts.outputsProved += Number(moment.event.event === "output_proved");
  }

  private refresh(): void {
    this.steps.value = this.moments.length;
    const waited = (performance.now() - (this.provingSince ?? performance.now())) / 1000;
    this.seconds.value = Math.max(waited, this.moments.at(-1)?.seconds ?? 0);
  }

  private readonly failure = (error: unknown): Outcome => {
    if (this.cancellation.signal.aborted) {
      return { kind: "cancelled" };
    }
    return error instanceof InputError
      ? { kind: "refused", error }
      : { kind: "crashed", message: messageOf(error) };
  };
}
