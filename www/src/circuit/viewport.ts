/**
 * A canvas that pans and zooms over a circuit.
 *
 * The circuit is painted into a second canvas. While a large one moves, that picture is only
 * shifted and scaled, and it is painted afresh when the hand rests.
 */

import { select } from "d3-selection";
import { type D3ZoomEvent, type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";

import type { NodeId } from "../../../web/js/events.js";
import type { Graph } from "./graph.js";
import type { Layout } from "./layout.js";
import { COLOUR_NAMES, type Colours, type Frame, Painter, labelRoom } from "./painter.js";
import type { Scene } from "./scene.js";

export interface Drawing {
  graph: Graph;
  layout: Layout;
  scene: Scene;
}

/** Up to this many nodes in view are painted afresh for every frame of a gesture. */
const MOST_LIVE = 400;
const REST_MILLISECONDS = 140;
const MOVE_MILLISECONDS = 450;
const MARGIN = 38;

export class Viewport {
  private readonly picture = document.createElement("canvas");
  private readonly gestures = zoom<HTMLCanvasElement, unknown>();
  private readonly resizes = new ResizeObserver(() => this.repaint());
  private transform: ZoomTransform = zoomIdentity;
  private drawing: Drawing | null = null;
  private painter: Painter | null = null;
  private colours: Colours | null = null;
  private margins = [0, 0];
  private ringed: NodeId[] = [];
  private isStale = true;
  private movedAt = 0;
  private request = 0;
  private rest = 0;

  /** Unless `ownsScrolling`, the wheel and a single finger scroll the page until zoomed in. */
  constructor(
    private readonly canvas: HTMLCanvasElement,
    ownsScrolling: boolean,
  ) {
    this.gestures
      .filter((event: Partial<WheelEvent & TouchEvent>) => {
        const isScroll =
          event.type === "wheel" ? !ownsScrolling && !event.ctrlKey : event.touches?.length === 1;
        return !event.button && (!isScroll || this.transform.k > 1);
      })
      .on("zoom", ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => this.move(transform));
    select(canvas).call(this.gestures);
    this.resizes.observe(canvas);
    void document.fonts.ready.then(() => this.repaint());
  }

  close(): void {
    this.resizes.disconnect();
    this.drawing = null;
    select(this.canvas).on(".zoom", null);
  }

  show(drawing: Drawing): void {
    const { graph, layout, scene } = drawing;
    const isNew = layout !== this.drawing?.layout;
    this.drawing = drawing;
    if (isNew) {
      this.margins = [graph.inputs, graph.outputs.map(({ name }) => `${name}=0`)].map(labelRoom);
      this.gestures.scaleExtent([1, Math.max(4, 0.15 / Math.min(layout.rowGap, layout.columnGap))]);
      this.fit();
    }
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.movedAt = scene.moves?.length && !isCalm ? performance.now() : 0;
    this.repaint();
  }

  recolour(): void {
    this.colours = null;
    this.repaint();
  }

  ring(nodes: NodeId[]): void {
    this.ringed = nodes;
    this.schedule();
  }

  nodeAt(x: number, y: number): NodeId | null {
    return this.isStale ? null : (this.painter?.nodeAt(x, y) ?? null);
  }

  zoomBy(factor: number): void {
    this.gestures.scaleBy(select(this.canvas), factor);
  }

  panBy(x: number, y: number): void {
    this.gestures.translateBy(select(this.canvas), x / this.transform.k, y / this.transform.k);
  }

  fit(): void {
    this.gestures.transform(select(this.canvas), zoomIdentity);
  }

  private move(transform: ZoomTransform): void {
    this.transform = transform;
    clearTimeout(this.rest);
    if ((this.painter?.visible.length ?? 0) <= MOST_LIVE) {
      return this.repaint();
    }
    this.rest = window.setTimeout(() => this.repaint(), REST_MILLISECONDS);
    this.schedule();
  }

  private repaint(): void {
    this.isStale = true;
    this.schedule();
  }

  private schedule(): void {
    this.request ||= requestAnimationFrame(() => {
      this.request = 0;
      if (this.drawing && this.canvas.clientWidth > 0 && this.canvas.clientHeight > 0) {
        this.render(this.drawing);
      }
    });
  }

  private frame(): Frame {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const [before, after] = this.margins.map((margin) => Math.min(margin, width / 4));
    const { k, x, y } = this.transform;
    const [spanX, spanY] = [k * (width - before - after), k * (height - 2 * MARGIN)];
    return { width, height, left: x + k * before, top: y + k * MARGIN, spanX, spanY };
  }

  private render({ graph, layout, scene }: Drawing): void {
    const frame = this.frame();
    if (this.isStale || !this.painter) {
      this.isStale = false;
      this.gestures.translateExtent([
        [-frame.width / 4, -frame.height / 4],
        [frame.width * 1.25, frame.height * 1.25],
      ]);
      this.colours ??= readColours(this.canvas);
      this.painter = new Painter(graph, layout, scene, frame, this.colours);
      this.painter.paint(blankPen(this.picture, frame));
    }
    const [pen, painted] = [blankPen(this.canvas, frame), this.painter.frame];
    const scale = frame.spanX / painted.spanX;
    pen.translate(frame.left - painted.left * scale, frame.top - painted.top * scale);
    pen.scale(scale, scale);
    pen.drawImage(this.picture, 0, 0, painted.width, painted.height);
    const progress = Math.min(1, (performance.now() - this.movedAt) / MOVE_MILLISECONDS);
    this.painter.paintMarks(pen, this.ringed, this.movedAt ? progress : 1);
    if (this.movedAt && progress < 1) {
      this.schedule();
    }
  }
}

function blankPen(canvas: HTMLCanvasElement, { width, height }: Frame): CanvasRenderingContext2D {
  const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) {
    [canvas.width, canvas.height] = [across, down];
  }
  const pen = canvas.getContext("2d");
  if (!pen) {
    throw new Error("this browser cannot draw on a canvas");
  }
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}

/** A custom property keeps its `light-dark()` until it is used, so each is used in turn. */
function readColours(element: HTMLElement): Colours {
  const resolve = (name: string): [string, string] => {
    element.style.color = `var(--${name})`;
    return [name, getComputedStyle(element).color];
  };
  return Object.fromEntries(COLOUR_NAMES.map(resolve));
}
