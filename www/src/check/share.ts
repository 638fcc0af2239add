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

/** A generated pair travels as its recipe, and has no files. */
export interface Shared {
  files: Files;
  recipe: Recipe | null;
  settings: Settings;
}

const VERSIONS = ["1", "2"];
const ROLES: Role[] = ["gold", "revised", "map", "liberty"];
/** Chromium's limit on an address is two megabytes. */
const LONGEST_LINK = 2_000_000;
const MOST_INFLATED_BYTES = 64 << 20;

function toBase64(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

/** The query of a link to `shared`. */
export async function encode({ files, recipe, settings }: Shared): Promise<string> {
  const tooLarge = new Error("These files are too large for a link. Send them as files instead.");
  // An empty pane is no circuit, but an empty header may still be included.
  const present = Object.entries(files).flatMap(([role, own]) =>
    own
      .filter(({ bytes }) => bytes.length > 0 || own.length > 1)
      .map((file) => ({ role, ...file })),
  );
  if (present.some(({ bytes }) => bytes.length > 4 * LONGEST_LINK)) {
    throw tooLarge;
  }
  const packed = present.map(({ role, name, bytes }) => ({ role, name, data: toBase64(bytes) }));
  const json = new Blob([JSON.stringify({ files: packed, recipe, settings })]);
  const deflated = new Response(json.stream().pipeThrough(new CompressionStream("deflate")));
  const data = toBase64(new Uint8Array(await deflated.arrayBuffer()));
  if (data.length > LONGEST_LINK) {
    throw tooLarge;
  }
  const hasSeveral = Object.values(files).some((own) => own.length > 1);
  const hasReading = Object.values(readingOptions(settings)).some(Boolean);
  return `v=${hasSeveral || hasReading ? 2 : 1}&d=${data}`;
}

export async function decode(query: URLSearchParams): Promise<Shared> {
  if (!VERSIONS.includes(query.get("v") ?? "")) {
    throw new Error("This link was made by a newer FastLEC, and this page cannot read it.");
  }
  try {
    return sanitised(await inflate(fromBase64(query.get("d") ?? "")));
  } catch {
    throw new Error("This link is damaged. It may have been cut short on its way to you.");
  }
}

function inflate(bytes: Uint8Array<ArrayBuffer>): Promise<unknown> {
  let total = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, output) =>
      (total += chunk.length) > MOST_INFLATED_BYTES ? output.error() : output.enqueue(chunk),
  });
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(inflated.pipeThrough(limit)).json();
}

type Fields = Record<string, unknown>;

/** Only known fields of the right types: a link is anybody's text. */
function sanitised(json: unknown): Shared {
  const { files, recipe, settings } = json as {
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
