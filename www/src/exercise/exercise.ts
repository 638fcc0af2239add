/** An exercise, as a TOML file and in a link. `design/src/exercise` has the rules that mark it. */

import { parse, stringify } from "smol-toml";

import { messageOf } from "../../../web/js/errors.js";
import { pack, unpack } from "../check/packing.js";
import { GATES, type Kind, OPERATORS } from "../schematic/written.js";

export interface Limits {
  kinds?: Kind[];
  gates?: number;
  depth?: number;
  fanin?: number;
}

export interface Exercise {
  version: number;
  title: string;
  task: string;
  reference: string;
  hidden: boolean;
  starter: string;
  limits: Limits;
}

export const BLANK: Exercise = {
  version: 1,
  title: "",
  task: "",
  reference: "",
  hidden: false,
  starter: "",
  limits: {},
};

const KINDS: string[] = [...GATES, ...Object.keys(OPERATORS), "mux", "table", "register", "module"];

type Fields = Record<string, unknown>;

/** A misspelt limit would let wrong answers pass, so nothing unknown is passed over. */
function requireLike(model: object, fields: Fields): void {
  for (const [name, value] of Object.entries(fields)) {
    if (!Object.hasOwn(model, name)) {
      throw new Error(
        `unknown field \`${name}\`, expected one of ${Object.keys(model).join(", ")}`,
      );
    }
    const wanted = (model as Fields)[name];
    const isCount =
      typeof value !== "number" || (Number.isInteger(value) && value >= 0 && value < 2 ** 32);
    if (
      typeof value !== typeof wanted ||
      Array.isArray(value) !== Array.isArray(wanted) ||
      value === null ||
      !isCount
    ) {
      throw new Error(`\`${name}\` cannot be ${JSON.stringify(value)}`);
    }
  }
}

/** The exercise that some fields describe. They may be anybody's. */
export function checked(value: unknown): Exercise {
  const fields = Object(value) as Fields;
  if (fields.version !== undefined && fields.version !== BLANK.version) {
    throw new Error(
      `this exercise is of version ${JSON.stringify(fields.version)}, and this FastLEC reads version ${BLANK.version}`,
    );
  }
  const missing = ["version", "title", "reference"].find((name) => !(name in fields));
  if (missing) {
    throw new Error(`missing field \`${missing}\``);
  }
  requireLike(BLANK, fields);
  const exercise = { ...BLANK, ...fields };
  requireLike({ kinds: [], gates: 0, depth: 0, fanin: 0 }, exercise.limits as Fields);
  const strange = exercise.limits.kinds?.find((kind) => !KINDS.includes(kind));
  if (strange !== undefined) {
    throw new Error(`unknown kind \`${strange}\`, expected one of ${KINDS.join(", ")}`);
  }
  return exercise;
}

export function fromToml(file: string, text: string): Exercise {
  try {
    return checked(parse(text.replaceAll(/\r\n?/g, "\n")));
  } catch (error) {
    throw new Error(`${file}: ${messageOf(error)}`, { cause: error });
  }
}

export function toToml({ task, reference, starter, limits, ...head }: Exercise): string {
  // The library puts a text on one line, where nobody could edit a circuit.
  const texts = Object.entries({ task, reference, starter }).map(([name, text]) =>
    /'''|'$|[^\P{Cc}\n\t]/u.test(text)
      ? stringify({ [name]: text })
      : `${name} = '''\n${text}'''\n`,
  );
  return [stringify(head), ...texts, stringify({ limits })].join("\n");
}

export const toData = (exercise: Exercise): Promise<string> => pack(exercise);

export async function fromData(data: string): Promise<Exercise> {
  return checked(await unpack(data));
}

/** Where an answer is kept. A teacher may reword the task, and the answers stay. */
export function storageKey({ title, reference }: Exercise): string {
  // This is the FNV-1a hash. The browser's own hashes need a secure origin.
  const hash = new TextEncoder()
    .encode(reference)
    .reduce((sum, byte) => Math.imul(sum ^ byte, 16777619), 2166136261);
  return `fastlec-answer-${(hash >>> 0).toString(16)}-${title}`;
}
