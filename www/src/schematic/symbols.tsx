/** The distinctive shapes of gates, and the blocks of everything else. Each starts at its top left. */

import type { VNode } from "preact";

import { MARGIN, MOST_ROWS, type Part, shortened } from "./parts.js";
import { type Cell, type Gate, OPERATORS, isGate, isInverting, isOperator } from "./written.js";

/** Where a symbol's outline starts, after the leads of its inputs. */
export const BACK = 8;
const BUBBLE = 4;

function outline(kind: Gate, front: number, height: number): string {
  const middle = height / 2;
  if (kind === "not" || kind === "buf") {
    return `M${BACK} ${middle - 13}L${front} ${middle}L${BACK} ${middle + 13}Z`;
  }
  if (kind.endsWith("and")) {
    return `M${BACK} 0H${front - 17}A17 ${middle} 0 0 1 ${front - 17} ${height}H${BACK}Z`;
  }
  return `M${BACK} 0C${front - 22} 0 ${front - 9} ${height * 0.12} ${front} ${middle}C${front - 9} ${height * 0.88} ${front - 22} ${height} ${BACK} ${height}Q${BACK + 13} ${middle} ${BACK} 0Z`;
}

function GateShape({ kind, body, height }: { kind: Gate; body: number; height: number }): VNode {
  const front = body - 2 * BUBBLE;
  return (
    <>
      <path class="body" d={outline(kind, front, height)} />
      {kind.startsWith("x") && (
        <path class="mark" d={`M${BACK - 5} 0Q${BACK + 8} ${height / 2} ${BACK - 5} ${height}`} />
      )}
      {isInverting(kind) && <circle class="body" cx={front + BUBBLE} cy={height / 2} r={BUBBLE} />}
    </>
  );
}

/** A cell other than an instance, without its leads. */
export function CellSymbol({ part, cell }: { part: Part; cell: Cell }): VNode {
  const { kind, rows } = cell;
  const [body, height] = [part.body ?? 0, part.height - 2 * MARGIN];
  if (isGate(kind)) {
    return <GateShape {...{ kind, body, height }} />;
  }
  const clock = (part.inputs.at(1)?.y ?? 0) - MARGIN;
  const lines = rows.length > MOST_ROWS ? [...rows.slice(0, MOST_ROWS), "…"] : rows;
  return (
    <>
      {kind === "mux" ? (
        <path class="body" d={`M${BACK} 0L${body - 8} 12V${height - 12}L${BACK} ${height}Z`} />
      ) : (
        <rect
          class="body"
          x={BACK}
          width={body - BACK}
          height={height}
          rx={isOperator(kind) ? 8 : 2}
        />
      )}
      {part.inputs.map(
        ({ label, y }, at) =>
          label && (
            <text key={at} x={BACK + 4} y={y - MARGIN}>
              {label}
            </text>
          ),
      )}
      {isOperator(kind) && (
        <text class="sign" x={(body + BACK) / 2} y={height / 2}>
          {OPERATORS[kind]}
        </text>
      )}
      {cell.is_signed && (
        <text class="minor" x={BACK} y={height + 7}>
          signed
        </text>
      )}
      {kind === "register" && (
        <>
          <path class="mark" d={`M${BACK} ${clock - 6}l9 6l-9 6`} />
          {cell.is_falling && <circle class="body" cx={BACK - BUBBLE} cy={clock} r={BUBBLE} />}
          <text x={body - 11} y={height / 2}>
            Q
          </text>
        </>
      )}
      {kind === "table" &&
        lines.map((row, at) => (
          <text key={at} x={BACK + 12} y={height / 2 + 13 * (at - (lines.length - 1) / 2)}>
            {shortened(row)}
          </text>
        ))}
    </>
  );
}
