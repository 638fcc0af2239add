/** A counterexample in words: the input, the differing values, and where to look. */

import type { VNode } from "preact";

import type { Counterexample, OutputKind, Report } from "../../../web/js/report.js";
import { grouped } from "../ui/numbers.js";

const KINDS: Record<OutputKind, string> = {
  output: "output",
  next_state: "next state",
  clock: "clock",
  reset_value: "reset value",
  level_sensitivity: "level sensitivity",
  async_control: "asynchronous control",
};

const MOST_ROWS = 8;
const MOST_NAMES = 12;
/** Wider numbers mean nothing in decimal, and are too long in binary. */
const MOST_DECIMAL_BITS = 32;

export function Rest({ count }: { count: number }): VNode | null {
  return count <= 0 ? null : <p class="note">The report has {grouped(count)} more.</p>;
}

const isBinary = (value: string): boolean => value.startsWith("0b");

function inBinary(value: string, width: number): string {
  return isBinary(value) ? value : `0b${BigInt(value).toString(2).padStart(width, "0")}`;
}

/** A bus with an x or a z is in binary, and the value beside it has to be so too. */
function alike(value: string, width: number, other = ""): string {
  return isBinary(other) ? inBinary(value, width) : value;
}

interface ValueProps {
  value: string;
  width: number;
  /** What the other design gives. */
  other?: string;
  isGold?: boolean;
}

/** Digits, with those marked in which `others` differ. An x of the gold design never does. */
function marked(own: string, others: string | undefined, isGold: boolean): (VNode | string)[] {
  return [...own].map((digit, index) =>
    others && others[index] !== digit && (isGold ? digit : others[index]) !== "x" ? (
      <mark key={index}>{digit}</mark>
    ) : (
      digit
    ),
  );
}

function Value({ value, width, other, isGold = false }: ValueProps): VNode {
  const digits = marked(alike(value, width, other), other && alike(other, width, value), isGold);
  const hasDecimal = width > 1 && width <= MOST_DECIMAL_BITS && !isBinary(value);
  return (
    <td>
      {digits}{" "}
      {hasDecimal && (
        <>
          {!isBinary(other ?? "") && (
            <>= {marked(inBinary(value, width), other && inBinary(other, width), isGold)} </>
          )}
          <span class="note">({Number(value)})</span>
        </>
      )}
    </td>
  );
}

export function Inputs({ inputs, assignment, inputs_that_matter: matter }: Counterexample): VNode {
  // Of very many inputs, those that matter are the ones worth a row.
  const mattering = new Set(matter.flatMap((name) => [name, name.replace(/\[\d+\]$/, "")]));
  const rank = (name: string): number => Number(inputs.length > MOST_ROWS && !mattering.has(name));
  const shown = inputs.toSorted((a, b) => rank(a.name) - rank(b.name)).slice(0, MOST_ROWS);
  return (
    <section>
      <h3>On this input</h3>
      <table class="words">
        <tbody>
          {shown.map(({ name, width, value }, index) => (
            <tr key={index}>
              <th scope="row">{name}</th>
              <Value {...{ value, width }} />
            </tr>
          ))}
        </tbody>
      </table>
      <Rest count={inputs.length - shown.length} />
      {matter.length < assignment.length && (
        <p class="note">
          {matter.length === 0 && "It differs whatever the input."}
          {matter.length > MOST_NAMES && `Only ${grouped(matter.length)} of these bits matter.`}
          {matter.length > 0 &&
            matter.length <= MOST_NAMES &&
            `What matters: ${matter.join(", ")}.`}
        </p>
      )}
    </section>
  );
}

export function Differences(props: Counterexample & { titles?: [string, string] }): VNode {
  const { differences, trace, titles = ["gold", "revised"] } = props;
  return (
    <section>
      <h3>{trace ? `In cycle ${grouped(trace.cycles.length)} they give` : "They give"}</h3>
      <table class="words">
        {differences.slice(0, MOST_ROWS / 2).map(({ name, kind, width, gold, revised }, index) => {
          const what = kind === "output" ? name : `${name} (${KINDS[kind]})`;
          return (
            <tbody key={index}>
              <tr>
                <th scope="row">{revised === null ? what : `${titles[0]} ${what}`}</th>
                <Value value={gold} width={width} other={revised ?? undefined} isGold />
              </tr>
              {revised !== null && (
                <tr>
                  <th scope="row">
                    {titles[1]} {what}
                  </th>
                  <Value value={revised} width={width} other={gold} />
                </tr>
              )}
            </tbody>
          );
        })}
      </table>
      <Rest count={differences.length - MOST_ROWS / 2} />
    </section>
  );
}

export function Suspects({ suspects }: Report): VNode | null {
  return suspects.length === 0 ? null : (
    <section>
      <h3>Where to look</h3>
      <table class="words">
        <tbody>
          {suspects.slice(0, MOST_ROWS / 2).map(({ name, file, line }, index) => (
            <tr key={index}>
              <th scope="row">{name}</th>
              <td>{line ? `${file}:${line}` : file}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <Rest count={suspects.length - MOST_ROWS / 2} />
    </section>
  );
}
