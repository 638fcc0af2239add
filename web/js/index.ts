/** FastLEC: prove two circuits equivalent, or find an input on which they differ. */

import type { CheckOptions, Sources } from "./options.js";
import { prove } from "./prove.js";
import type { Report } from "./report.js";

export { CrashError, InputError } from "./errors.js";
export type * from "./events.js";
export type * from "./options.js";
export type * from "./report.js";

/**
 * Checks that `gold` and `revised` compute the same function or, without `revised`, that every
 * output of the miter `gold` is always 0. A design in several files is an array. The work is done
 * in workers.
 *
 * It rejects with an `InputError` for a bad file or option, with the signal's reason when aborted,
 * and with a `CrashError` if a worker fails. The next call starts new workers.
 */
export async function check(
  gold: Sources,
  revised?: Sources | null,
  options: CheckOptions = {},
): Promise<Report> {
  return (await prove(gold, revised ?? null, options)).report;
}
