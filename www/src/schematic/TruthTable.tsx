import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";

import { Switch } from "../ui/controls.js";
import { counted } from "../ui/numbers.js";
import { type Compared, differs } from "./miter.js";
import { type Assignment, type Simulator, allAssignments } from "./simulator.js";
import { binary, bitNames } from "./written.js";

const MOST_INPUTS = 8;
/** Rows times nets. The table is computed between two frames, and must not be felt. */
const MOST_WORK = 250_000;
/** A table up to this long is seen at a glance, and needs no filter. */
const SHORT = 16;

export function hasTruthTable({ inputs, hasRegisters, written }: Simulator): boolean {
  return (
    !hasRegisters && inputs.size <= MOST_INPUTS && written.nets * 2 ** inputs.size <= MOST_WORK
  );
}

interface Props {
  simulator: Simulator;
  /** The outputs of a miter. Without them, the table is of one circuit. */
  compared?: Compared[];
  /** What to call the two designs. */
  titles: [string, string];
  inputs: Assignment;
  onChoose: (inputs: Assignment) => void;
}

export function TruthTable({ simulator, compared, titles, inputs, onChoose }: Props): VNode {
  const { top } = simulator.written;
  const [isFiltered, setIsFiltered] = useState(false);
  const rows = useMemo(() => {
    const names = top.inputs.flatMap((wire) => bitNames(wire).reverse());
    return allAssignments(names).map((assignment) => {
      const values = simulator.evaluate(assignment);
      return {
        assignment,
        values,
        isWrong: compared?.some((output) => differs(output, values)) ?? false,
      };
    });
  }, [simulator]);
  const frame = useRef<HTMLDivElement>(null);
  // Scrolls the table alone, and only if the chosen row is out of sight.
  useEffect(() => {
    const [box, row] = [
      frame.current,
      frame.current?.querySelector<HTMLElement>("[aria-current=true]"),
    ];
    const below = box && row ? row.offsetTop - box.scrollTop : 0;
    if (
      box &&
      row &&
      (below < 2 * row.offsetHeight || below > box.clientHeight - row.offsetHeight)
    ) {
      box.scrollTop = row.offsetTop - box.clientHeight / 2;
    }
  }, [inputs, isFiltered]);
  const wrong = rows.filter(({ isWrong }) => isWrong);
  const canFilter = rows.length > SHORT && wrong.length > 0;
  const isChosen = (row: Assignment): boolean =>
    [...row].every(([name, value]) => value === (inputs.get(name) ?? 0));
  const columns =
    compared?.flatMap((output) => [
      { name: output.name, title: titles[0], bits: output.gold, output: null },
      { name: output.name, title: titles[1], bits: output.revised, output },
    ]) ?? top.outputs.map(({ name, bits }) => ({ name, title: "", bits, output: null }));
  return (
    <section class="truth">
      <h3>Truth table</h3>
      {compared && (
        <p class="note">
          {wrong.length === 0
            ? `All ${rows.length} rows agree.`
            : `${wrong.length} of ${counted(rows.length, "row")} ${wrong.length > 1 ? "differ" : "differs"}.`}
        </p>
      )}
      {canFilter && (
        <Switch label="Only rows that differ" value={isFiltered} onChange={setIsFiltered} />
      )}
      <div ref={frame} class="rows" tabIndex={0} role="group" aria-label="Rows of the truth table">
        <table aria-label="Truth table">
          <thead>
            <tr>
              {top.inputs.map(({ name }) => (
                <th key={name} scope="col">
                  {name}
                </th>
              ))}
              {columns.map(({ name, title }, at) => (
                <th key={at} scope="col" class="out">
                  <small>{title}</small> {name}
                </th>
              ))}
              {compared && <td />}
            </tr>
          </thead>
          <tbody>
            {(isFiltered && canFilter ? wrong : rows).map(
              ({ assignment, values, isWrong }, row) => (
                <tr
                  key={row}
                  class={isWrong ? "differs" : undefined}
                  aria-current={isChosen(assignment)}
                  onClick={() => onChoose(assignment)}
                >
                  {top.inputs.map(({ name, bits }) => (
                    <td key={name}>{binary(bits, values)}</td>
                  ))}
                  {columns.map(({ bits, output }, at) => (
                    <td key={at} class={output && differs(output, values) ? "out wrong" : "out"}>
                      {binary(bits, values)}
                    </td>
                  ))}
                  {compared && <td class="wrong">{isWrong && "≠"}</td>}
                </tr>
              ),
            )}
          </tbody>
        </table>
      </div>
    </section>
  );
}
