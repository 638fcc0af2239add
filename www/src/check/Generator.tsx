import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

import type { Recipe } from "../run/problem.js";
import { Choice, Slider, Switch } from "../ui/controls.js";
import { checkRecipe } from "./desk.js";

const OPERATIONS: Record<string, string> = {
  multiplier: "a × b",
  mac: "a × b + c",
  squarer: "a²",
  adder: "a + b",
};

const ARCHITECTURES: Record<string, string> = {
  "plain-array-ripple": "Array, ripple",
  "plain-wallace-brentkung": "Wallace, Brent–Kung",
  "plain-dadda-koggestone": "Dadda, Kogge–Stone",
  "plain-compressor-carryselect": "4:2 tree, carry-select",
  "booth4-wallace-sklansky": "Booth 4, Wallace, Sklansky",
  "booth8-dadda-hancarlson": "Booth 8, Dadda, Han–Carlson",
};

/** A slider that is still moving starts no check. */
const SETTLE_MILLISECONDS = 150;

export function Generator({ recipe }: { recipe: Recipe }): VNode {
  const [draft, setDraft] = useState(recipe);
  // A recipe that was sent from here comes back later, and must not undo a change made since.
  const known = useRef(recipe);
  useEffect(() => {
    if (recipe !== known.current) {
      setDraft((known.current = recipe));
    }
  }, [recipe]);
  useEffect(() => {
    const send = (): void => {
      if (draft !== known.current) {
        checkRecipe((known.current = draft));
      }
    };
    const timer = setTimeout(send, SETTLE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [draft]);
  const bound = <Key extends keyof Recipe>(key: Key) => ({
    value: draft[key],
    onChange: (value: Recipe[Key]) => setDraft({ ...draft, [key]: value }),
  });
  return (
    <section class="card fields" aria-label="Generator">
      <Choice label="Function" choices={OPERATIONS} {...bound("operation")} />
      <Slider label="Width" text={`${draft.width} bits`} min={2} max={64} {...bound("width")} />
      <Choice label="Gold architecture" choices={ARCHITECTURES} {...bound("gold")} />
      <Choice label="Revised architecture" choices={ARCHITECTURES} {...bound("revised")} />
      <Switch label="Plant a bug" {...bound("bug")} />
    </section>
  );
}
