/** The states that the desk has been in, so that a change can be undone, after a reload too. */

import { signal } from "@preact/signals";

import { keep, recall } from "../ui/storage.js";
import { type Shared, sanitised, spelledOut } from "./share.js";

export interface Work extends Shared {
  /** False for an example as it came, which can be had again and so is not worth a step. */
  isOwn: boolean;
}

const KEY = "fastlec-work";
const MOST_STEPS = 50;
/** Browsers store about five million characters for a site, and Base64 adds a third. */
const MOST_KEPT_BYTES = 1_500_000;

/** The bytes of its files. Those of a recipe are not stored. */
export const sizeOf = ({ files, recipe }: Work): number =>
  recipe
    ? 0
    : Object.values(files)
        .flat()
        .reduce((sum, { bytes }) => sum + bytes.length, 0);

export class Journal {
  /** In both, the nearest state comes first. */
  readonly past = signal<Work[]>([]);
  readonly future = signal<Work[]>([]);

  /** Every key that is typed stores all states again, so each is spelled out only once. */
  private readonly records = new WeakMap<Work, object>();

  /** Notes a state that is being left. What had been undone stays within reach, behind it. */
  leave(work: Work): void {
    const steps = [work, ...this.future.value, ...this.past.value];
    this.past.value = steps
      .filter(({ isOwn }, at) => isOwn || (at === 0 && steps.length === 1))
      .slice(0, MOST_STEPS);
    this.future.value = [];
  }

  /** The state before or after the present one. */
  move(direction: "past" | "future", present: Work): Work {
    const [from, to] = direction === "past" ? [this.past, this.future] : [this.future, this.past];
    const [next = present, ...rest] = from.value;
    [from.value, to.value] = [rest, next === present ? to.value : [present, ...to.value]];
    return next;
  }

  /** Stores the present state and as many others as fit. Returns whether the present one did. */
  save(present: Work): boolean {
    let room = MOST_KEPT_BYTES;
    const fitting = (steps: Work[]) =>
      steps
        .filter((work) => sizeOf(work) <= room && (room -= sizeOf(work)) >= 0)
        .map((work) => this.record(work));
    const [now, past, future] = [[present], this.past.value, this.future.value].map(fitting);
    return keep(KEY, { present: now.at(0) ?? null, past, future }) && now.length > 0;
  }

  private record(work: Work): object {
    const record = this.records.get(work) ?? { ...spelledOut(work), isOwn: work.isOwn };
    this.records.set(work, record);
    return record;
  }

  /** Takes up the stored states, and returns the present one. */
  restore(): Work | null {
    const read = (stored: unknown): Work => ({
      ...sanitised(stored),
      isOwn: (stored as Work).isOwn,
    });
    return recall(KEY, ({ present, past, future }) => {
      [this.past.value, this.future.value] = [past, future].map((steps) =>
        (steps as unknown[]).map(read),
      );
      return present ? read(present) : null;
    });
  }
}
