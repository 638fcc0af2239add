import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";

import { CircuitView } from "../circuit/CircuitView.js";
import { type Graph, wordOf } from "../circuit/graph.js";
import { assignmentScene } from "../circuit/scene.js";
import type { Run } from "../run/run.js";
import { useRun } from "../run/useRun.js";
import { Switch, Toggle } from "../ui/controls.js";
import { Absent, Caption, Exhibit } from "./Exhibit.js";

const WIDTH = 3;
const ADDERS = { operation: "adder", width: WIDTH, gold: "ripple", revised: "condsum" };

export function MiterLesson(): VNode {
  const [bug, setBug] = useState(false);
  const [inputs, setInputs] = useState([true, true, false, true, false, true]);
  const run = useRun({ ...ADDERS, bug });
  const graph = run?.graph.value;
  const flip = (position: number): void => setInputs(inputs.with(position, !inputs[position]));
  const controls = (
    <>
      <div class="field" role="group" aria-label="Inputs">
        <span>Inputs that are 1</span>
        <div class="chips">
          {graph?.inputs.map((name, position) => (
            <Toggle key={name} isOn={inputs[position]} onClick={() => flip(position)}>
              {name}
            </Toggle>
          ))}
        </div>
      </div>
      <Switch label="Plant a bug" value={bug} onChange={setBug} />
    </>
  );
  return (
    <>
      <p>
        These two 3-bit adders are built differently. To compare them, feed both the same inputs and
        set their outputs side by side. That joint circuit is the <dfn>miter</dfn>. The adders are
        equivalent if no input makes a pair of outputs differ.
      </p>
      <Exhibit controls={controls}>
        {run && graph ? (
          <Sums {...{ run, graph, inputs, setInputs, flip }} />
        ) : (
          <Absent why={run} />
        )}
      </Exhibit>
      <p>
        Plant a bug and hunt for it by hand. Six inputs have only 64 patterns, but a 32-bit adder
        has 2<sup>64</sup>, and a bug may show on just one. Testing cannot cover them. A proof does.
      </p>
    </>
  );
}

interface Props {
  run: Run;
  graph: Graph;
  inputs: boolean[];
  setInputs: (inputs: boolean[]) => void;
  flip: (position: number) => void;
}

function Sums({ run, graph, inputs, setInputs, flip }: Props): VNode {
  const scene = useMemo(() => assignmentScene(graph, inputs), [graph, inputs]);
  const number = (bits: boolean[]) => bits.reduceRight((high, bit) => 2 * high + Number(bit), 0);
  const values = graph.simulate(inputs.map((value) => -Number(value)));
  const [gold, revised] = [0, 1].map((side) =>
    number(graph.outputs.map(({ pair }) => wordOf(pair[side], values) !== 0)),
  );
  const [a, b] = [inputs.slice(0, WIDTH), inputs.slice(WIDTH)].map(number);
  const [found] = run.moments.flatMap(({ event }) =>
    event.event === "counterexample" ? [event.assignment] : [],
  );
  return (
    <>
      <Caption title={`${a} + ${b}: gold says ${gold}, revised says ${revised}`}>
        {gold !== revised && "They differ, so this input is a counterexample."}
        {gold === revised &&
          (found ? "They agree here, but not everywhere." : "They always agree.")}
        {gold === revised && found && (
          <button type="button" class="link" onClick={() => setInputs(found)}>
            Ask the prover where
          </button>
        )}
      </Caption>
      <CircuitView
        graph={graph}
        scene={scene}
        onSelect={(node) => node && !graph.isGate(node) && flip(node - 1)}
      />
    </>
  );
}
