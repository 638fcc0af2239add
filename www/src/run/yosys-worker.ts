/** Runs Yosys on a folder in memory. Its 30 MB are fetched only when this worker starts. */

import type * as YoWasp from "@yowasp/yosys";

import { parent } from "../../../web/js/platform.js";

/** What the core wants run. The script is a constant: no name of the user's is in it. */
export interface YosysJob {
  script: string;
  input: string;
  output: string;
  source: string;
}

export type YosysResult = { netlist: Uint8Array } | { messages: string };

const caller = parent<YosysResult, YosysJob>();

async function run({ script, input, output, source }: YosysJob): Promise<YosysResult> {
  const address = new URL("yosys/bundle.js", import.meta.url).href;
  const { Exit, runYosys } = (await import(address)) as typeof YoWasp;
  const decoder = new TextDecoder();
  let messages = "";
  const note = (bytes: Uint8Array | null): void => {
    messages += decoder.decode(bytes?.slice(), { stream: true });
  };
  try {
    const options = { stdout: note, stderr: note, decodeASCII: false };
    const files = await runYosys(["-q", "-p", script], { [input]: source }, options);
    return { netlist: files?.[output] as Uint8Array };
  } catch (error) {
    if (error instanceof Exit) {
      return { messages };
    }
    throw error;
  }
}

caller.listen((job) => void run(job).then((result) => caller.send(result)));
