/** Elaborating RTL with Yosys, in a worker of its own. */

import { CrashError } from "../../../web/js/errors.js";
import { type Thread, startThread } from "../../../web/js/platform.js";
import type { NamedBytes, YosysJob } from "../../../web/js/protocol.js";

/** Loading Yosys takes seconds, so a worker that has done its job is kept for the next. */
let idle: YosysWorker | null = null;

let wasFetched = false;

/** Whether the browser has Yosys already. */
export const hasYosys = (): boolean => wasFetched;

class YosysWorker {
  private settle: PromiseWithResolvers<NamedBytes[]> | null = null;

  private readonly thread: Thread<YosysJob> = startThread<YosysJob, NamedBytes[]>(
    new URL("yosys-worker.js", import.meta.url),
    {
      onMessage: (result) => this.settle?.resolve(result),
      onFailure: (reason) => this.settle?.reject(new CrashError(`Yosys crashed: ${reason}`)),
    },
  );

  async run(job: YosysJob, signal: AbortSignal): Promise<NamedBytes[]> {
    const settle = (this.settle = Promise.withResolvers<NamedBytes[]>());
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

/** What Yosys writes for a job. The module words its errors, as for the command line. */
export async function runYosys(job: YosysJob, signal: AbortSignal): Promise<NamedBytes[]> {
  signal.throwIfAborted();
  const worker = idle ?? new YosysWorker();
  idle = null;
  const written = await worker.run(job, signal);
  wasFetched = true;
  keep(worker);
  return written;
}
