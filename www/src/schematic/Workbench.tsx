/** One or two circuits to play with: their schematics, and a truth table or a waveform. */

import type { Signal } from "@preact/signals";
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";

import type { Counterexample } from "../../../web/js/report.js";
import { Toggle } from "../ui/controls.js";
import { Schematic } from "./Schematic.js";
import { TruthTable, hasTruthTable } from "./TruthTable.js";
import { Waveform } from "./Waveform.js";
import { differs, miterOf } from "./miter.js";
import { type Assignment, PHASES, Simulator, type Stimulus, toggled } from "./simulator.js";
import { AT_REST, forSide, stimulusOf, wavesOf, withInputs } from "./stimulus.js";
import type { Place, Side, Written } from "./written.js";

type View = Side | "miter";

interface Props {
  gold: Written | null;
  revised: Written | null;
  /** What to call the two. */
  titles?: [string, string];
  /** The views on offer. The first that can be drawn is shown first. */
  views?: View[];
  /** False if the check pairs ports other than by their names. */
  canJoin?: boolean;
  /** Each new one is applied to the inputs. */
  counterexample?: Counterexample | null;
  pointed?: Signal<Place | null>;
  /** The text of the file that a place is in. */
  textAt?: (place: Place) => string;
}

/** Up to this many cells, the two designs start open in the miter. */
const MOST_OPENED = 24;

/** Cycles times nets. A longer trace would hold up the page, and is left to its table. */
const MOST_REPLAYED = 200_000;

export function Workbench(props: Props): VNode | null {
  const { gold, revised, counterexample, pointed, textAt, canJoin = true } = props;
  const { titles = ["gold", "revised"], views = ["miter", "gold", "revised"] } = props;
  const miter = useMemo(
    () => (gold && revised && canJoin ? miterOf(gold, revised) : null),
    [gold, revised, canJoin],
  );
  const circuits = { gold, revised, miter };
  const offered = views.filter((view) => circuits[view]);
  const [chosen, choose] = useState<View | null>(null);
  const view = offered.find((own) => own === chosen) ?? offered.at(0) ?? "gold";
  const circuit = offered.length > 0 ? circuits[view] : null;
  const simulator = useMemo(() => circuit && new Simulator(circuit), [circuit]);
  const joint = useMemo(() => miter && new Simulator(miter), [miter]);

  // What the reader has set lasts until there is a new counterexample to show.
  const [own, setOwn] = useState({ after: null as unknown, stimulus: AT_REST });
  const named = (gold ?? revised)?.top;
  const stimulus = useMemo(() => {
    const isNew = counterexample && counterexample !== own.after && named;
    const isShort =
      (counterexample?.trace?.cycles.length ?? 0) * ((miter ?? gold ?? revised)?.nets ?? 0) <=
      MOST_REPLAYED;
    return isNew && isShort ? stimulusOf(counterexample, named) : own.stimulus;
  }, [counterexample, own, named]);
  const frames = useMemo(
    () => simulator?.run(view === "miter" ? stimulus : forSide(stimulus, view)),
    [simulator, stimulus],
  );
  const jointFrames = useMemo(() => joint?.run(stimulus), [joint, stimulus]);
  if (!circuit || !simulator || !frames) {
    return null;
  }

  const whole = joint ?? simulator;
  const { cycles } = stimulus;
  const inputs = cycles[cycles.length - 1];
  const apply = (next: Stimulus): void => setOwn({ after: counterexample, stimulus: next });
  const setInputs = (next: Assignment): void => apply(withInputs(stimulus, next));
  const pulse = (): void => {
    const pulsing = new Map([...inputs].filter(([name]) => !whole.clocks.has(name)));
    apply({ ...withInputs(stimulus, pulsing), isOpen: false });
  };
  // A trace is shown at the phase of its last cycle in which the designs first differ.
  const comparedFrom = own.stimulus === stimulus ? 0 : cycles.length - 1;
  const isFailure = (values: Uint8Array, at: number) =>
    own.stimulus !== stimulus &&
    at >= PHASES * comparedFrom &&
    miter?.compared.some((output) => differs(output, values));
  const values = frames.at(jointFrames?.findIndex(isFailure) ?? -1) ?? frames[0];
  const place = pointed?.value;
  const isSmall = (gold?.top.cells.length ?? 0) + (revised?.top.cells.length ?? 0) <= MOST_OPENED;
  const title = (own: View): string =>
    ({ gold: titles[0], revised: titles[1], miter: "miter" })[own];
  return (
    <div class="workbench">
      <div class="drawing">
        {offered.length > 1 && (
          <div class="chips" role="group" aria-label="Circuit to draw">
            {offered.map((own) => (
              <Toggle key={own} isOn={own === view} onClick={() => choose(own)}>
                {title(own).replace(/^./, (first) => first.toUpperCase())}
              </Toggle>
            ))}
          </div>
        )}
        <Schematic
          key={view}
          block={circuit.top}
          open={view === "miter" && isSmall ? ["/gold", "/revised"] : []}
          values={values}
          pointed={place}
          quoted={
            place &&
            textAt &&
            `${place.line}: ${
              textAt(place)
                .split(/\r\n?|\n/)
                .at(place.line - 1)
                ?.trim() ?? ""
            }`
          }
          onPoint={(own) => pointed && (pointed.value = own)}
          onToggle={(name) => (whole.clocks.has(name) ? pulse() : setInputs(toggled(inputs, name)))}
        />
      </div>
      {hasTruthTable(whole) && (
        <TruthTable
          simulator={whole}
          compared={miter?.compared}
          {...{ titles, inputs }}
          onChoose={setInputs}
        />
      )}
      {whole.hasRegisters && (
        <section class="timing">
          <div class="chips">
            <button type="button" onClick={pulse}>
              Pulse the clock
            </button>
            <button type="button" onClick={() => apply(AT_REST)}>
              Back to power-up
            </button>
          </div>
          <Waveform
            waves={wavesOf(whole, jointFrames ?? frames, titles, miter?.compared, comparedFrom)}
          />
        </section>
      )}
    </div>
  );
}
