import { useState } from "preact/hooks";

import { keep, recall } from "./storage.js";

export interface Kept<Value> {
  value: Value;
  /** False once the browser has refused to store it. */
  isSafe: boolean;
  edit: (value: Value) => void;
  /** Puts the present value aside, from where `undo` brings it back. */
  replace: (value: Value) => void;
  /** Null if nothing was put aside. What it displaces is put aside in turn. */
  undo: (() => void) | null;
}

const MOST_ASIDE = 20;

/** A value that outlasts a reload. A component that changes `key` must be mounted anew. */
export function useKept<Value>(
  key: string,
  initial: Value,
  read: (stored: unknown) => Value,
): Kept<Value> {
  const [state, setState] = useState(() => {
    const stored = recall(key, ({ value, aside }) => ({
      value: read(value),
      aside: (aside as unknown[]).map(read),
    }));
    return { value: initial, aside: [] as Value[], isSafe: true, ...stored };
  });
  const set = (value: Value, others: Value[]): void => {
    const texts = [value, initial, ...others].map((own) => JSON.stringify(own));
    const aside = others
      .filter((_, at) => texts.indexOf(texts[at + 2]) === at + 2)
      .slice(0, MOST_ASIDE);
    setState({ value, aside, isSafe: keep(key, { value, aside }) });
  };
  const { value, aside, isSafe } = state;
  return {
    value,
    isSafe,
    edit: (next) => set(next, aside),
    replace: (next) => set(next, [value, ...aside]),
    undo: aside.length > 0 ? () => set(aside[0], [...aside.slice(1), value]) : null,
  };
}
