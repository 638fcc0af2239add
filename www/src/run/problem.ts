/** What is to be checked: some files, or a recipe for generating them. */

import { perform } from "../../../web/js/crew.js";
import type { Role } from "../../../web/js/errors.js";
import type { CheckOptions } from "../../../web/js/options.js";
import type { NamedBytes } from "../../../web/js/protocol.js";
import { defaultThreads } from "../../../web/js/prove.js";

export type Files = Partial<Record<Role, NamedBytes[]>>;

export type Settings = Omit<CheckOptions, "map" | "liberty" | "onEvent" | "signal">;

/** A pair of arithmetic circuits, in the words of `fastlec gen`. */
export interface Recipe {
  operation: string;
  width: number;
  gold: string;
  revised: string;
  bug: boolean;
}

export const DEFAULT_RECIPE: Recipe = {
  operation: "multiplier",
  width: 6,
  gold: "plain-array-ripple",
  revised: "plain-dadda-koggestone",
  bug: false,
};

export function textFile(name: string, text: string): NamedBytes {
  return { name, bytes: new TextEncoder().encode(text) };
}

export async function generate(recipe: Recipe, signal?: AbortSignal): Promise<Files> {
  const call = { task: "generate", files: {}, settings: recipe } as const;
  const [gold, revised] = (await perform(call, defaultThreads(), { signal })) as string[];
  return {
    gold: [textFile(`${recipe.gold}.aag`, gold)],
    revised: [textFile(`${recipe.revised}${recipe.bug ? "-bug" : ""}.aag`, revised)],
  };
}
