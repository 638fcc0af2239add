/**
 * The workers behind a call: one that drives it and, with threads, a rayon pool.
 *
 * The calling thread starts all of them. The driver may be blocked on the pool, so only the caller
 * is sure to hear of a pool thread's crash, and to be able to end a run at any moment.
 */

import { CrashError, InputError, messageOf } from "./errors.js";
import type { ProofEvent } from "./events.js";
import { type Thread, compile, startThread } from "./platform.js";
import type { Call, Netlist, Order, PoolSeat, Reply } from "./protocol.js";

export interface Observers {
  onEvent?: (event: ProofEvent, seconds: number) => void;
  onNetlist?: (netlist: Netlist) => void;
  signal?: AbortSignal;
}

interface Build {
  script: URL;
  wasm: URL;
  compiled?: Promise<WebAssembly.Module>;
}

// Spelled out, because this is the form in which bundlers recognise an asset.
const single: Build = {
  script: new URL("./fastlec-single.js", import.meta.url),
  wasm: new URL("./fastlec-single.wasm", import.meta.url),
};
const threaded: Build = {
  script: new URL("./fastlec-threads.js", import.meta.url),
  wasm: new URL("./fastlec-threads.wasm", import.meta.url),
};

interface Assignment extends Observers {
  resolve: (result: unknown) => void;
  reject: (reason: unknown) => void;
}

/** A crew of each size that has nothing to do. */
const idle = new Map<number, Crew>();

/** A module's memory never shrinks, so a crew that is not needed again is let go. */
const IDLE_MILLISECONDS = 60_000;

class Crew {
  private readonly build: Build;
  private readonly driver: Thread<Order>;
  private readonly workers: Thread<Order>[] = [];
  private readonly started: Promise<void>;
  private assignment: Assignment | null = null;
  private retirement: ReturnType<typeof setTimeout> | undefined;
  private absent = 0;
  private isOver = false;

  constructor(private readonly threads: number) {
    this.build = threads > 1 ? threaded : single;
    this.driver = this.hire();
    this.build.compiled ??= compile(this.build.wasm);
    this.started = this.build.compiled.then(
      (module) => this.driver.send({ type: "start", module, threads }),
      (error: unknown) => {
        this.build.compiled = undefined;
        this.end(new CrashError(`the prover could not be loaded: ${messageOf(error)}`));
      },
    );
  }

  async run(call: Call, observers: Observers): Promise<unknown> {
    const { signal } = observers;
    const abort = (): void => this.end(signal?.reason);
    idle.delete(this.threads);
    clearTimeout(this.retirement);
    this.driver.hold(true);
    signal?.addEventListener("abort", abort);
    try {
      return await new Promise((resolve, reject) => {
        this.assignment = { ...observers, resolve, reject };
        this.started.then(() => this.driver.send({ type: "call", call })).catch(reject);
      });
    } finally {
      signal?.removeEventListener("abort", abort);
      this.rest();
    }
  }

  private hire(): Thread<Order> {
    const worker = startThread<Order, Reply>(this.build.script, {
      onMessage: (reply) => {
        try {
          this.hear(reply);
        } catch (error) {
          // One of the caller's own callbacks threw.
          this.end(error);
        }
      },
      onFailure: (reason) => this.end(new CrashError(`a worker crashed: ${reason}`)),
    });
    worker.hold(false);
    this.workers.push(worker);
    return worker;
  }

  private hear(reply: Reply): void {
    switch (reply.type) {
      case "start_pool":
        return this.startPool(reply.seat, reply.threads);
      case "joined":
        return --this.absent === 0 ? this.driver.send({ type: "pool_started" }) : undefined;
      case "netlist":
        return this.assignment?.onNetlist?.(reply.netlist);
      case "events":
        return reply.events.forEach(([event, at]) => this.assignment?.onEvent?.(event, at));
      case "done":
        return this.assignment?.resolve(reply.result);
      case "refused":
        return this.assignment?.reject(new InputError(reply.complaint));
    }
  }

  private startPool(seat: PoolSeat, threads: number): void {
    this.absent = threads;
    for (let index = 0; index < threads && !this.isOver; index++) {
      this.hire().send({ type: "join", seat });
    }
  }

  private rest(): void {
    this.assignment = null;
    if (this.isOver || idle.has(this.threads)) {
      return this.end(null);
    }
    idle.set(this.threads, this);
    this.driver.hold(false);
    this.retirement = setTimeout(() => this.end(null), IDLE_MILLISECONDS);
    // Only Node's timers have this method, and only they would keep a process alive.
    (this.retirement as { unref?: () => void }).unref?.();
  }

  private end(reason: unknown): void {
    this.isOver = true;
    this.workers.splice(0).forEach((worker) => worker.end());
    if (idle.get(this.threads) === this) {
      idle.delete(this.threads);
    }
    this.assignment?.reject(reason);
    this.assignment = null;
  }
}

/** Makes a call on a crew of its own, so that calls may overlap and be aborted one by one. */
export function perform(call: Call, threads: number, observers: Observers): Promise<unknown> {
  observers.signal?.throwIfAborted();
  const wishes = { wantsEvents: !!observers.onEvent, wantsNetlist: !!observers.onNetlist };
  return (idle.get(threads) ?? new Crew(threads)).run({ ...call, ...wishes }, observers);
}
