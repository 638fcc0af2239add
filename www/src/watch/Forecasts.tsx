import type { VNode } from "preact";

import type { ObligationEnded, ObligationSent } from "../../../web/js/events.js";
import { engineColour, engineLabel } from "../ui/engines.js";
import { counted, duration } from "../ui/numbers.js";

/** The bars run on a logarithmic scale from ten microseconds to a day. */
const share = (seconds: number): number =>
  Math.max(0.02, Math.min(1, Math.log10(seconds) / 10 + 0.5));

/** What the scheduler expected of each engine for an obligation, and what came of it. */
export function Forecasts({
  sent,
  ended,
}: {
  sent: ObligationSent;
  ended?: ObligationEnded;
}): VNode {
  return (
    <section aria-label="Forecasts">
      <h3>
        Forecasts for{" "}
        {sent.pairs.length > 0 ? counted(sent.pairs.length, "pair") : "a part of the induction"}
      </h3>
      <table class="forecasts">
        <tbody>
          {sent.plan.shares.map(({ engine, seconds, threads }) => (
            <tr key={engine} class={threads > 0 || engine === ended?.winner ? undefined : "idle"}>
              <th scope="row">{engineLabel(engine)}</th>
              <td class="length">
                <i
                  style={{ width: `${100 * share(seconds)}%`, background: engineColour(engine) }}
                />
              </td>
              <td>{duration(seconds)}</td>
              <td>{threads > 0 ? counted(threads, "thread") : "waits"}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="note">
        {counted(sent.inputs, "input")}, {counted(sent.gates, "gate")}.{" "}
        {ended &&
          `${ended.winner ? `${engineLabel(ended.winner)} won` : "Given up"} after ${duration(ended.at - sent.at)}.`}
      </p>
    </section>
  );
}
