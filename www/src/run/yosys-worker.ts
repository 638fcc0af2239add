/** Runs Yosys on a folder in memory. Its 77 MB are fetched only when this worker starts. */

import type * as YoWasp from "@yowasp/yosys";

import { parent } from "../../../web/js/platform.js";
import type { NamedBytes, YosysJob } from "../../../web/js/protocol.js";

const caller = parent<NamedBytes[], YosysJob>();

async function run({ script, inputs, outputs }: YosysJob): Promise<NamedBytes[]> {
  const address = new URL("yosys/bundle.js", import.meta.url).href;
  const { Exit, runYosys } = (await import(address)) as typeof YoWasp;
  const decoder = new TextDecoder();
  let messages = "";
  const note = (bytes: Uint8Array | null): void => {
    messages += decoder.decode(bytes?.slice(), { stream: true });
  };
  try {
    // By default it logs the progress of its download to the console.
    const fetchProgress = (): void => undefined;
    const options = { stdout: note, stderr: note, decodeASCII: false, fetchProgress };
    const files = await runYosys(["-q", "-p", script], inputs, options);
    return outputs.map((name) => ({ name, bytes: files?.[name] as Uint8Array }));
  } catch (error) {
    if (error instanceof Exit) {
      return [{ name: "messages", bytes: new TextEncoder().encode(messages) }];
    }
    throw error;
  }
}

caller.listen((job) => void run(job).then((result) => caller.send(result)));
