import type { VNode } from "preact";

import { Icon } from "../ui/Icon.js";
import { Author } from "./Author.js";
import { Loaded } from "./Loaded.js";
import { Task } from "./Task.js";
import { fromData } from "./exercise.js";
import { SHIPPED } from "./shipped.js";

function Content({ part, query }: { part: string; query: string }): VNode {
  if (part === "new") {
    return <Author />;
  }
  if (part === "set") {
    return <Loaded key={query} load={() => fromData(new URLSearchParams(query).get("d") ?? "")} />;
  }
  const at = SHIPPED.findIndex(({ id }) => id === part);
  if (at >= 0) {
    const next = SHIPPED.at(at + 1);
    return (
      <>
        <Task key={part} exercise={SHIPPED[at].exercise} />
        <div class="actions">
          <a class="button" href={next ? `#exercises/${next.id}` : "#exercises"}>
            {next ? `Next: ${next.exercise.title}` : "All exercises"} <Icon name="forward" />
          </a>
        </div>
      </>
    );
  }
  return (
    <>
      <div class="intro">
        <h1>Build it, and have it proved</h1>
        <p>
          Each answer gets a proof, or an input on which it fails. Your answers stay in this
          browser.
        </p>
      </div>
      <ol class="catalogue">
        {SHIPPED.map(({ id, exercise }, index) => (
          <li key={id}>
            <a class="card" href={`#exercises/${id}`}>
              <b>{index + 1}</b> {exercise.title}
            </a>
          </li>
        ))}
      </ol>
      <div class="actions">
        <a class="button" href="#exercises/new">
          <Icon name="plus" /> Write an exercise
        </a>
      </div>
    </>
  );
}

export function ExercisesView(props: { part: string; query: string }): VNode {
  return (
    <main class="page">
      <Content {...props} />
    </main>
  );
}
