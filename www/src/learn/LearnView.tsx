import type { VNode } from "preact";

import { Icon } from "../ui/Icon.js";
import { AlgebraLesson } from "./AlgebraLesson.js";
import { BddLesson } from "./BddLesson.js";
import { MiterLesson } from "./MiterLesson.js";
import { RaceLesson } from "./RaceLesson.js";
import { RegistersLesson } from "./RegistersLesson.js";
import { SatLesson } from "./SatLesson.js";
import { SimulationLesson } from "./SimulationLesson.js";
import { SweepLesson } from "./SweepLesson.js";
import { WordsLesson } from "./WordsLesson.js";

/** A lesson about an engine has that engine's name, and so its colour. */
const LESSONS = [
  { id: "miter", title: "The miter", Lesson: MiterLesson },
  { id: "sweeping", title: "Simulation and sweeping", Lesson: SweepLesson },
  { id: "sat", title: "SAT: clauses and conflicts", Lesson: SatLesson },
  { id: "bdd", title: "Decision diagrams", Lesson: BddLesson },
  { id: "es", title: "Trying every input", Lesson: SimulationLesson },
  { id: "algebra", title: "Polynomials cancelling", Lesson: AlgebraLesson },
  { id: "words", title: "Words", Lesson: WordsLesson },
  { id: "registers", title: "Registers", Lesson: RegistersLesson },
  { id: "race", title: "An engine race", Lesson: RaceLesson },
];

export function LearnView({ part }: { part: string }): VNode {
  const lesson = LESSONS.find(({ id }) => id === part) ?? LESSONS[0];
  const next = LESSONS.at(LESSONS.indexOf(lesson) + 1);
  return (
    <main class="page course">
      <nav aria-label="Lessons">
        {LESSONS.map(({ id, title }, index) => (
          <a key={id} href={`#learn/${id}`} aria-current={id === lesson.id ? "page" : undefined}>
            <b>{index + 1}</b> <span>{title}</span>
          </a>
        ))}
      </nav>
      <article style={{ "--tint": `var(--${lesson.id}, var(--accent))` }}>
        <h1>{lesson.title}</h1>
        <lesson.Lesson />
        <a class="button" href={next ? `#learn/${next.id}` : "#exercises"}>
          {next ? `Next: ${next.title}` : "Try the exercises"} <Icon name="forward" />
        </a>
      </article>
    </main>
  );
}
