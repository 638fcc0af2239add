import type { VNode } from "preact";

import type { NamedBytes } from "../../../web/js/protocol.js";
import * as desk from "../check/desk.js";
import { Headline } from "../run/Headline.js";
import { Player } from "./Player.js";

function title(files: NamedBytes[] = []): string {
  return files.length > 1 ? `${files[0].name} (+${files.length - 1})` : (files.at(0)?.name ?? "");
}

export function WatchView(): VNode {
  const run = desk.run.value;
  const graph = run?.graph.value;
  const { gold, revised } = desk.files.value;
  if (!run || !graph) {
    return (
      <main class="page">
        <section class="card empty">
          {run ? <Headline run={run} /> : <h1>There is no proof to watch yet</h1>}
          <a class="button" href="#check">
            Go to the circuits
          </a>
        </section>
      </main>
    );
  }
  return (
    <main class="stage">
      <div class="caption">
        <h1 class="name">{revised ? `${title(gold)} and ${title(revised)}` : title(gold)}</h1>
        <Headline run={run} isBrief />
        {run.isRunning && (
          <button type="button" onClick={() => run.cancel()}>
            Cancel
          </button>
        )}
      </div>
      <Player key={graph} run={run} graph={graph} />
    </main>
  );
}
