import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";

import { DEFAULT_RECIPE } from "../run/problem.js";
import { Transport, usePlayhead } from "../ui/Transport.js";
import { Choice, Switch } from "../ui/controls.js";
import { counted } from "../ui/numbers.js";
import { Absent, Caption, Exhibit } from "./Exhibit.js";
import { type Program, type Value, execute, spell } from "./program.js";
import { type Traced, useTrace } from "./useTrace.js";

const OPERATIONS = { adder: "a + b", multiplier: "a × b" };
/** Six inputs have as many patterns as a word has bits. */
const WIDTH = 3;

/** The simulation engine's instructions, one at a time. */
export function Machine(): VNode {
  const [operation, setOperation] = useState<keyof typeof OPERATIONS>("adder");
  const [bug, setBug] = useState(false);
  const recipe = { ...DEFAULT_RECIPE, operation, revised: "dadda-condsum", width: WIDTH, bug };
  const traced = useTrace<Program>("es", recipe);
  const controls = (
    <>
      <Choice label="Function" choices={OPERATIONS} value={operation} onChange={setOperation} />
      <Switch label="Plant a bug" value={bug} onChange={setBug} />
    </>
  );
  return (
    <Exhibit controls={controls}>
      {typeof traced === "object" && traced ? <Running {...traced} /> : <Absent why={traced} />}
    </Exhibit>
  );
}

const name = (slot: number): string => (slot === 0 ? "ones" : `r${slot}`);

function Running({ graph, trace: program }: Traced<Program>): VNode {
  const lanes = 2 ** graph.inputs.length;
  const { inputs, results } = useMemo(() => execute(program, lanes), [program]);
  const values = [...inputs, ...results];
  const playhead = usePlayhead(program, results.length - 1);
  const { step } = playhead;
  const current = program.instructions[step];
  const registers = [...new Set(values.map(({ slot }) => slot))].sort((a, b) => a - b);
  const { operands, word } = results[step];
  const failing = [...word.toString(2)].filter((bit) => bit === "1").length;
  const ending =
    failing === 0
      ? `The last result is 0 in all ${lanes} rows: no input tells the circuits apart.`
      : `The last result is 1 in ${counted(failing, "row")}. Each is a counterexample.`;
  return (
    <>
      <Caption title={`${name(current.out)} ← ${spell(current, name)}`}>
        {step === playhead.steps ? ending : `One instruction, on all ${lanes} input patterns.`}
      </Caption>
      <div class="lanes-of-bits">
        <Word label={name(current.a)} word={operands[0]} lanes={lanes} />
        <Word label={name(current.b)} word={operands[1]} lanes={lanes} />
        <Word label={name(current.out)} word={word} lanes={lanes} isResult />
      </div>
      <Lifetimes {...{ values, registers, step }} inputNames={graph.inputs} />
      <footer>
        <p class="note">
          {values.length} values share {registers.length} registers. A bar lasts from a value's
          instruction to its last reader.
        </p>
        <Transport playhead={playhead} />
      </footer>
    </>
  );
}

function Word(props: { label: string; word: bigint; lanes: number; isResult?: boolean }): VNode {
  const bits = [...props.word.toString(2).padStart(props.lanes, "0")].reverse();
  return (
    <>
      <span>{props.label}</span>
      <div class={props.isResult ? "result-bits" : undefined} role="img" aria-label={bits.join("")}>
        {bits.map((bit, lane) => (
          <i key={lane} class={bit === "1" ? "one" : undefined} />
        ))}
      </div>
    </>
  );
}

interface LifetimesProps {
  /** The inputs, and then the results. */
  values: Value[];
  inputNames: string[];
  registers: number[];
  step: number;
}

/** The instructions' worth of room before the first, in which the inputs' bars have their names. */
const LEAD = 3;

function Lifetimes({ values, inputNames, registers, step }: LifetimesProps): VNode {
  const length = LEAD + values.length - inputNames.length;
  const percent = (steps: number): string => `${(100 * steps) / length}%`;
  const look = ({ born, lastRead }: Value): string =>
    born === step ? "written" : born > step ? "future" : lastRead >= step ? "held" : "spent";
  const place = ({ born, lastRead }: Value) => {
    const start = born < 0 ? 0 : LEAD + born;
    return { left: percent(start), width: percent(LEAD + lastRead - start) };
  };
  return (
    <div class="lifetimes" role="img" aria-label="Which value each register holds, over time">
      {registers.map((register) => [
        <span key={`name ${register}`}>{name(register)}</span>,
        <div key={register}>
          {values.map(
            (value, index) =>
              value.slot === register && (
                <i key={index} class={look(value)} style={place(value)}>
                  {inputNames.at(index)}
                </i>
              ),
          )}
        </div>,
      ])}
    </div>
  );
}
