/** The driving worker: it makes each call of the module, and sends back what comes of it. */

import type { Request } from "../../generated/single/fastlec.js";
import type { Complaint } from "../errors.js";
import type { ProofEvent } from "../events.js";
import { parent } from "../platform.js";
import type { Call, Netlist, Order, Reply } from "../protocol.js";

export const caller = parent<Reply, Order>();

/** Merges come by the thousand, so they travel in batches of this many seconds or events. */
const BATCH_SECONDS = 0.03;
const BATCH_EVENTS = 2000;

class EventBatch {
  private events: [ProofEvent, number][] = [];
  private sentAt = 0;

  readonly add = (json: string, seconds: number): void => {
    const event = JSON.parse(json) as ProofEvent;
    this.events.push([event, seconds]);
    // After these the worker may be silent for long.
    const isUrgent = event.event === "obligation_sent" || event.event === "round_started";
    if (isUrgent || seconds > this.sentAt + BATCH_SECONDS || this.events.length >= BATCH_EVENTS) {
      this.sentAt = seconds;
      this.send();
    }
  };

  send(): void {
    caller.send({ type: "events", events: this.events });
    this.events = [];
  }
}

function sendNetlist(fanins: Uint32Array<ArrayBuffer>, ports: string): void {
  const netlist = { fanins, ...(JSON.parse(ports) as Omit<Netlist, "fanins">) };
  caller.send({ type: "netlist", netlist }, [fanins.buffer]);
}

export async function answer(request: Request, call: Call): Promise<void> {
  for (const [role, files] of Object.entries(call.files)) {
    files.forEach(({ name, bytes }) => request.attach(role, name, bytes));
  }
  const batch = new EventBatch();
  const onNetlist = call.wantsNetlist ? sendNetlist : undefined;
  const onEvent = call.wantsEvents ? batch.add : undefined;
  const json = await new Promise<string>((onEnd) =>
    request.perform(call.task, JSON.stringify(call.settings), onEnd, onNetlist, onEvent),
  );
  batch.send();
  const outcome = JSON.parse(json) as { Ok: unknown } | { Err: Complaint };
  caller.send(
    "Ok" in outcome
      ? { type: "done", result: outcome.Ok }
      : { type: "refused", complaint: outcome.Err },
  );
}
