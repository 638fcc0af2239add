/**
 * Share links. The whole problem is in the fragment, which a browser never sends to a server:
 * `#check?v=1&d=` and then JSON, deflated and in URL-safe Base64.
 */

import type { Role } from "../../../web/js/errors.js";
import { DEFAULT_RECIPE, type Files, type Recipe, type Settings } from "../run/problem.js";
import { ENGINES } from "../ui/engines.js";

/** A generated pair travels as its recipe, and has no files. */
export interface Shared {
  files: Files;
  recipe: Recipe | null;
  settings: Settings;
}

const VERSION = "1";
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
  const present = Object.entries(files).filter(([, file]) => file.bytes.length > 0);
  if (present.some(([, file]) => file.bytes.length > 4 * LONGEST_LINK)) {
    throw tooLarge;
  }
  const packed = present.map(([role, { name, bytes }]) => ({ role, name, data: toBase64(bytes) }));
  const json = new Blob([JSON.stringify({ files: packed, recipe, settings })]);
  const deflated = new Response(json.stream().pipeThrough(new CompressionStream("deflate")));
  const data = toBase64(new Uint8Array(await deflated.arrayBuffer()));
  if (data.length > LONGEST_LINK) {
    throw tooLarge;
  }
  return `v=${VERSION}&d=${data}`;
}

export async function decode(query: URLSearchParams): Promise<Shared> {
  if (query.get("v") !== VERSION) {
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
  const unpacked = files
    .filter(({ role }) => ROLES.includes(role as Role))
    .map(({ role, name, data }) => [role, { name: String(name), bytes: fromBase64(String(data)) }]);
  const { engines, match } = settings;
  return {
    files: Object.fromEntries(unpacked) as Files,
    recipe: recipe ? { ...DEFAULT_RECIPE, ...like(DEFAULT_RECIPE, recipe as Fields) } : null,
    settings: {
      ...like({ timeout: 0, top: "", noSweep: false, allOutputs: false }, settings),
      match: match === "name" || match === "order" ? match : undefined,
      engines: Array.isArray(engines)
        ? ENGINES.filter((name) => engines.includes(name))
        : undefined,
    },
  };
}

function like<Model extends object>(model: Model, fields: Fields): Partial<Model> {
  const fitting = Object.entries(model).filter(
    ([key, value]) => typeof fields[key] === typeof value,
  );
  return Object.fromEntries(fitting.map(([key]) => [key, fields[key]])) as Partial<Model>;
}
