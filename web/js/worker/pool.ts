/**
 * Starts the threads of wasm-bindgen-rayon's pool. The build puts this in place of that crate's own
 * script, which works in neither Node nor a page of another origin.
 */

import type { wbg_rayon_PoolBuilder } from "../../generated/threads/fastlec.js";
import { caller } from "./calls.js";

let onStarted = (): void => undefined;

/** The pool's threads read from the builder, so it must never be collected. */
const builders: wbg_rayon_PoolBuilder[] = [];

export async function startWorkers(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  builder: wbg_rayon_PoolBuilder,
): Promise<void> {
  builders.push(builder);
  const seat = { module, memory, receiver: builder.receiver() };
  caller.send({ type: "start_pool", seat, threads: builder.numThreads() });
  await new Promise<void>((resolve) => (onStarted = resolve));
  builder.build();
}

/** To be called once every thread has joined. */
export function finishPool(): void {
  onStarted();
}
