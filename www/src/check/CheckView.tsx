import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { type Role, messageOf } from "../../../web/js/errors.js";
import { DEFAULT_RECIPE } from "../run/problem.js";
import { Icon } from "../ui/Icon.js";
import { Toggle } from "../ui/controls.js";
import { FilePane, type Remark } from "./FilePane.js";
import { Generator } from "./Generator.js";
import { OptionsPanel } from "./OptionsPanel.js";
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
    return at(outcome.error.file, outcome.error.line, outcome.error.message, "error");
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
            onClick={() => desk.checkFiles(example)}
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
          hint="Leave this empty if the gold circuit is a miter."
          remark={remarkFor("revised")}
        />
      </div>
      <div class="actions">
        {run?.isRunning ? (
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
      </div>
      {hasOptions && <OptionsPanel />}
      {desk.notice.value && (
        <p class="card notice" role="alert">
          {desk.notice.value}
        </p>
      )}
      {run && <Result run={run} />}
    </main>
  );
}

const COPIED_MILLISECONDS = 2500;

function ShareButton(): VNode {
  const [isCopied, setIsCopied] = useState(false);
  const share = async (): Promise<void> => {
    const link = await desk.shareLink();
    history.replaceState(null, "", link);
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
