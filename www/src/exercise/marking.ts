/** Marking an answer: a proof, and then the limits. `fastlec grade` takes the same two steps. */

import { useEffect, useRef, useState } from "preact/hooks";

import { perform } from "../../../web/js/crew.js";
import { messageOf } from "../../../web/js/errors.js";
import { defaultThreads } from "../../../web/js/prove.js";
import { textFile } from "../run/problem.js";
import { Run, TYPING_PAUSE_MILLISECONDS } from "../run/run.js";
import { readWritten } from "../schematic/reading.js";
import type { Written } from "../schematic/written.js";
import type { Exercise } from "./exercise.js";

interface Inspection {
  gates: number | null;
  depth: number | null;
  breaches: { line: number | null; text: string }[];
}

export interface Marking extends Inspection {
  /** The answer that was marked. */
  text: string;
  run: Run;
  hasPassed: boolean;
  reference: Written | null;
  answer: Written | null;
}

/** The same as the default of `fastlec grade`. */
const TIMEOUT = 60;

async function mark(
  { limits }: Exercise,
  files: ReturnType<typeof filesOf>,
  run: Run,
): Promise<Omit<Marking, "text"> | null> {
  const outcome = await run.ended;
  if (outcome.kind === "cancelled") {
    return null;
  }
  const tops = run.graph.value?.modules ?? [];
  const call = {
    task: "inspect",
    files: { gold: files.revised },
    settings: { limits, top: tops[1] },
  } as const;
  const failed = (text: string): Inspection => ({
    gates: null,
    depth: null,
    breaches: [{ line: null, text }],
  });
  const inspection =
    outcome.kind === "report"
      ? await (perform(call, defaultThreads(), {}) as Promise<Inspection>).catch((error: unknown) =>
          failed(messageOf(error)),
        )
      : { gates: null, depth: null, breaches: [] };
  const designs = await Promise.all([
    readWritten(files.gold, "gold", tops[0]),
    readWritten(files.revised, "revised", tops[1]),
  ]);
  const [reference, answer] = designs.map((design) => (typeof design === "string" ? null : design));
  const isProved = outcome.kind === "report" && outcome.report.verdict === "equivalent";
  return {
    ...inspection,
    run,
    reference,
    answer,
    hasPassed: isProved && inspection.breaches.length === 0,
  };
}

function filesOf({ reference }: Exercise, text: string) {
  return { gold: [textFile("reference", reference)], revised: [textFile("answer", text)] };
}

/** Marks a text at first, whenever its typing pauses, and when asked. The last marking stays. */
export function useMarking(
  exercise: Exercise,
  text: string,
): { marking: Marking | null; isBusy: boolean; ask: () => void } {
  const [marking, setMarking] = useState<Marking | null>(null);
  const [isBusy, setIsBusy] = useState(true);
  const [asked, setAsked] = useState(0);
  const answered = useRef<number | null>(null);
  useEffect(() => {
    const [isFirst, isAsked] = [answered.current === null, asked > (answered.current ?? 0)];
    answered.current = asked;
    let run: Run | null = null;
    const start = (): void => {
      const files = filesOf(exercise, text);
      // A reference that needs Yosys needs it whatever is typed, so the first check may fetch it.
      const own = (run = new Run(() => files, { timeout: TIMEOUT }, !isAsked && !isFirst));
      void mark(exercise, files, own).then((result) => {
        if (result && run === own) {
          setMarking({ ...result, text });
          setIsBusy(false);
        }
      });
    };
    setIsBusy(true);
    const timer = setTimeout(start, isAsked || isFirst ? 0 : TYPING_PAUSE_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      run?.cancel();
      run = null;
    };
  }, [exercise, text, asked]);
  return { marking, isBusy: isBusy || marking?.text !== text, ask: () => setAsked(asked + 1) };
}
