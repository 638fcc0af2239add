/** The worker of the module with threads: the driver, or one thread of its pool. */

import * as prover from "../../generated/threads/fastlec.js";
import { answer, caller } from "./calls.js";
import { finishPool } from "./pool.js";

/** As much as a native thread has. */
const STACK_BYTES = 2 << 20;

let started: Promise<unknown> = Promise.resolve();

caller.listen((order) => {
  switch (order.type) {
    case "start":
      prover.initSync({ module: order.module });
      started = prover.initThreadPool(order.threads);
      break;
    case "join": {
      const { module, memory, receiver } = order.seat;
      prover.initSync({ module, memory, thread_stack_size: STACK_BYTES });
      caller.send({ type: "joined" });
      prover.wbg_rayon_start_worker(receiver);
      break;
    }
    case "pool_started":
      finishPool();
      break;
    case "call":
      void started.then(() => answer(new prover.Request(), order.call));
  }
});
