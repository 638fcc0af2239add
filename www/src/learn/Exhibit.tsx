/** The parts that the lessons' interactive figures share. */

import type { ComponentChildren, VNode } from "preact";

import { Headline } from "../run/Headline.js";
import type { Run } from "../run/run.js";
import type { Playhead } from "../ui/Transport.js";
import { Slider } from "../ui/controls.js";
import { grouped } from "../ui/numbers.js";

export function Exhibit(props: {
  controls?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  return (
    <section class="card exhibit" aria-label="Experiment">
      {props.controls && <div class="fields">{props.controls}</div>}
      {props.children}
    </section>
  );
}

/** Stands where a figure will be, or says why it will not. */
export function Absent({ why }: { why: Run | string | null }): VNode {
  return (
    <div class="absent">
      {why === null ? (
        "Running the engine…"
      ) : typeof why === "string" ? (
        why
      ) : (
        <Headline run={why} />
      )}
    </div>
  );
}

export function WidthSlider(props: {
  value: number;
  onChange: (width: number) => void;
  min: number;
  max: number;
}): VNode {
  return <Slider label="Width" text={`${props.value} bits`} {...props} />;
}

export function Caption({
  title,
  children,
}: {
  title: string;
  children: ComponentChildren;
}): VNode {
  return (
    <div class="narration">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

/** A size at each step of a recording, filled in up to the playhead. */
export function Growth(props: { label: string; sizes: number[]; playhead: Playhead }): VNode {
  const { label, sizes, playhead } = props;
  const peak = sizes.reduce((most, size) => Math.max(most, size), 1);
  const area = (values: number[]): string =>
    `M0 100${values.map((size, step) => `V${100 - (100 * size) / peak}H${step + 1}`).join("")}V100z`;
  return (
    <figure class="growth">
      <figcaption class="note">
        <span>{label}</span>
        <span>peak {grouped(peak)}</span>
      </figcaption>
      <svg viewBox={`0 0 ${sizes.length} 100`} preserveAspectRatio="none" aria-hidden="true">
        <path d={area(sizes)} fill="var(--ghost)" />
        <path d={area(sizes.slice(0, playhead.step + 1))} fill="var(--tint)" />
      </svg>
    </figure>
  );
}
