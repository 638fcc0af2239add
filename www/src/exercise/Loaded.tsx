import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { messageOf } from "../../../web/js/errors.js";
import { Heading } from "../run/Headline.js";
import { Task } from "./Task.js";
import type { Exercise } from "./exercise.js";

/** An exercise that has yet to be unpacked or fetched. To show another, mount it anew. */
export function Loaded({ load }: { load: () => Promise<Exercise> }): VNode | null {
  const [loaded, setLoaded] = useState<Exercise | string | null>(null);
  useEffect(() => void load().catch(messageOf).then(setLoaded), []);
  if (typeof loaded === "string") {
    return (
      <section class="card result">
        <header>
          <Heading look="failed" icon="warning" title="Cannot open this exercise" detail={loaded} />
        </header>
      </section>
    );
  }
  return loaded && <Task exercise={loaded} />;
}
