import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

import { type Role, messageOf } from "../../../web/js/errors.js";
import { Heading } from "../run/Headline.js";
import { type Control, advise } from "../run/advice.js";
import { DEFAULT_RECIPE } from "../run/problem.js";
import { Icon } from "../ui/Icon.js";
import { Toggle } from "../ui/controls.js";
import { Drawing } from "./Drawing.js";
import { FilePane, type Remark } from "./FilePane.js";
import { Generator } from "./Generator.js";
import { OptionsPanel, focusControl } from "./OptionsPanel.js";
import { Result } from "./Result.js";
import * as desk from "./desk.js";
import { EXAMPLES } from "./examples.js";
import { indexOf } from "./sorting.js";

/** The line of a design that the outcome points to. */
function remarkFor(role: Role): Remark | null {
  const outcome = desk.run.value?.outcome.value;
  const at = (
    file: string | null,
    line: number | null,
    message: string,
    severity: Remark["severity"],
  ) => {
    const fileIndex = indexOf(desk.files.value[role] ?? [], file);
    return line && fileIndex >= 0 ? { fileIndex, line, message, severity } : null;
  };
  if (outcome?.kind === "refused" && outcome.error.role === role) {
    return at(outcome.error.file, outcome.error.line, advise(outcome.error.message).text, "error");
  }
  const suspect = outcome?.kind === "report" && role === "revised" && outcome.report.suspects.at(0);
  return suspect
    ? at(
        suspect.file,
        suspect.line,
        `${suspect.name} is the likeliest place of the bug.`,
        "warning",
      )
    : null;
}

export function CheckView(): VNode {
  const [hasOptions, setHasOptions] = useState(false);
  const [sought, seek] = useState<{ control: Control } | null>(null);
  const showControl = (control: Control): void => {
    setHasOptions(true);
    seek({ control });
  };
  useEffect(() => (sought ? focusControl(sought.control) : undefined), [sought]);
  const [run, recipe, files] = [desk.run.value, desk.recipe.value, desk.files.value];
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      desk.check();
    }
  };
  return (
    <main class="page" onKeyDown={onKeyDown}>
      <div class="intro">
        <h1>Are these two circuits the same?</h1>
        <p>Get a proof, or an input on which they differ. Your files never leave this tab.</p>
      </div>
      <div class="chips examples" role="group" aria-label="Examples">
        {EXAMPLES.map(({ title, files: example }) => (
          <Toggle
            key={title}
            isOn={files === example && !recipe}
            onClick={() => desk.checkExample(example)}
          >
            {title}
          </Toggle>
        ))}
        <Toggle isOn={recipe !== null} onClick={() => desk.checkRecipe(recipe ?? DEFAULT_RECIPE)}>
          Generate multipliers
        </Toggle>
      </div>
      {recipe && <Generator recipe={recipe} />}
      <div class={recipe ? "panes generated" : "panes"}>
        <FilePane
          role="gold"
          title="Gold"
          hint="Type, paste or drop Verilog, BLIF, BENCH or AIGER."
          remark={remarkFor("gold")}
        />
        <FilePane
          role="revised"
          title="Revised"
          hint={
            desk.isMiter.value
              ? "Empty, since the gold circuit is a miter."
              : "Type, paste or drop the circuit to compare it with."
          }
          remark={remarkFor("revised")}
        />
      </div>
      <div class="actions">
        {run?.isRunning && !run.isUnasked ? (
          <button type="button" class="main" onClick={() => run.cancel()}>
            Cancel
          </button>
        ) : (
          <button type="button" class="main primary" title="Ctrl-Enter" onClick={desk.check}>
            Check
          </button>
        )}
        <button type="button" aria-expanded={hasOptions} onClick={() => setHasOptions(!hasOptions)}>
          Options
        </button>
        <ShareButton />
        <button type="button" disabled={desk.journal.past.value.length === 0} onClick={desk.undo}>
          <Icon name="undo" /> Undo
        </button>
        {desk.journal.future.value.length > 0 && (
          <button type="button" onClick={desk.redo}>
            <Icon name="redo" /> Redo
          </button>
        )}
        {run?.isRunning && run.isUnasked && (
          <button type="button" onClick={() => run.cancel()}>
            Cancel
          </button>
        )}
      </div>
      {hasOptions && <OptionsPanel />}
      {desk.notice.value && (
        <p class="card notice" role="alert">
          {desk.notice.value}
        </p>
      )}
      {desk.risk.value && (
        <p class="card notice" role="status">
          {desk.risk.value}
        </p>
      )}
      {desk.lacksRevised.value && <LacksRevised />}
      {run && <Result run={run} onControl={showControl} />}
      <Drawing />
    </main>
  );
}

function LacksRevised(): VNode {
  return (
    <section class="card result" aria-label="Result">
      <header>
        <Heading
          look=""
          icon="question"
          title="Revised needs a circuit"
          detail="Put the circuit to compare into the Revised pane. If Gold is a miter, whose outputs should always be 0, it can be checked alone."
        />
        <button type="button" onClick={desk.checkAsMiter}>
          Check Gold as a miter
        </button>
      </header>
    </section>
  );
}

const COPIED_MILLISECONDS = 2500;

function ShareButton(): VNode {
  const [isCopied, setIsCopied] = useState(false);
  const share = async (): Promise<void> => {
    const link = await desk.shareLink();
    desk.showLink(link);
    try {
      await navigator.clipboard.writeText(link);
      setIsCopied(true);
      setTimeout(() => setIsCopied(false), COPIED_MILLISECONDS);
    } catch {
      desk.notice.value = "The link is in the address bar. Copy it from there.";
    }
  };
  const onClick = (): void =>
    void share().catch((error: unknown) => (desk.notice.value = messageOf(error)));
  return (
    <button type="button" aria-live="polite" onClick={onClick}>
      <Icon name="link" /> {isCopied ? "Link copied" : "Share"}
    </button>
  );
}
