import { useEffect, useState } from "preact/hooks";

import { type Recipe, type Settings, generate } from "./problem.js";
import { Run } from "./run.js";

/** Checks a generated pair. The last run stays on show until the next has ended. */
export function useRun(recipe: Recipe, settings: Settings = {}): Run | null {
  const [shown, setShown] = useState<Run | null>(null);
  useEffect(() => {
    const run = new Run((signal) => generate(recipe, signal), settings);
    void run.ended.then(({ kind }) => kind === "cancelled" || setShown(run));
    return () => run.cancel();
  }, [JSON.stringify([recipe, settings])]);
  return shown;
}
