/** What a verdict rests on: the relation between the registers, and the assumptions. */

import type { VNode } from "preact";

import type { Related, RelationKind, Report } from "../../../web/js/report.js";
import { counted, grouped } from "../ui/numbers.js";
import { Rest } from "./Counterexample.js";

const KINDS: Record<RelationKind, string> = {
  equal: "Equal",
  constant: "Always 0",
  function: "Functions of the other design's registers",
  states: "One state machine",
  unpaired: "In need of no partner",
};

const MOST_GROUPS = 8;
const MOST_NAMES = 8;

function listed(names: string[]): string {
  const more = names.length - MOST_NAMES;
  return names.slice(0, MOST_NAMES).join(", ") + (more > 0 ? ` and ${grouped(more)} more` : "");
}

const isPair = ({ kind, gold, revised }: Related): boolean =>
  kind === "equal" && gold.length === 1 && revised.length === 1;

/** Plain pairs are only counted, since there may be thousands. */
export function Relation({ relation, verdict }: Report): VNode | null {
  const others = relation.filter((related) => !isPair(related));
  const pairs = relation.length - others.length;
  // Groups of copies come first in the report, and would crowd out the rarer kinds.
  const shown = others
    .toSorted((a, b) => Number(a.kind === "equal") - Number(b.kind === "equal"))
    .slice(0, MOST_GROUPS);
  const hasComplement = shown.some(({ gold, revised }) =>
    [...gold, ...revised].some((name) => name.startsWith("!")),
  );
  return relation.length === 0 ? null : (
    <section class="whole" aria-label="Relation">
      <h3>
        {verdict === "equivalent" ? "How the registers go together" : "The relation that was tried"}
      </h3>
      <ul class="sentences">
        {pairs > 0 && <li>{counted(pairs, "pair")} of registers, one to one</li>}
        {shown.map(({ kind, gold, revised }, index) => (
          <li key={index}>
            {KINDS[kind]}:
            {gold.length > 0 && (
              <>
                {" "}
                gold <code>{listed(gold)}</code>
              </>
            )}
            {gold.length > 0 && revised.length > 0 && ";"}
            {revised.length > 0 && (
              <>
                {" "}
                revised <code>{listed(revised)}</code>
              </>
            )}
          </li>
        ))}
      </ul>
      {hasComplement && <p class="note">A name with ! before it stands for the complement.</p>}
      <Rest count={others.length - shown.length} />
    </section>
  );
}

export function Assumptions({ assumptions }: Report): VNode | null {
  return assumptions.length === 0 ? null : (
    <section class="whole" aria-label="Assumptions">
      <h3>Assumed</h3>
      <ul class="sentences">
        {assumptions.map((assumption, index) => (
          <li key={index}>{assumption}</li>
        ))}
      </ul>
    </section>
  );
}
