/** Where opened and dropped files go, by their names. */

import type { Role } from "../../../web/js/errors.js";
import type { NamedBytes } from "../../../web/js/protocol.js";
import type { Files } from "../run/problem.js";

const KINDS = {
  liberty: /\.lib(erty)?$/i,
  map: /\.map$/i,
  list: /\.(f|flist|vc)$/i,
  /** Headers, and the contents of memories. */
  accessory: /\.(s?vh|svi|h|inc|hex|v?mem|mem[bh]|dat|data|bin|init)$/i,
  whole: /\.(aag|aig|aiger|bench|blif|json)$/i,
};

function kindOf({ name }: NamedBytes): keyof typeof KINDS | "source" {
  const found = Object.entries(KINDS).find(([, ending]) => ending.test(name.replace(/\.gz$/i, "")));
  return (found?.[0] as keyof typeof KINDS | undefined) ?? "source";
}

/** `old` and then `added`. A file takes the place of one with its name. */
export function joined(old: NamedBytes[] = [], added: NamedBytes[]): NamedBytes[] {
  return [...new Map([...old, ...added].map((file) => [file.name, file])).values()];
}

/**
 * The roles that `given` fills anew, if they came to a pane or, without one, to the page.
 *
 * On a pane they are one design, unless they are two circuits that cannot be. On the page two
 * circuits are gold and revised, and both get the headers. Headers alone join what is there.
 */
export function sorted(given: NamedBytes[], pane: Role | null, old: Files): Files {
  const of = (...kinds: ReturnType<typeof kindOf>[]) =>
    given.filter((file) => kinds.includes(kindOf(file)));
  const [circuits, lists, accessories] = [of("source", "whole"), of("list"), of("accessory")];
  const [role, files] = [
    pane ?? "gold",
    { liberty: of("liberty"), map: of("map").slice(-1) } as Files,
  ];
  const isOneDesign = lists.length > 0 || (pane !== null && of("whole").length === 0);
  if (isOneDesign || circuits.length < 2) {
    const own = of("source", "whole", "list", "accessory");
    files[role] =
      own.length === accessories.length && own.length > 0 ? joined(old[role], own) : own;
  } else if (circuits.length === 2) {
    [files.gold, files.revised] = circuits.map((circuit) =>
      kindOf(circuit) === "whole" ? [circuit] : [circuit, ...accessories],
    );
  } else {
    throw new Error(
      `That is ${circuits.length} circuits. Drop one miter, two circuits, or the Verilog files of one design on its pane.`,
    );
  }
  return Object.fromEntries(Object.entries(files).filter(([, own]) => own.length > 0));
}

/** The position of the file that a message names, perhaps by a path from a list or an include. */
export function indexOf(files: NamedBytes[], path: string | null): number {
  const exact = files.length === 1 ? 0 : files.findIndex(({ name }) => name === path);
  return exact >= 0 ? exact : files.findIndex(({ name }) => path?.endsWith(`/${name}`));
}
