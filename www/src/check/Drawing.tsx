/** The desk's circuits as a schematic or, where that cannot be, as the prover's graph. */

import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";

import type { Counterexample } from "../../../web/js/report.js";
import { CircuitView } from "../circuit/CircuitView.js";
import type { Graph } from "../circuit/graph.js";
import { assignmentScene } from "../circuit/scene.js";
import type { Run } from "../run/run.js";
import { Waveform } from "../schematic/Waveform.js";
import { Workbench } from "../schematic/Workbench.js";
import { readWritten } from "../schematic/reading.js";
import { wavesOfTrace } from "../schematic/stimulus.js";
import type { Place, Written } from "../schematic/written.js";
import { editableText } from "./FilePane.js";
import * as desk from "./desk.js";

interface Drawn {
  /** The run that these are the circuits of. */
  run: Run | null;
  /** Each design, or why it has no schematic, or nothing if its pane is empty. */
  designs: (Written | string | null)[];
}

/** The schematic is of the text alone, so these would make it another circuit than was checked. */
function unheededOption(): string | null {
  const { parameters, blackBoxes } = desk.settings.value;
  return parameters || blackBoxes
    ? "a schematic does not follow parameters or black boxes that are set in Options"
    : null;
}

function pairsByName(): boolean {
  const { match, constants, ignore } = desk.settings.value;
  return match !== "order" && !constants && !ignore && !desk.files.value.map;
}

function textAt({ side, file }: Place): string {
  const own = desk.files.value[side] ?? [];
  const found = own.find(({ name }) => name === file) ?? own.at(0);
  return (found && editableText(found.bytes)) ?? "";
}

export function Drawing(): VNode | null {
  const [run, lacksRevised] = [desk.run.value, desk.lacksRevised.value];
  const outcome = run?.outcome.value;
  const [drawn, setDrawn] = useState<Drawn | null>(null);
  const isDue = outcome ? outcome.kind !== "crashed" : lacksRevised;
  useEffect(() => {
    // Text that cannot be read is most likely half typed, so the last drawing stays.
    if (!isDue || (outcome?.kind === "refused" && outcome.error.kind === "invalid")) {
      return undefined;
    }
    let isWanted = true;
    const reading = (["gold", "revised"] as const).map(async (side, at) => {
      const [files = [], top] = [desk.files.value[side], run?.graph.value?.modules[at]];
      return desk.isBlank(files)
        ? null
        : (unheededOption() ?? readWritten(files, side, top ?? desk.settings.value.top));
    });
    void Promise.all(reading).then((designs) => isWanted && setDrawn({ run, designs }));
    return () => void (isWanted = false);
  }, [outcome, lacksRevised]);
  if (!drawn) {
    return null;
  }

  const isCurrent = isDue && drawn.run === run;
  const [ended, graph] = [drawn.run?.outcome.value, drawn.run?.graph.value];
  const counterexample = ended?.kind === "report" ? ended.report.counterexample : null;
  const [gold, revised] = drawn.designs.map((design) =>
    typeof design === "string" ? null : design,
  );
  const obstacle = drawn.designs.find((design) => typeof design === "string");
  const hasNews = counterexample || (ended?.kind === "report" && !desk.recipe.value);
  if (!gold && !revised && !(isCurrent && hasNews)) {
    return null;
  }
  return (
    <section class={isCurrent ? "card drawn" : "card drawn stale"} aria-label="Drawing">
      {!isCurrent && <p class="note outdated">As last checked</p>}
      <Workbench
        {...{ gold, revised, counterexample }}
        canJoin={pairsByName()}
        pointed={desk.pointed}
        textAt={textAt}
      />
      {obstacle && (
        <p class="note obstacle">
          {gold || revised ? "One circuit has" : "There is"} no schematic: {obstacle}.
        </p>
      )}
      {obstacle && counterexample?.trace && <Waveform waves={wavesOfTrace(counterexample.trace)} />}
      {/* The graph is of one cycle, so a trace cannot be shown on it. */}
      {obstacle && graph && counterexample && !counterexample.trace && (
        <Lit graph={graph} counterexample={counterexample} />
      )}
    </section>
  );
}

const MOST_LIT = 1500;

/** The counterexample on the circuit; in a large one, on the logic nearest its failing output. */
function Lit({ graph, counterexample }: { graph: Graph; counterexample: Counterexample }): VNode {
  const { assignment, output } = counterexample;
  const scene = useMemo(() => assignmentScene(graph, assignment), [graph, assignment]);
  const nodes = useMemo(() => {
    const failing = scene.links?.[0] ?? graph.roots;
    return graph.size > MOST_LIT ? graph.cone(failing, MOST_LIT) : undefined;
  }, [scene]);
  return (
    <CircuitView {...{ graph, scene, nodes }}>
      <div class="banner">Amber carries 1{nodes && `; the logic nearest ${output}`}</div>
    </CircuitView>
  );
}
