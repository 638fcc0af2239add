import type { ComponentChildren, VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";

import type { NodeId } from "../../../web/js/events.js";
import { IconButton } from "../ui/Icon.js";
import { counted } from "../ui/numbers.js";
import { themeChanges } from "../ui/theme.js";
import { usePageKeys } from "../ui/usePageKeys.js";
import { type Graph, wordOf } from "./graph.js";
import { layOut } from "./layout.js";
import type { Scene } from "./scene.js";
import { Viewport } from "./viewport.js";

interface Props {
  graph: Graph;
  scene: Scene;
  /** The nodes to draw; by default all that an output reaches. */
  nodes?: Int32Array;
  selected?: NodeId | null;
  onSelect?: (node: NodeId | null) => void;
  ownsScrolling?: boolean;
  children?: ComponentChildren;
}

const PAN_STEP = 60;

const KEYS: Record<string, ((viewport: Viewport) => void) | undefined> = {
  ArrowLeft: (viewport) => viewport.panBy(PAN_STEP, 0),
  ArrowRight: (viewport) => viewport.panBy(-PAN_STEP, 0),
  ArrowUp: (viewport) => viewport.panBy(0, PAN_STEP),
  ArrowDown: (viewport) => viewport.panBy(0, -PAN_STEP),
  "+": (viewport) => viewport.zoomBy(1.5),
  "=": (viewport) => viewport.zoomBy(1.5),
  "-": (viewport) => viewport.zoomBy(1 / 1.5),
  "0": (viewport) => viewport.fit(),
};

/** A circuit on a canvas, to be explored by mouse, touch or keyboard. */
export function CircuitView(props: Props): VNode {
  const { graph, scene, nodes, selected = null, onSelect, ownsScrolling = false } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [viewport, setViewport] = useState<Viewport | null>(null);
  const [hover, setHover] = useState<{ node: NodeId; x: number; y: number } | null>(null);
  const layout = useMemo(() => layOut(graph, nodes ?? graph.cone(graph.roots)), [graph, nodes]);
  const theme = themeChanges.value;

  useEffect(() => {
    const opened = canvas.current && new Viewport(canvas.current, ownsScrolling);
    setViewport(opened);
    return () => opened?.close();
  }, [ownsScrolling]);
  useEffect(() => viewport?.show({ graph, layout, scene }), [viewport, graph, layout, scene]);
  useEffect(() => viewport?.recolour(), [viewport, theme]);
  useEffect(() => {
    viewport?.ring([selected, hover?.node ?? null].filter((node) => node !== null));
  }, [viewport, selected, hover?.node]);

  const pointedAt = (event: MouseEvent): NodeId | null =>
    viewport?.nodeAt(event.offsetX, event.offsetY) ?? null;
  const onPointerMove = (event: PointerEvent): void => {
    const node = event.buttons || event.pointerType === "touch" ? null : pointedAt(event);
    setHover(node === null ? null : { node, x: event.offsetX, y: event.offsetY });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : KEYS[event.key];
    if (action && viewport) {
      event.preventDefault();
      event.stopPropagation();
      action(viewport);
    }
  };
  usePageKeys(ownsScrolling, onKeyDown);
  const isOnRight = hover && hover.x > (canvas.current?.clientWidth ?? 0) / 2;

  return (
    <div class="circuit">
      <canvas
        ref={canvas}
        tabIndex={0}
        role="img"
        aria-label={`A circuit of ${counted(layout.nodes.length, "node")}. The arrow keys pan; plus, minus and zero zoom.`}
        class={hover && onSelect ? "pointing" : undefined}
        onPointerMove={onPointerMove}
        onPointerLeave={() => setHover(null)}
        onClick={(event) => onSelect?.(pointedAt(event))}
        onKeyDown={onKeyDown}
      />
      {hover && hover.node < graph.size && (
        <div
          class="tip"
          style={{ left: hover.x, top: hover.y, translate: isOnRight ? "-100% 18px" : "0 18px" }}
        >
          {describe(graph, scene, hover.node)}
        </div>
      )}
      <div class="zoom">
        <IconButton icon="minus" label="Zoom out" onClick={() => viewport?.zoomBy(1 / 1.6)} />
        <IconButton icon="plus" label="Zoom in" onClick={() => viewport?.zoomBy(1.6)} />
        <IconButton icon="fit" label="Fit to view" onClick={() => viewport?.fit()} />
      </div>
      {props.children}
    </div>
  );
}

function describe(graph: Graph, { values }: Scene, node: NodeId): string {
  const formula = graph.isGate(node) ? ` = ${graph.formula(node)}` : "";
  return graph.name(node) + formula + (values ? ` = ${wordOf(graph.shown(node), values) & 1}` : "");
}
