/** A trace as a table: a row for each cycle, and a column for each input. */

import type { VNode } from "preact";

import type { InputValue, Trace } from "../../../web/js/report.js";
import { counted, grouped } from "../ui/numbers.js";

const MOST_CYCLES = 64;
const MOST_INPUTS = 32;
const MOST_REGISTERS = 12;

function PowerUp({ side, values }: { side: string; values: InputValue[] }): VNode | null {
  const shown = values.slice(0, MOST_REGISTERS).map(({ name, value }) => `${name} = ${value}`);
  const more = values.length - shown.length;
  return values.length === 0 ? null : (
    <p class="note">
      The {side} design powers up with {shown.join(", ")}
      {more > 0 && ` and ${grouped(more)} more`}.
    </p>
  );
}

export function Cycles({ gold_start, revised_start, cycles }: Trace): VNode {
  const skipped = Math.max(0, cycles.length - MOST_CYCLES);
  const rows = cycles.slice(skipped);
  const inputs = rows.at(0) ?? [];
  // Of very many inputs, those that change are the ones worth a column.
  const rank = (at: number): number =>
    Number(inputs.length > MOST_INPUTS && rows.every((row) => row[at].value === inputs[at].value));
  const columns = [...inputs.keys()].sort((a, b) => rank(a) - rank(b)).slice(0, MOST_INPUTS);
  const omitted = [
    ...(skipped > 0 ? [counted(skipped, "earlier cycle")] : []),
    ...(inputs.length > MOST_INPUTS ? [counted(inputs.length - MOST_INPUTS, "more input")] : []),
  ];
  return (
    <section class="whole">
      <h3>On these inputs, from power-up</h3>
      <PowerUp side="gold" values={gold_start} />
      <PowerUp side="revised" values={revised_start} />
      <div class="cycles" tabIndex={0}>
        <table aria-label="Trace">
          <thead>
            <tr>
              <th scope="col">cycle</th>
              {columns.map((at) => (
                <th key={at} scope="col">
                  {inputs[at].name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index}>
                <th scope="row">{skipped + index + 1}</th>
                {columns.map((at) => (
                  <td
                    key={at}
                    class={
                      index > 0 && rows[index - 1][at].value === row[at].value ? "held" : undefined
                    }
                  >
                    {row[at].value}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <p class="note">
        A clock is 1 if it pulses, after the other inputs have changed.
        {omitted.length > 0 && ` The report has ${omitted.join(" and ")}.`}
      </p>
    </section>
  );
}
