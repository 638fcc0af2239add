/** Turning behavioural Verilog into gates, in a worker of its own. */

import { perform } from "../../../web/js/crew.js";
import { CrashError, type Role } from "../../../web/js/errors.js";
import { type Thread, startThread } from "../../../web/js/platform.js";
import type { NamedBytes } from "../../../web/js/protocol.js";
import { defaultThreads } from "../../../web/js/prove.js";
import type { YosysJob, YosysResult } from "./yosys-worker.js";

/** Loading Yosys takes seconds, so a worker that has done its job is kept for the next. */
let idle: YosysWorker | null = null;

class YosysWorker {
  private settle: PromiseWithResolvers<YosysResult> | null = null;

  private readonly thread: Thread<YosysJob> = startThread<YosysJob, YosysResult>(
    new URL("yosys-worker.js", import.meta.url),
    {
      onMessage: (result) => this.settle?.resolve(result),
      onFailure: (reason) => this.settle?.reject(new CrashError(`Yosys crashed: ${reason}`)),
    },
  );

  async run(job: YosysJob, signal: AbortSignal): Promise<YosysResult> {
    const settle = (this.settle = Promise.withResolvers<YosysResult>());
    signal.addEventListener("abort", () => settle.reject(signal.reason));
    this.thread.send(job);
    try {
      return await settle.promise;
    } catch (error) {
      this.end();
      throw error;
    }
  }

  end(): void {
    this.thread.end();
  }
}

function keep(worker: YosysWorker): void {
  idle?.end();
  idle = worker;
}

/** The netlist that Yosys makes of `file`. The core words its errors, as for the command line. */
export async function elaborate(
  file: NamedBytes,
  role: Role,
  signal: AbortSignal,
): Promise<Uint8Array> {
  const ask = (messages: string | null): Promise<unknown> =>
    perform({ task: "yosys", files: { [role]: file }, settings: messages }, defaultThreads(), {
      signal,
    });
  const job = (await ask(null)) as YosysJob;
  const worker = idle ?? new YosysWorker();
  idle = null;
  const result = await worker.run(job, signal);
  keep(worker);
  return "netlist" in result ? result.netlist : (ask(result.messages) as Promise<never>);
}
