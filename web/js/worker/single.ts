/** The worker of the module without threads. */

import { Request, initSync } from "../../generated/single/fastlec.js";
import { answer, caller } from "./calls.js";

caller.listen((order) => {
  if (order.type === "start") {
    initSync({ module: order.module });
  } else if (order.type === "call") {
    void answer(new Request(), order.call);
  }
});
