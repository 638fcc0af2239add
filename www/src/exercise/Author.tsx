/** Where a teacher writes an exercise, and gets its link, its tag and its file. */

import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";

import { messageOf } from "../../../web/js/errors.js";
import { Editor } from "../check/Editor.js";
import { FileChooser, editableText } from "../check/FilePane.js";
import { Headline } from "../run/Headline.js";
import { GATES, type Kind } from "../schematic/written.js";
import { Icon } from "../ui/Icon.js";
import { Snippet } from "../ui/Snippet.js";
import { Switch, Toggle } from "../ui/controls.js";
import { download } from "../ui/download.js";
import { counted } from "../ui/numbers.js";
import { NOT_KEPT } from "../ui/storage.js";
import { useKept } from "../ui/useKept.js";
import {
  BLANK,
  type Exercise,
  type Limits,
  checked,
  fromToml,
  toData,
  toToml,
} from "./exercise.js";
import { useMarking } from "./marking.js";
import { SHIPPED } from "./shipped.js";

const script = new URL("fastlec-exercise.js", import.meta.url).href;

const OFFERED: Kind[] = [...GATES, "mux"];
const COUNTS = {
  gates: "Most gates",
  depth: "Most gates on a path",
  fanin: "Most inputs to a gate",
};

function LimitFields({
  limits,
  onChange,
}: {
  limits: Limits;
  onChange: (limits: Limits) => void;
}): VNode {
  const { kinds = [] } = limits;
  const set = (changed: Limits): void =>
    onChange(
      Object.fromEntries(
        Object.entries({ ...limits, ...changed }).filter(([, value]) => value !== undefined),
      ),
    );
  const toggle = (kind: Kind): void => {
    const next = kinds.includes(kind) ? kinds.filter((own) => own !== kind) : [...kinds, kind];
    set({ kinds: next.length > 0 ? next : undefined });
  };
  return (
    <section class="card fields" aria-label="Limits">
      <div class="field whole" role="group" aria-label="Gates allowed">
        <span>Gates allowed</span>
        <div class="chips">
          <Toggle isOn={!limits.kinds} onClick={() => set({ kinds: undefined })}>
            Any
          </Toggle>
          {[...new Set([...OFFERED, ...kinds])].map((kind) => (
            <Toggle key={kind} isOn={kinds.includes(kind)} onClick={() => toggle(kind)}>
              {kind.toUpperCase()}
            </Toggle>
          ))}
        </div>
      </div>
      {Object.entries(COUNTS).map(([key, label]) => (
        <label key={key} class="field">
          <span>{label}</span>
          <input
            type="number"
            min="0"
            max="1000000"
            placeholder="No limit"
            value={limits[key as keyof typeof COUNTS] ?? ""}
            onInput={({ currentTarget: field }) =>
              field.reportValidity() &&
              set({ [key]: field.value ? field.valueAsNumber : undefined })
            }
          />
        </label>
      ))}
    </section>
  );
}

/** Tries the reference as an answer, so that its faults show here and not before a class. */
function Handout({ exercise }: { exercise: Exercise }): VNode {
  const { reference, limits } = exercise;
  const trial = useMemo(() => ({ ...BLANK, reference, limits }), [reference, limits]);
  const { marking, isBusy, ask } = useMarking(trial, reference);
  const [packed, setPacked] = useState({ exercise: BLANK, data: "" });
  useEffect(() => {
    let isWanted = true;
    void toData(exercise).then((data) => isWanted && setPacked({ exercise, data }));
    return () => void (isWanted = false);
  }, [exercise]);
  if (!marking || isBusy) {
    return <p class="note">Trying the reference…</p>;
  }
  if (marking.run.outcome.value?.kind !== "report") {
    return (
      <section class="card result" aria-label="Result">
        <header>
          <Headline run={marking.run} />
          <button type="button" onClick={ask}>
            Check
          </button>
        </header>
      </section>
    );
  }
  const link = new URL(`#exercises/set?d=${packed.data}`, location.href).href;
  return (
    <>
      <p>
        {marking.gates !== null &&
          `The reference has ${counted(marking.gates, "gate")}, and ${marking.depth} on its longest path. `}
        {marking.hasPassed
          ? "As an answer, it would pass."
          : `As an answer, it would not pass: ${marking.breaches.at(0)?.text ?? "it has no proof"}. Make sure that some answer does.`}
      </p>
      <div class="actions">
        {packed.exercise === exercise && (
          <a class="button primary" href={link}>
            Open as a student
          </a>
        )}
        <button type="button" onClick={() => download("exercise.toml", toToml(exercise))}>
          <Icon name="download" /> Save exercise
        </button>
      </div>
      <p class="note">
        The link holds the whole exercise, and the tag puts it on a page of your own. To mark saved
        answers, run <code>fastlec grade exercise.toml answers/</code>.
      </p>
      <Snippet label="Link" text={link} />
      <Snippet
        label="Tag"
        text={`<script type="module" src="${script}"></script>\n<fastlec-exercise data="${packed.data}"></fastlec-exercise>`}
      />
    </>
  );
}

export function Author(): VNode {
  const draft = useKept("fastlec-draft", BLANK, checked);
  const [fault, setFault] = useState<string | null>(null);
  const exercise = draft.value;
  const set = (changed: Partial<Exercise>): void => draft.edit({ ...exercise, ...changed });
  const open = async ([file]: File[]): Promise<void> => {
    try {
      draft.replace(
        fromToml(file.name, editableText(new Uint8Array(await file.arrayBuffer())) ?? ""),
      );
      setFault(null);
    } catch (error) {
      setFault(messageOf(error));
    }
  };
  return (
    <>
      <div class="intro">
        <h1>Write an exercise</h1>
        <p>An answer passes if it is proved to equal your reference, and keeps to your limits.</p>
      </div>
      <div class="actions">
        <button type="button" onClick={() => draft.replace(SHIPPED[0].exercise)}>
          Start from an example
        </button>
        <button type="button" onClick={() => draft.replace(BLANK)}>
          Clear
        </button>
        {draft.undo && (
          <button type="button" onClick={draft.undo}>
            <Icon name="undo" /> Earlier draft
          </button>
        )}
        <FileChooser verb="Open" label="Open an exercise" isSingle onChosen={open} />
      </div>
      {(fault || !draft.isSafe) && (
        <pre class="card notice" role="alert">
          {fault ?? NOT_KEPT}
        </pre>
      )}
      <section class="card fields" aria-label="Wording">
        <label class="field whole">
          <span>Title</span>
          <input
            type="text"
            value={exercise.title}
            onInput={(event) => set({ title: event.currentTarget.value })}
          />
        </label>
        <label class="field whole">
          <span>Task, in plain text. Backquotes mark code.</span>
          <textarea
            rows={4}
            value={exercise.task}
            onInput={(event) => set({ task: event.currentTarget.value })}
          />
        </label>
      </section>
      <div class="panes">
        <section class="card pane" aria-label="Reference">
          <header>
            <h2>Reference</h2>
            <span class="name" />
            <Switch
              label="Hide it"
              value={exercise.hidden}
              onChange={(hidden) => set({ hidden })}
            />
          </header>
          <Editor
            label="the reference"
            hint="The circuit that an answer must equal."
            text={exercise.reference}
            marks={[]}
            onChange={(reference) => set({ reference })}
          />
        </section>
        <section class="card pane" aria-label="Starter">
          <header>
            <h2>Starter</h2>
          </header>
          <Editor
            label="the starter"
            hint="What the student begins with, with the same ports."
            text={exercise.starter}
            marks={[]}
            onChange={(starter) => set({ starter })}
          />
        </section>
      </div>
      {exercise.hidden && (
        <p class="card notice">
          A hidden reference is no secret. It is in the link and in the page, where a student who
          looks can read it.
        </p>
      )}
      <LimitFields limits={exercise.limits} onChange={(limits) => set({ limits })} />
      <h2>Hand it out</h2>
      {exercise.title.trim() && exercise.reference.trim() ? (
        <Handout exercise={exercise} />
      ) : (
        <p class="note">It needs a title and a reference first.</p>
      )}
    </>
  );
}
