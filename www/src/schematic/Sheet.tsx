/** A laid-out block as SVG, with the present value on each wire. */

import type { VNode } from "preact";

import { pathOf } from "./layout.js";
import {
  BIT,
  HEADER,
  MARGIN,
  MOST_BITS,
  type Part,
  type Sheet,
  shortened,
  textWidth,
  titleOf,
} from "./parts.js";
import { BACK, CellSymbol } from "./symbols.js";
import {
  type Block,
  type Cell,
  type Net,
  type Place,
  type Wire,
  X,
  binary,
  bitNames,
  blocksOf,
} from "./written.js";

/** What all the sheets of one schematic share. */
export interface Look {
  values: Uint8Array;
  /** A wire without a value has yet to get one, and is not x. */
  isPartial?: boolean;
  /** Colours for the gates that drive some nets. */
  tints?: ReadonlyMap<Net, string>;
  /** The source line whose cells are lit. */
  pointed?: Place | null;
  onPoint?: (place: Place | null) => void;
  /** Takes the name of an input's bit. Without it, inputs cannot be clicked. */
  onToggle?: (name: string) => void;
  onOpen: (path: string) => void;
}

interface Props {
  block: Block;
  path: string;
  look: Look;
}

function wireClass(bits: Net[], values: Uint8Array): string {
  const isUnknown = bits.some((net) => values[net] === X);
  return `wire ${bits.length > 1 ? "bus" : values[bits[0]] === 1 ? "one" : ""} ${isUnknown ? "unknown" : ""}`;
}

function spelled(bits: Net[], values: Uint8Array): string {
  const digits = binary(bits, values);
  return bits.length <= 8
    ? digits
    : digits.includes("x")
      ? "x"
      : `0x${BigInt(`0b${digits}`).toString(16)}`;
}

/** The attributes that make a shape a button, for the keyboard too. */
function button(label: string, action: () => void) {
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      action();
    }
  };
  return { role: "button", tabindex: 0, "aria-label": label, onClick: action, onKeyDown } as const;
}

export function SheetView({ sheet, ...props }: Props & { sheet: Sheet }): VNode {
  const { values } = props.look;
  return (
    <>
      {sheet.links.map(({ from, points, junctions }, at) => (
        <g key={at} class={wireClass(from.bits, values)}>
          <polyline points={points.map(({ x, y }) => `${x},${y}`).join(" ")} />
          {junctions.map(({ x, y }, index) => (
            <circle key={index} cx={x} cy={y} r={from.bits.length > 1 ? 4 : 2.8} />
          ))}
        </g>
      ))}
      {sheet.parts.map((part, at) => (
        <g key={at} transform={`translate(${part.x} ${part.y})`}>
          {part.cell ? (
            <CellView {...props} part={part} cell={part.cell} />
          ) : part.wire && part.shape !== "stub" ? (
            <Port part={part} wire={part.wire} look={props.look} />
          ) : (
            <Fitting {...{ part, values }} right={sheet.width} />
          )}
        </g>
      ))}
    </>
  );
}

function Lead({ bits, d, values }: { bits: Net[]; d: string; values: Uint8Array }): VNode {
  return <path class={wireClass(bits, values)} d={d} />;
}

/** What only routes bits: a constant, a bar, or the port of an open box, which reaches its wall. */
function Fitting({
  part,
  values,
  right,
}: {
  part: Part;
  values: Uint8Array;
  right: number;
}): VNode {
  const { shape, width, inputs, outputs } = part;
  const [first] = [...outputs, ...inputs];
  if (shape === "constant") {
    return <text y={first.y}>{spelled(first.bits, values)}</text>;
  }
  if (shape === "stub") {
    const d = inputs.length ? `M0 ${first.y}H${right - part.x}` : `M${-part.x} ${first.y}H${width}`;
    return (
      <>
        <Lead bits={first.bits} {...{ d, values }} />
        <text x={2} y={first.y - 8}>
          {shortened(part.wire?.name ?? "")}
        </text>
      </>
    );
  }
  const [slices, x] = shape === "split" ? [outputs, 0] : [inputs, width];
  const rows = [...inputs, ...outputs].map(({ y }) => y);
  return (
    <>
      {slices.map(({ bits, label, y }, at) => (
        <g key={at}>
          <Lead d={`M0 ${y}H${width}`} {...{ bits, values }} />
          <text class="minor" x={shape === "split" ? 6 : 2} y={y - 7}>
            {shortened(label)}
          </text>
        </g>
      ))}
      <path class="bar" d={`M${x} ${Math.min(...rows) - 5}V${Math.max(...rows) + 5}`} />
    </>
  );
}

/** An input or an output, with a square for each bit. */
function Port({
  part,
  wire,
  look: { values, onToggle, isPartial },
}: {
  part: Part;
  wire: Wire;
  look: Look;
}): VNode {
  const { name, bits } = wire;
  const [isInput, middle, room] = [part.shape === "input", part.height / 2, textWidth(name) + 8];
  const [left, span, digits] = [isInput ? room : 0, part.width - room, binary(bits, values)];
  const squares = bitNames(wire).map((own, bit) => {
    const value = (isPartial ? "01?" : "01x")[values[bits[bit]]];
    const role =
      isInput && onToggle
        ? { ...button(`Input ${own}`, () => onToggle(own)), "aria-pressed": value === "1" }
        : ({ role: "img", "aria-label": `${own} is ${value}` } as const);
    return (
      <g
        key={bit}
        class={`bit ${part.shape} ${value === "1" ? "one" : ""}`}
        transform={`translate(${left + span - BIT * (bit + 1)} ${middle - BIT / 2})`}
      >
        <rect {...role} width={BIT} height={BIT} rx={isInput ? 3 : BIT / 2} />
        <text x={BIT / 2} y={BIT / 2}>
          {value}
        </text>
      </g>
    );
  });
  return (
    <>
      <text class="port" x={isInput ? 0 : span + 6} y={middle}>
        {shortened(name)}
      </text>
      {bits.length > MOST_BITS ? (
        <text x={left + 6} y={middle}>
          {spelled(bits, values)}
        </text>
      ) : (
        squares.reverse()
      )}
      {bits.length > 1 && !digits.includes("x") && (
        <text class="minor" x={left + span / 2} y={middle + BIT / 2 + 8} text-anchor="middle">
          {shortened(`= ${BigInt(`0b${digits}`)}`)}
        </text>
      )}
    </>
  );
}

function isAt(block: Block, cell: Cell, place: Place): boolean {
  return (
    cell.line === place.line && block.side === place.side && [place.file, ""].includes(block.file)
  );
}

function CellView({ part, cell, block, path, look }: Props & { part: Part; cell: Cell }): VNode {
  const { values, pointed, onPoint } = look;
  // A closed box stands for all the lines inside it.
  const hidden = pointed && cell.inside && !part.inside ? blocksOf(cell.inside) : [];
  const isLit =
    pointed &&
    (isAt(block, cell, pointed) ||
      hidden.some((own) => own.cells.some((inner) => isAt(own, inner, pointed))));
  const place = block.side ? { side: block.side, file: block.file, line: cell.line } : null;
  const pointing = {
    class: isLit ? "cell lit" : "cell",
    "data-kind": cell.kind,
    onPointerEnter: () => onPoint?.(place),
    onPointerLeave: (event: PointerEvent) => event.pointerType === "touch" || onPoint?.(null),
  };
  const about = `${cell.inside ? titleOf(cell) : `${cell.kind.replace("_", " ").toUpperCase()} ${cell.name}`.trim()}${place ? `, line ${cell.line}` : ""}`;
  const body = part.body ?? 0;
  if (cell.inside) {
    const own = pathOf(path, block, cell);
    return (
      <>
        <g {...pointing}>
          <title>{about}</title>
          <rect
            class={part.inside ? "body open" : "body"}
            width={body}
            height={part.height}
            rx={4}
            {...button(`${part.inside ? "Close" : "Open"} ${titleOf(cell)}`, () =>
              look.onOpen(own),
            )}
          />
          <BoxLabels part={part} cell={cell} />
        </g>
        {part.inside && (
          <g transform={`translate(0 ${HEADER})`}>
            <rect class="floor" x={1} width={body - 2} height={part.height - HEADER - 2} />
            <SheetView sheet={part.inside} block={cell.inside} path={own} look={look} />
          </g>
        )}
        {part.outputs.map(({ bits, y, outerName }, at) => (
          <g key={at}>
            <Lead d={`M${part.inside?.width ?? body} ${y}H${part.width}`} {...{ bits, values }} />
            {outerName && (
              <text class="minor" x={body + 4} y={y - 7}>
                {shortened(outerName)}
              </text>
            )}
          </g>
        ))}
      </>
    );
  }
  const [output] = part.outputs;
  return (
    <g {...pointing} style={{ "--fill": look.tints?.get(output.bits[0]) }}>
      <title>{about}</title>
      {part.inputs.map(({ bits, y }, at) => (
        <Lead
          key={at}
          d={cell.kind === "mux" && at === 0 ? `M0 ${y}H${body / 2}v-20` : `M0 ${y}H${BACK + 8}`}
          {...{ bits, values }}
        />
      ))}
      <Lead bits={output.bits} d={`M${body - 12} ${output.y}H${part.width}`} values={values} />
      <g transform={`translate(0 ${MARGIN})`}>
        <CellSymbol part={part} cell={cell} />
      </g>
      {cell.name && (
        <text class="minor" x={BACK} y={5}>
          {shortened(cell.name)}
        </text>
      )}
      {output.label && (
        <text x={body + 3} y={output.y - 9}>
          {shortened(output.label)}
        </text>
      )}
      {values[output.bits[0]] !== X && (
        <text class="minor" x={body + 3} y={output.y + 10}>
          {spelled(output.bits, values)}
        </text>
      )}
    </g>
  );
}

/** What is written on an instance's box. */
function BoxLabels({ part, cell }: { part: Part; cell: Cell }): VNode {
  const { body: width = 0, inside, inputs, outputs } = part;
  return (
    <>
      <text class="port" x={7} y={HEADER / 2}>
        {shortened(titleOf(cell))}
      </text>
      <path class="mark" d={`M${width - 17} ${HEADER / 2}h10${inside ? "" : "m-5 -5v10"}`} />
      {!inside &&
        inputs.map(({ label, y }, at) => (
          <text key={at} x={5} y={y}>
            {shortened(label)}
          </text>
        ))}
      {!inside &&
        outputs.map(({ label, y }, at) => (
          <text key={at} x={width - 5} y={y} text-anchor="end">
            {shortened(label)}
          </text>
        ))}
    </>
  );
}
