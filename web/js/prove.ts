/** Turning the arguments of a check into a call of the module. */

import { perform } from "./crew.js";
import { InputError, type Role } from "./errors.js";
import type { CheckOptions, Contents, Source } from "./options.js";
import { cores, hasThreads } from "./platform.js";
import type { Call, Findings, NamedBytes, Netlist } from "./protocol.js";

/** All threads share 4 GB, which is tight for more engines than this at once. */
const MOST_BY_DEFAULT = 8;
const MOST_THREADS = 64;

export function defaultThreads(): number {
  return hasThreads() ? Math.min(cores() || 1, MOST_BY_DEFAULT) : 1;
}

function misuse(text: string): InputError {
  return new InputError({ text, kind: "usage", role: null, file: null, line: null });
}

async function bytesOf(contents: Contents, role: Role): Promise<Uint8Array> {
  if (typeof contents === "string") {
    return new TextEncoder().encode(contents);
  }
  if (ArrayBuffer.isView(contents)) {
    return new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength);
  }
  if (contents instanceof Blob) {
    return new Uint8Array(await contents.arrayBuffer());
  }
  if (contents instanceof ArrayBuffer) {
    return new Uint8Array(contents);
  }
  const help = role === "revised" ? "\n  help: for a miter, call check(miter, null, options)" : "";
  throw misuse(`${role} must be text, bytes, a Blob or { name, data }${help}`);
}

async function load(source: Source, role: Role): Promise<NamedBytes> {
  const { name, data } = Object(source) as { name?: unknown; data?: Contents };
  const bytes = await bytesOf(data ?? (source as Contents), role);
  return { name: typeof name === "string" ? name : role, bytes };
}

/** What only the page passes. */
interface PageOptions {
  onNetlist?: (netlist: Netlist) => void;
  elaborated?: Call["files"];
}

export async function prove(
  gold: Source,
  revised: Source | null,
  options: CheckOptions,
  { onNetlist, elaborated }: PageOptions = {},
): Promise<Findings> {
  const { onEvent, signal, map, liberty, threads = defaultThreads(), ...rest } = options;
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw misuse(`threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}`);
  }
  if (Number.isNaN(rest.timeout)) {
    throw misuse("the timeout must be above 0 seconds, not NaN");
  }
  const files: Call["files"] = { ...elaborated, gold: await load(gold, "gold") };
  for (const [role, source] of [
    ["revised", revised],
    ["map", map],
    ["liberty", liberty],
  ] as const) {
    if (source !== null && source !== undefined) {
      files[role] = await load(source, role);
    }
  }
  const granted = hasThreads() ? threads : 1;
  const call: Call = { task: "check", files, settings: { ...rest, threads: granted } };
  return (await perform(call, granted, { onEvent, onNetlist, signal })) as Findings;
}
