/** Having the module read circuits as written. */

import { useEffect, useState } from "preact/hooks";

import { perform } from "../../../web/js/crew.js";
import { messageOf } from "../../../web/js/errors.js";
import type { NamedBytes } from "../../../web/js/protocol.js";
import { defaultThreads } from "../../../web/js/prove.js";
import { textFile } from "../run/problem.js";
import { type Side, type Written, blocksOf } from "./written.js";

/** Beyond these a schematic is a tangle, and the graph view does better. */
const MOST_BYTES = 200_000;
const MOST_NETS = 8000;
const MOST_CELLS = 500;

const TOO_LARGE = "the circuit is too large to be drawn gate by gate";

/** Calls that overlap would each start workers of their own, so these brief ones take turns. */
let turn: Promise<unknown> = Promise.resolve();

/** The circuit in some files, or why it cannot be drawn. */
export async function readWritten(
  files: NamedBytes[],
  side: Side,
  top?: string | null,
): Promise<Written | string> {
  if (files.reduce((sum, { bytes }) => sum + bytes.length, 0) > MOST_BYTES) {
    return TOO_LARGE;
  }
  const call = { task: "written", files: { gold: files }, settings: { top } } as const;
  const reading = turn.then(() => perform(call, defaultThreads(), {}));
  turn = reading.catch(() => undefined);
  try {
    const written = (await reading) as Written;
    const blocks = blocksOf(written.top);
    blocks.forEach((block) => (block.side = side));
    const isLarge =
      written.nets > MOST_NETS || blocks.some(({ cells }) => cells.length > MOST_CELLS);
    return isLarge ? TOO_LARGE : written;
  } catch (error) {
    return messageOf(error);
  }
}

/** The circuit in a text of the page's own. The last one stays until the next has been read. */
export function useWritten(text: string, side: Side = "gold"): Written | string | null {
  const [written, setWritten] = useState<Written | string | null>(null);
  useEffect(() => {
    let isWanted = true;
    void readWritten([textFile(side, text)], side).then((read) => isWanted && setWritten(read));
    return () => void (isWanted = false);
  }, [text]);
  return written;
}
