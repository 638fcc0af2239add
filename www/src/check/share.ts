/**
 * Share links. The whole problem is in the fragment, which a browser never sends to a server:
 * `#check?v=1&d=` and then JSON, deflated and in URL-safe Base64.
 *
 * Version 2 adds several files in one role, and the reading options. A page that knows only version
 * 1 would drop those and check another problem, so a link that has them says 2. Any other says 1.
 */

import type { Role } from "../../../web/js/errors.js";
import type { Values } from "../../../web/js/options.js";
import { DEFAULT_RECIPE, type Files, type Recipe, type Settings } from "../run/problem.js";
import { ENGINES } from "../ui/engines.js";
import { DAMAGED, LONGEST_LINK, fromBase64, pack, toBase64, unpack } from "./packing.js";

/** A generated pair travels as its recipe, and has no files. */
export interface Shared {
  files: Files;
  recipe: Recipe | null;
  settings: Settings;
  /** Whether a gold circuit without a revised one is meant as a miter. */
  isMiter: boolean;
}

const VERSIONS = ["1", "2"];
const ROLES: Role[] = ["gold", "revised", "map", "liberty"];

/** The JSON of a link, and of stored work. */
export function spelledOut({ files, recipe, settings, isMiter }: Shared): object {
  // An empty pane is no circuit, but an empty header may still be included.
  const packed = Object.entries(recipe ? {} : files).flatMap(([role, own]) =>
    own
      .filter(({ bytes }) => bytes.length > 0 || own.length > 1)
      .map(({ name, bytes }) => ({ role, name, data: toBase64(bytes) })),
  );
  return { files: packed, recipe, settings, isMiter };
}

/** The query of a link to `shared`. */
export async function encode(shared: Shared): Promise<string> {
  const tooLarge = new Error("These files are too large for a link. Send them as files instead.");
  const designs = Object.values(shared.recipe ? {} : shared.files);
  if (designs.flat().some(({ bytes }) => bytes.length > 4 * LONGEST_LINK)) {
    throw tooLarge;
  }
  const data = await pack(spelledOut(shared));
  if (data.length > LONGEST_LINK) {
    throw tooLarge;
  }
  const hasSeveral = designs.some((own) => own.length > 1);
  const hasReading = Object.values(readingOptions(shared.settings)).some(Boolean);
  return `v=${hasSeveral || hasReading ? 2 : 1}&d=${data}`;
}

export async function decode(query: URLSearchParams): Promise<Shared> {
  if (!VERSIONS.includes(query.get("v") ?? "")) {
    throw new Error("This link was made by a newer FastLEC, and this page cannot read it.");
  }
  try {
    return sanitised(await unpack(query.get("d") ?? ""));
  } catch {
    throw new Error(DAMAGED);
  }
}

type Fields = Record<string, unknown>;

/** Only known fields of the right types: a link is anybody's text. */
export function sanitised(json: unknown): Shared {
  const { files, recipe, settings, isMiter } = json as {
    isMiter: unknown;
    files: Fields[];
    recipe: unknown;
    settings: Fields;
  };
  const unpacked: Files = {};
  for (const { role, name, data } of files.filter(({ role }) => ROLES.includes(role as Role))) {
    (unpacked[role as Role] ??= []).push({ name: String(name), bytes: fromBase64(String(data)) });
  }
  const { engines, match } = settings;
  return {
    files: unpacked,
    // The first links did not say, and one circuit was then always a miter.
    isMiter: typeof isMiter === "boolean" ? isMiter : !unpacked.revised,
    recipe: recipe ? { ...DEFAULT_RECIPE, ...like(DEFAULT_RECIPE, recipe as Fields) } : null,
    settings: {
      ...like({ timeout: 0, top: "", noSweep: false, allOutputs: false }, settings),
      ...readingOptions(settings),
      match: match === "name" || match === "order" ? match : undefined,
      engines: Array.isArray(engines)
        ? ENGINES.filter((name) => engines.includes(name))
        : undefined,
    },
  };
}

function readingOptions(fields: Fields): Settings {
  const names = (list: unknown) => (Array.isArray(list) ? list.map(String) : undefined);
  const values = (map: unknown): Values | undefined =>
    typeof map === "object" && map !== null
      ? Object.fromEntries(Object.entries(map).map(([name, value]) => [name, String(value)]))
      : undefined;
  return {
    ...like({ reset: "", combinational: false }, fields),
    blackBoxes: names(fields.blackBoxes),
    ignore: names(fields.ignore),
    constants: values(fields.constants),
    defines: values(fields.defines),
    parameters: values(fields.parameters),
  };
}

function like<Model extends object>(model: Model, fields: Fields): Partial<Model> {
  const fitting = Object.entries(model).filter(
    ([key, value]) => typeof fields[key] === typeof value,
  );
  return Object.fromEntries(fitting.map(([key]) => [key, fields[key]])) as Partial<Model>;
}
