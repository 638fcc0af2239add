import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";

import type { Literal } from "../../../web/js/events.js";
import { type Graph, nodeOf } from "../circuit/graph.js";
import { DEFAULT_RECIPE } from "../run/problem.js";
import { Transport, usePlayhead } from "../ui/Transport.js";
import { Swatch, Switch } from "../ui/controls.js";
import { counted } from "../ui/numbers.js";
import { Absent, Caption, Exhibit, WidthSlider } from "./Exhibit.js";
import { type Traced, useTrace } from "./useTrace.js";

interface Cube {
  id: number;
  parent: number | null;
  /** The literal that it adds to its parent. */
  split: Literal | null;
  work: number;
  outcome: "unsat" | "sat" | "split" | "unknown";
}

const OUTCOMES = {
  split: {
    colour: "var(--sat)",
    key: "split",
    text: "This is too much for one thread, so it is split.",
  },
  unsat: { colour: "var(--good)", key: "no difference", text: "The outputs cannot differ here." },
  sat: {
    colour: "var(--bad)",
    key: "counterexample",
    text: "The solver finds an input on which they differ.",
  },
  unknown: { colour: "var(--node)", key: "open", text: "The solver's budget ends first." },
};

/** The SAT engine's tree of cubes, on two multipliers. */
export function Cubes(): VNode {
  const [width, setWidth] = useState(5);
  const [bug, setBug] = useState(false);
  const traced = useTrace<Cube[]>("sat", { ...DEFAULT_RECIPE, width, bug });
  const controls = (
    <>
      <WidthSlider min={3} max={6} value={width} onChange={setWidth} />
      <Switch label="Plant a bug" value={bug} onChange={setBug} />
    </>
  );
  return (
    <Exhibit controls={controls}>
      {typeof traced === "object" && traced ? <Splitting {...traced} /> : <Absent why={traced} />}
    </Exhibit>
  );
}

function fixing(graph: Graph, literal: Literal): string {
  return `${graph.name(nodeOf(literal))}=${Number(literal === graph.shown(nodeOf(literal)))}`;
}

/** Leaves stand side by side, and each split midway between its halves. */
function plant(cubes: Cube[]): {
  places: Map<number | null, { x: number; depth: number }>;
  leaves: number;
} {
  const places = new Map<number | null, { x: number; depth: number }>();
  let leaves = 0;
  const place = (id: number, depth: number): number => {
    const xs = cubes.filter(({ parent }) => parent === id).map((half) => place(half.id, depth + 1));
    const x = xs.length > 0 ? (xs[0] + xs[xs.length - 1]) / 2 : leaves++ + 0.5;
    places.set(id, { x, depth });
    return x;
  };
  place(cubes[0].id, 0);
  return { places, leaves };
}

const HEIGHT = 340;

function Splitting({ graph, trace: cubes }: Traced<Cube[]>): VNode {
  const playhead = usePlayhead(cubes, cubes.length - 1);
  const { places, leaves } = useMemo(() => plant(cubes), [cubes]);
  const deepest = Math.max(1, ...[...places.values()].map(({ depth }) => depth));
  const at = (id: number | null): { x: string; y: number } => {
    const { x, depth } = places.get(id) ?? { x: 0, depth: 0 };
    return { x: `${4 + (92 * x) / leaves}%`, y: 34 + ((HEIGHT - 70) * depth) / deepest };
  };
  const shown = cubes.slice(0, playhead.step + 1);
  const current = cubes[playhead.step];
  const path = (cube?: Cube): Cube[] =>
    cube?.split ? [...path(cubes.find(({ id }) => id === cube.parent)), cube] : [];
  const trail = path(current);
  const title = trail.map(({ split }) => fixing(graph, split ?? 0)).join(", ") || "The whole miter";
  const isProved =
    playhead.step === playhead.steps &&
    cubes.every(({ outcome }) => outcome === "split" || outcome === "unsat");
  const most = Math.max(1, ...cubes.map(({ work }) => work));
  return (
    <>
      <Caption title={title}>
        {OUTCOMES[current.outcome].text}
        {isProved && ` Every cube is closed: ${counted(leaves, "piece")} make the proof.`}
      </Caption>
      <svg class="figure" height={HEIGHT} role="img" aria-label="The tree of cubes">
        {shown.slice(1).map((cube) => {
          const [from, to] = [at(cube.parent), at(cube.id)];
          const look = trail.includes(cube) ? "wire trail" : "wire";
          return <line key={cube.id} class={look} x1={from.x} y1={from.y} x2={to.x} y2={to.y} />;
        })}
        {shown.map(({ id, work, outcome }) => (
          <circle
            key={id}
            cx={at(id).x}
            cy={at(id).y}
            r={Math.max(4, 20 * Math.sqrt(work / most))}
            style={{ fill: OUTCOMES[outcome].colour }}
          />
        ))}
        {trail.map(({ id, split }) => (
          <text key={id} class="haloed" x={at(id).x} y={at(id).y + 24} text-anchor="middle">
            {fixing(graph, split ?? 0)}
          </text>
        ))}
      </svg>
      <footer>
        <div class="key">
          {Object.values(OUTCOMES).map(({ colour, key }) => (
            <Swatch key={key} colour={colour}>
              {key}
            </Swatch>
          ))}
        </div>
        <Transport playhead={playhead} />
      </footer>
    </>
  );
}
