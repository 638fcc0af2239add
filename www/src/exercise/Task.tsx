/** An exercise as a student has it: the task, an editor, and the mark. */

import { useSignal } from "@preact/signals";
import type { VNode } from "preact";

import { Differences, Inputs } from "../check/Counterexample.js";
import { Cycles } from "../check/Cycles.js";
import { Editor, type Mark } from "../check/Editor.js";
import { Headline, Heading } from "../run/Headline.js";
import { Workbench } from "../schematic/Workbench.js";
import type { Place, Side } from "../schematic/written.js";
import { Icon } from "../ui/Icon.js";
import { download } from "../ui/download.js";
import { counted } from "../ui/numbers.js";
import { NOT_KEPT } from "../ui/storage.js";
import { useKept } from "../ui/useKept.js";
import { type Exercise, type Limits, storageKey } from "./exercise.js";
import { type Marking, useMarking } from "./marking.js";

const TITLES: [string, string] = ["reference", "answer"];

/** Plain text, in which a blank line starts a paragraph and backquotes mark code. */
function Prose({ text }: { text: string }): VNode {
  const paragraphs = text.split(/\n\s*\n/).filter((paragraph) => paragraph.trim());
  return (
    <>
      {paragraphs.map((paragraph, at) => (
        <p key={at}>
          {paragraph
            .split(/`([^`]+)`/)
            .map((piece, index) => (index % 2 ? <code key={index}>{piece}</code> : piece))}
        </p>
      ))}
    </>
  );
}

function rulesOf({ kinds, gates, depth, fanin }: Limits): string[] {
  return [
    kinds && `Only ${kinds.map((kind) => kind.toUpperCase()).join(", ") || "wires"}`,
    gates !== undefined && `At most ${counted(gates, "gate")}`,
    depth !== undefined && `At most ${counted(depth, "gate")} on any path`,
    fanin !== undefined && `At most ${counted(fanin, "input")} to a gate`,
  ].filter((rule) => typeof rule === "string");
}

function marksOf(marking: Marking | null): Mark[] {
  const outcome = marking?.run.outcome.value;
  if (outcome?.kind === "refused" && outcome.error.role === "revised" && outcome.error.line) {
    return [
      {
        line: outcome.error.line,
        message: outcome.error.message.split("\n")[0],
        severity: "error",
      },
    ];
  }
  return (
    marking?.breaches.flatMap(({ line, text }) =>
      line ? [{ line, message: text, severity: "warning" as const }] : [],
    ) ?? []
  );
}

function Verdict({ marking }: { marking: Marking }): VNode {
  const { run, hasPassed, breaches, gates, depth } = marking;
  const outcome = run.outcome.value;
  const report = outcome?.kind === "report" ? outcome.report : null;
  const counterexample = report?.counterexample;
  const size =
    gates === null
      ? ""
      : ` It has ${counted(gates, "gate")}${depth === null ? "" : `, and ${depth} on its longest path`}.`;
  return (
    <>
      <header>
        {hasPassed ? (
          <Heading
            look="equivalent"
            icon="proved"
            title="Passed"
            detail={`Your circuit is proved to equal the reference.${size}`}
          />
        ) : report?.verdict === "equivalent" ? (
          <Heading
            look=""
            icon="warning"
            title="Right, but outside the limits"
            detail={`Your circuit is proved to equal the reference.${size}`}
          />
        ) : counterexample ? (
          <Heading
            look="not_equivalent"
            icon="different"
            title="Not yet"
            detail={`${counterexample.output} is wrong on the input below.${size}`}
          />
        ) : (
          <Headline run={run} />
        )}
      </header>
      {breaches.length > 0 && (
        <ul class="warnings" aria-label="Limits that are broken">
          {breaches.map(({ line, text }) => (
            <li key={text}>{line ? `Line ${line}: ${text}` : text.replace(/^i/, "I")}.</li>
          ))}
        </ul>
      )}
      {counterexample && (
        <div class="findings">
          {counterexample.trace ? (
            <Cycles {...counterexample.trace} />
          ) : (
            <Inputs {...counterexample} />
          )}
          <Differences {...counterexample} titles={TITLES} />
        </div>
      )}
    </>
  );
}

/** To show another exercise, mount it anew. */
export function Task({ exercise }: { exercise: Exercise }): VNode {
  const { title, task, reference, hidden, starter, limits } = exercise;
  const answer = useKept(storageKey(exercise), starter, String);
  const { marking, isBusy, ask } = useMarking(exercise, answer.value);
  const pointed = useSignal<Place | null>(null);
  const outcome = marking?.run.outcome.value;
  const counterexample = outcome?.kind === "report" ? outcome.report.counterexample : null;
  const pointing = (side: Side) => ({
    pointed,
    source: { side, file: side === "gold" ? "reference" : "answer" },
  });
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      ask();
    }
  };
  return (
    <div class="task" onKeyDown={onKeyDown}>
      <div class="prose">
        <h1>{title}</h1>
        <Prose text={task} />
        <ul class="rules" aria-label="Limits">
          {rulesOf(limits).map((rule) => (
            <li key={rule}>{rule}</li>
          ))}
        </ul>
      </div>
      <div class="panes">
        <section class="card pane" aria-label="Your answer">
          <header>
            <h2>Your answer</h2>
          </header>
          <Editor
            label="your answer"
            hint="Type Verilog, BLIF or BENCH."
            text={answer.value}
            marks={marksOf(marking)}
            onChange={answer.edit}
            {...pointing("revised")}
          />
        </section>
        {!hidden && (
          <section class="card pane" aria-label="Reference">
            <header>
              <h2>Reference</h2>
            </header>
            <Editor
              label="the reference"
              hint=""
              text={reference}
              marks={[]}
              {...pointing("gold")}
            />
          </section>
        )}
      </div>
      <div class="actions">
        <button type="button" class="main primary" title="Ctrl-Enter" onClick={ask}>
          Check
        </button>
        <button type="button" onClick={() => answer.replace(starter)}>
          Start over
        </button>
        {answer.undo && (
          <button type="button" onClick={answer.undo}>
            <Icon name="undo" /> Earlier answer
          </button>
        )}
        <button
          type="button"
          onClick={() =>
            download(
              /^\s*(#|\.|input\s*\()/i.test(answer.value) ? "answer.txt" : "answer.v",
              answer.value,
            )
          }
        >
          <Icon name="download" /> Save answer
        </button>
      </div>
      {!answer.isSafe && (
        <p class="card notice" role="alert">
          {NOT_KEPT}
        </p>
      )}
      <section class="card result" aria-label="Result" aria-busy={isBusy}>
        {marking && !isBusy ? (
          <Verdict marking={marking} />
        ) : (
          <header>
            <Heading look="running" icon={null} title="Checking…" detail="One moment." />
          </header>
        )}
      </section>
      {marking && (
        <section class="card drawn" aria-label="Drawing">
          <Workbench
            gold={marking.reference}
            revised={marking.answer}
            titles={TITLES}
            views={hidden ? ["revised"] : ["revised", "gold"]}
            textAt={({ side }) => (side === "gold" ? reference : marking.text)}
            {...{ counterexample, pointed }}
          />
        </section>
      )}
      {hidden && (
        <p class="note">
          The reference is not shown. It is in this page all the same, so it is no secret.
        </p>
      )}
    </div>
  );
}
