import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import { messageOf } from "../../../web/js/errors.js";
import { IconButton } from "../ui/Icon.js";
import { type Look, SheetView } from "./Sheet.js";
import { layOut } from "./layout.js";
import type { Sheet } from "./parts.js";
import type { Block } from "./written.js";

interface Props extends Omit<Look, "onOpen"> {
  block: Block;
  /** The paths of the boxes that are open at first, like `/gold`. */
  open?: string[];
  /** The text of the line that is pointed at, whose editor may be out of sight. */
  quoted?: string | null;
}

/** At first a sheet fills the width, but is never so small that its names cannot be read. */
const SMALLEST_SCALE = 0.75;
const LARGEST_SCALE = 1.3;
const ZOOM_STEP = 1.3;

/** A circuit as written, whose boxes open and whose inputs can be clicked. */
export function Schematic({ block, open: openAtFirst = [], quoted, ...look }: Props): VNode {
  const [open, setOpen] = useState(new Set(openAtFirst));
  const [drawn, setDrawn] = useState<{ block: Block; sheet: Sheet } | string | null>(null);
  const [scale, setScale] = useState<number | "fitted" | null>(null);
  const picture = useRef<SVGSVGElement>(null);
  useEffect(() => {
    let isWanted = true;
    void layOut(block, open)
      .then((sheet) => ({ block, sheet }), messageOf)
      .then((result) => isWanted && setDrawn(result));
    return () => void (isWanted = false);
  }, [block, open]);
  // While an edited circuit is laid out, the old drawing stays, and it needs the old values.
  const shown = useRef(look.values);
  if (drawn === null || typeof drawn === "string") {
    return <div class="schematic waiting">{drawn ?? "Laying out the circuit…"}</div>;
  }
  shown.current = drawn.block === block ? look.values : shown.current;

  const { width, height } = drawn.sheet;
  const onOpen = (path: string): void => {
    const next = new Set(open);
    setOpen(next.delete(path) ? next : next.add(path));
  };
  const zoom = (factor: number): void => {
    const now = (picture.current?.getBoundingClientRect().width ?? width) / width;
    setScale(Math.min(4, Math.max(0.05, now * factor)));
  };
  const least = scale === "fitted" ? 0 : SMALLEST_SCALE * width;
  const size =
    typeof scale === "number"
      ? { width: `${scale * width}px` }
      : { width: "100%", minWidth: `${least}px`, maxWidth: `${LARGEST_SCALE * width}px` };
  return (
    <div class="schematic" aria-busy={drawn.block !== block}>
      <div
        class="paper"
        tabIndex={0}
        role="group"
        aria-label={`Schematic of ${drawn.block.module || "the circuit"}`}
      >
        <svg ref={picture} viewBox={`0 0 ${width} ${height}`} style={size}>
          <SheetView
            sheet={drawn.sheet}
            block={drawn.block}
            path=""
            look={{ ...look, values: shown.current, onOpen }}
          />
        </svg>
      </div>
      <div class="tools">
        {quoted && <p class="name quoted">{quoted}</p>}
        <p class="note" hidden={Boolean(quoted)}>
          {look.onToggle && "Click an input to change it. "}Amber wires carry 1
          {drawn.sheet.links.some(({ from }) => from.bits.length > 1) &&
            ", and thick ones several bits"}
          .
        </p>
        <IconButton icon="minus" label="Zoom out" onClick={() => zoom(1 / ZOOM_STEP)} />
        <IconButton icon="plus" label="Zoom in" onClick={() => zoom(ZOOM_STEP)} />
        <IconButton icon="fit" label="Fit to view" onClick={() => setScale("fitted")} />
      </div>
    </div>
  );
}
