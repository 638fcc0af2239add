import { useEffect, useState } from "preact/hooks";

import { perform } from "../../../web/js/crew.js";
import { messageOf } from "../../../web/js/errors.js";
import type { EngineName } from "../../../web/js/options.js";
import type { Netlist } from "../../../web/js/protocol.js";
import { defaultThreads } from "../../../web/js/prove.js";
import { Graph } from "../circuit/graph.js";
import type { Recipe } from "../run/problem.js";

export interface Traced<Trace> {
  graph: Graph;
  trace: Trace;
}

/** One engine's own steps on a generated pair; or why there are none; or nothing yet. */
export function useTrace<Trace>(engine: EngineName, recipe: Recipe): Traced<Trace> | string | null {
  const [traced, setTraced] = useState<Traced<Trace> | string | null>(null);
  useEffect(() => {
    const stop = new AbortController();
    const netlists: Netlist[] = [];
    const observers = { signal: stop.signal, onNetlist: (sent: Netlist) => netlists.push(sent) };
    perform({ task: "trace", files: {}, settings: [engine, recipe] }, defaultThreads(), observers)
      .then((trace) => setTraced({ graph: new Graph(netlists[0]), trace: trace as Trace }))
      .catch((error: unknown) => stop.signal.aborted || setTraced(messageOf(error)));
    return () => stop.abort();
  }, [engine, JSON.stringify(recipe)]);
  return traced;
}
