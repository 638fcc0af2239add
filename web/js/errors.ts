/** Which argument or option a file was given as. */
export type Role = "gold" | "revised" | "map" | "liberty";

/** What the module says about input that it cannot use. */
export interface Complaint {
  /** The whole message, as the command line prints it after `error: `. */
  text: string;
  kind: string;
  role: Role | null;
  file: string | null;
  line: number | null;
}

/** A file or an option cannot be used. The message is the command line's. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** The broad cause, such as `invalid`, `unmatched`, `needs_yosys` or `usage`. */
  readonly kind: string;
  /** The file at fault, if it is one file. */
  readonly role: Role | null;
  /** The name of that file. */
  readonly file: string | null;
  /** The line at fault, from 1. */
  readonly line: number | null;

  constructor({ text, kind, role, file, line }: Complaint) {
    super(text);
    this.kind = kind;
    this.role = role;
    this.file = file;
    this.line = line;
  }
}

/** A worker could not start or ended abruptly, as when it runs out of memory. */
export class CrashError extends Error {
  override readonly name = "CrashError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
