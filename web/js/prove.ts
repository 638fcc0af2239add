/** Turning the arguments of a check into a call of the module. */

import { type Observers, perform } from "./crew.js";
import { InputError, type Role } from "./errors.js";
import type { CheckOptions, Contents, Source, Sources, Values } from "./options.js";
import { cores, hasThreads } from "./platform.js";
import type { Call, Findings, NamedBytes, Netlist, YosysJob } from "./protocol.js";

/** All threads share 4 GB, which is tight for more engines than this at once. */
const MOST_BY_DEFAULT = 8;
const MOST_THREADS = 64;

const MITER_HELP = "\n  help: for a miter, call check(miter, null, options)";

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
  const help = role === "revised" ? MITER_HELP : "";
  throw misuse(`${role} must be text, bytes, a Blob or { name, data }${help}`);
}

async function load(sources: Sources, role: Role): Promise<NamedBytes[]> {
  const all = (Array.isArray(sources) ? sources : [sources]) as Source[];
  // Without this, a design whose files were not found would turn the check into that of a miter.
  if (all.length === 0 && role === "revised") {
    throw misuse(`revised is an empty array${MITER_HELP}`);
  }
  const named = all.map(async (source, index) => {
    const { name, data } = Object(source) as { name?: unknown; data?: Contents };
    const bytes = await bytesOf(data ?? (source as Contents), role);
    const fallback = all.length > 1 ? `${role}[${index}]` : role;
    return { name: typeof name === "string" ? name : fallback, bytes };
  });
  return Promise.all(named);
}

/** The module takes every value as text. It is left to complain of anything but numbers. */
function asText(values: Values | undefined): unknown {
  if (typeof values !== "object" || values === null || Array.isArray(values)) {
    return values;
  }
  const text = (value: unknown) => (typeof value === "number" ? String(value) : value);
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, text(value)]));
}

/** What only the page passes. */
interface PageOptions {
  onNetlist?: (netlist: Netlist) => void;
  /** Gives the job's outputs in order, or one file called `messages` if Yosys fails. */
  runYosys?: (job: YosysJob, cause: InputError) => Promise<NamedBytes[]>;
}

export async function prove(
  gold: Sources,
  revised: Sources | null,
  options: CheckOptions,
  { onNetlist, runYosys }: PageOptions = {},
): Promise<Findings> {
  const { onEvent, signal, map, liberty, threads = defaultThreads(), ...rest } = options;
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw misuse(`threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}`);
  }
  if (Number.isNaN(rest.timeout)) {
    throw misuse("the timeout must be above 0 seconds, not NaN");
  }
  const files: Call["files"] = { gold: await load(gold, "gold") };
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
  const settings = {
    ...rest,
    constants: asText(rest.constants),
    defines: asText(rest.defines),
    parameters: asText(rest.parameters),
    threads: granted,
  };
  const call = (task: Call["task"], observers: Observers): Promise<unknown> =>
    perform({ task, files, settings }, granted, observers);
  // The module cannot wait for Yosys, so the check starts again after each job that it needs.
  for (;;) {
    try {
      return (await call("check", { onEvent, onNetlist, signal })) as Findings;
    } catch (error) {
      if (!runYosys || !(error instanceof InputError) || error.kind !== "needs_yosys") {
        throw error;
      }
      const job = (await call("yosys", { signal })) as YosysJob | null;
      if (!job) {
        throw error;
      }
      files[job.role] = await runYosys(job, error);
    }
  }
}
