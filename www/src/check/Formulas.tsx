/** Words as formulas: those that were proved as numbers, and those that held out. */

import type { VNode } from "preact";

import type { Formula } from "../../../web/js/report.js";
import { Rest } from "./Counterexample.js";

const MOST_FORMULAS = 12;

export function Formulas({ title, list }: { title: string; list: Formula[] }): VNode | null {
  const shown = list.slice(0, MOST_FORMULAS);
  return list.length === 0 ? null : (
    <section class="whole" aria-label={title}>
      <h3>{title}</h3>
      <ul class="sentences">
        {shown.map(({ text, file, line }, index) => (
          <li key={index}>
            <code>{text}</code>
            {file !== null && line !== null && ` (${file}:${line})`}
          </li>
        ))}
      </ul>
      <Rest count={list.length - shown.length} />
    </section>
  );
}
