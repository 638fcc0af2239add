/** Draws one frame of a circuit. Detail follows the zoom, and only what is in view is drawn. */

import type { NodeId } from "../../../web/js/events.js";
import { GOLD, type Graph, REVISED, nodeOf, wordOf } from "./graph.js";
import type { Layout } from "./layout.js";
import { INKS, type Scene, ink } from "./scene.js";

/** Maps the layout's unit square to pixels. */
export interface Frame {
  width: number;
  height: number;
  left: number;
  top: number;
  spanX: number;
  spanY: number;
}

export const COLOUR_NAMES = [...INKS, "wire", "band", "text", "muted", "accent"];
export type Colours = Record<string, string>;

/** With more nodes than this in view, wires would only be a blur. */
export const MOST_WIRED = 3000;
const LARGEST_RADIUS = 13;
const LEAST_DETAILED_RADIUS = 6;
const LABEL_FONT = "500 11px 'JetBrains Mono Variable', ui-monospace, monospace";

export class Painter {
  readonly radius: number;
  readonly visible: NodeId[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly layout: Layout,
    private readonly scene: Scene,
    readonly frame: Frame,
    private readonly colours: Colours,
  ) {
    const [across, down] = [layout.columnGap * frame.spanX, layout.rowGap * frame.spanY];
    const room = Math.min(across, down);
    this.radius = Math.min(LARGEST_RADIUS, Math.max(room * 0.38, Math.min(2.2, room * 0.7), 0.8));
    for (const node of layout.nodes) {
      const [x, y] = [this.x(node), this.y(node)];
      if (x > -80 && y > -20 && x < frame.width + 80 && y < frame.height + 20) {
        this.visible.push(node);
      }
    }
  }

  x(node: NodeId): number {
    return this.frame.left + this.layout.x[node] * this.frame.spanX;
  }

  y(node: NodeId): number {
    return this.frame.top + this.layout.y[node] * this.frame.spanY;
  }

  nodeAt(x: number, y: number): NodeId | null {
    let [nearest, distance]: [NodeId | null, number] = [null, Math.max(this.radius + 3, 12)];
    for (const node of this.visible) {
      const away = Math.hypot(this.x(node) - x, this.y(node) - y);
      if (away < distance) {
        [nearest, distance] = [node, away];
      }
    }
    return nearest;
  }

  paint(pen: CanvasRenderingContext2D): void {
    this.paintBands(pen);
    if (this.visible.length <= MOST_WIRED) {
      this.paintWires(pen);
    }
    this.paintNodes(pen);
    if (this.radius >= LEAST_DETAILED_RADIUS) {
      this.paintGlyphs(pen);
    }
    this.paintLabels(pen);
  }

  /** What lies over the circuit and changes faster. `progress` is how far the moves have come. */
  paintMarks(pen: CanvasRenderingContext2D, ringed: readonly NodeId[], progress: number): void {
    const { focus = [], links = [], moves = [] } = this.scene;
    pen.lineWidth = 1.5;
    pen.strokeStyle = this.colours[this.scene.values ? "bad" : "accent"];
    pen.setLineDash([4, 4]);
    pen.beginPath();
    for (const [from, to] of links) {
      const bow = Math.abs(this.y(to) - this.y(from)) * -0.3;
      const [x, y] = [(this.x(from) + this.x(to)) / 2 + bow, (this.y(from) + this.y(to)) / 2];
      pen.moveTo(...this.rimTowards(from, x, y));
      pen.quadraticCurveTo(x, y, ...this.rimTowards(to, x, y));
    }
    pen.stroke();
    pen.setLineDash([]);
    this.ring(pen, focus);
    pen.strokeStyle = this.colours.text;
    this.ring(pen, ringed);
    pen.fillStyle = this.colours.good;
    pen.beginPath();
    const eased = progress * progress * (3 - 2 * progress);
    for (const [from, to] of progress < 1 ? moves : []) {
      const x = this.x(from) + (this.x(to) - this.x(from)) * eased;
      this.outline(pen, from, x, this.y(from) + (this.y(to) - this.y(from)) * eased, this.radius);
    }
    pen.fill();
  }

  /** Where a line from a node to a point leaves the node's ring. */
  private rimTowards(node: NodeId, x: number, y: number): [number, number] {
    const [angle, reach] = [Math.atan2(y - this.y(node), x - this.x(node)), this.radius + 3];
    return [this.x(node) + reach * Math.cos(angle), this.y(node) + reach * Math.sin(angle)];
  }

  private ring(pen: CanvasRenderingContext2D, nodes: readonly NodeId[]): void {
    pen.beginPath();
    nodes.forEach((node) => this.outline(pen, node, this.x(node), this.y(node), this.radius + 3));
    pen.stroke();
  }

  private paintBands(pen: CanvasRenderingContext2D): void {
    const { left, top, spanX, spanY } = this.frame;
    const start = left + this.layout.bandsLeft * spanX;
    for (const band of this.layout.bands) {
      if (band.side === GOLD || band.side === REVISED) {
        const [y, height] = [top + band.top * spanY - 5, band.height * spanY + 10];
        pen.fillStyle = this.colours.band;
        pen.beginPath();
        pen.roundRect(start, y, left + spanX - start + this.radius + 5, height, 10);
        pen.fill();
        pen.fillStyle = this.colours.muted;
        pen.font = "600 11px 'Inter Variable', system-ui, sans-serif";
        pen.textAlign = "left";
        pen.textBaseline = "middle";
        const isGold = band.side === GOLD;
        pen.fillText(isGold ? "GOLD" : "REVISED", start + 2, isGold ? y - 9 : y + height + 11);
      }
    }
  }

  private paintWires(pen: CanvasRenderingContext2D): void {
    const { inks, wiring, values } = this.scene;
    const [plain, high, bubbles] = [new Path2D(), new Path2D(), new Path2D()];
    const isVisible = new Set(this.visible);
    const ghost = ink("ghost");
    for (const gate of this.layout.nodes) {
      for (let pin = 0; pin < 2 && this.graph.isGate(gate) && inks[gate] !== ghost; pin++) {
        const read = this.graph.fanin(gate, pin);
        const literal = wiring ? wiring[nodeOf(read)] ^ (read & 1) : read;
        const source = nodeOf(literal);
        if ((!isVisible.has(gate) && !isVisible.has(source)) || Number.isNaN(this.x(source))) {
          continue;
        }
        const other = nodeOf(this.graph.fanin(gate, 1 - pin));
        const offset =
          this.radius * 0.45 * (Math.sign(this.y(source) - this.y(other)) || pin - 0.5);
        const [x0, y0] = [this.x(source), this.y(source)];
        const [x1, y1] = [this.x(gate) - this.radius, this.y(gate) + (offset || 0)];
        const path = values && wordOf(this.graph.shown(source), values) ? high : plain;
        path.moveTo(x0, y0);
        path.bezierCurveTo((x0 + x1) / 2, y0, (x0 + x1) / 2, y1, x1, y1);
        if (literal !== this.graph.shown(source)) {
          this.addBubble(bubbles, x1, y1, -1);
        }
      }
    }
    for (const node of this.visible) {
      if (inks[node] !== ghost && this.graph.isInverted(node)) {
        this.addBubble(bubbles, this.x(node) + this.radius, this.y(node), 1);
      }
    }
    // Thin wires are much faster to draw without a GPU, and fainter in a crowd.
    pen.lineWidth = this.visible.length > 150 ? 1 / devicePixelRatio : 1.25;
    pen.globalAlpha = Math.max(0.2, Math.min(1, 14 / Math.sqrt(this.visible.length)));
    pen.strokeStyle = this.colours.wire;
    pen.stroke(plain);
    pen.strokeStyle = this.colours.high;
    pen.stroke(high);
    pen.globalAlpha = 1;
    pen.fillStyle = this.colours.surface;
    pen.strokeStyle = this.colours.muted;
    pen.fill(bubbles);
    pen.stroke(bubbles);
  }

  /** An inverter's circle, to the left (-1) or right (1) of a point on a gate that is large enough. */
  private addBubble(path: Path2D, x: number, y: number, side: -1 | 1): void {
    if (this.radius >= LEAST_DETAILED_RADIUS) {
      const size = Math.max(2, this.radius * 0.22);
      path.moveTo(x + side * size + size, y);
      path.arc(x + side * size, y, size, 0, 2 * Math.PI);
    }
  }

  private paintNodes(pen: CanvasRenderingContext2D): void {
    const byInk = INKS.map((): NodeId[] => []);
    this.visible.forEach((node) => byInk[this.scene.inks[node]].push(node));
    byInk.forEach((nodes, index) => {
      const radius = this.radiusOf(index);
      // Specks need more contrast than shapes do.
      pen.fillStyle = this.colours[index === ink("node") && radius < 2 ? "wire" : INKS[index]];
      for (const node of nodes) {
        if (radius < 2) {
          pen.fillRect(this.x(node) - radius, this.y(node) - radius, 2 * radius, 2 * radius);
        } else {
          pen.beginPath();
          this.outline(pen, node, this.x(node), this.y(node), radius);
          pen.fill();
        }
      }
    });
  }

  /** However far out the zoom, the few nodes that have a class stay large enough to show it. */
  private radiusOf(inked: number): number {
    if (inked === ink("ghost")) {
      return Math.max(0.7, this.radius * 0.55);
    }
    const isPlain = inked === ink("node") || inked === ink("high");
    return isPlain ? this.radius : Math.max(this.radius, Math.min(3.5, 1.8 * this.radius));
  }

  /** An input is a square, an XOR a circle, and an AND has the schematic's flat back. */
  private outline(pen: CanvasPath, node: NodeId, x: number, y: number, radius: number): void {
    const back = this.graph.isXor(node) ? radius : radius * 0.25;
    const front = this.graph.isGate(node) ? radius : back;
    pen.roundRect(x - radius, y - radius, 2 * radius, 2 * radius, [back, front, front, back]);
  }

  private paintGlyphs(pen: CanvasRenderingContext2D): void {
    const { inks, values } = this.scene;
    pen.font = `600 ${Math.round(this.radius * 1.2)}px 'Inter Variable', system-ui, sans-serif`;
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    for (const node of this.visible.filter((node) => inks[node] !== ink("ghost"))) {
      const kind = this.graph.isXor(node) ? "+" : this.graph.isGate(node) ? "&" : "";
      pen.fillStyle = this.colours[inks[node] === ink("node") ? "text" : "surface"];
      pen.fillText(
        values ? String(wordOf(this.graph.shown(node), values) & 1) : kind,
        this.x(node),
        this.y(node) + 0.5,
      );
    }
  }

  private paintLabels(pen: CanvasRenderingContext2D): void {
    pen.font = LABEL_FONT;
    pen.textBaseline = "middle";
    pen.fillStyle = this.colours.muted;
    const ports = this.visible.filter((node) => this.graph.port(node) !== undefined);
    const lastAt = new Map<number, number>();
    for (const node of ports.sort((a, b) => this.y(a) - this.y(b))) {
      const [column, y] = [this.layout.x[node], this.y(node)];
      const isAtEdge = column === 0 || column === 1;
      if (
        (isAtEdge || this.radius >= LEAST_DETAILED_RADIUS) &&
        y - (lastAt.get(column) ?? -Infinity) >= 12
      ) {
        lastAt.set(column, y);
        const name = this.label(node, column === 1);
        const offset = column === 0 ? -this.radius - 6 : column === 1 ? this.radius + 10 : 0;
        pen.textAlign = column === 0 ? "right" : column === 1 ? "left" : "center";
        pen.fillText(name, this.x(node) + offset, isAtEdge ? y : y - this.radius - 9);
      }
    }
  }

  /** In the last column there is room for an output's value too. */
  private label(node: NodeId, isLast: boolean): string {
    const [name, { values }] = [shortened(this.graph.port(node) ?? ""), this.scene];
    return isLast && values ? `${name}=${wordOf(this.graph.shown(node), values) & 1}` : name;
  }
}

const LONGEST_LABEL = 14;

function shortened(name: string): string {
  return name.length > LONGEST_LABEL ? `…${name.slice(1 - LONGEST_LABEL)}` : name;
}

/** The pixels to keep free beside the circuit for the longest of some names. */
export function labelRoom(names: readonly string[]): number {
  return 36 + 6.6 * names.reduce((most, name) => Math.max(most, shortened(name).length), 0);
}
