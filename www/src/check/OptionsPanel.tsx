import type { VNode } from "preact";
import { useState } from "preact/hooks";

import type { Role } from "../../../web/js/errors.js";
import type { EngineName, Values } from "../../../web/js/options.js";
import type { Control } from "../run/advice.js";
import type { Settings } from "../run/problem.js";
import { IconButton } from "../ui/Icon.js";
import { Choice, Switch, Toggle } from "../ui/controls.js";
import { ENGINES, engineLabel } from "../ui/engines.js";
import { FileChooser } from "./FilePane.js";
import { addFiles, changeSettings, files, removeFile, settings } from "./desk.js";

const MATCHINGS = { automatic: "Automatic", name: "By name", order: "By order" };

/** The words in a field, unless it has none. */
const words = (text: string): string[] | undefined => text.match(/[^\s,]+/g) ?? undefined;

/** The `NAME=VALUE` words in a field. A name alone gets the value `bare`. */
function parseValues(text: string, bare = ""): Values | undefined {
  const entries = words(text.replace(/\s*=\s*/g, "="))?.map((word) => {
    const [name, ...value] = word.split("=");
    return [name, value.length > 0 ? value.join("=") : bare] as const;
  });
  return entries && Object.fromEntries(entries);
}

function writeValues(values: Values = {}): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}=${value}`)
    .join(" ");
}

/** Puts the focus on the control with this label, in the open panel. */
export function focusControl(label: Control): void {
  const fields = [...document.querySelectorAll("#options .field")];
  const field = fields.find((own) => own.firstElementChild?.textContent === label);
  field?.querySelector<HTMLElement>("input, select, button")?.focus();
}

export function OptionsPanel(): VNode {
  const { engines = [], match, timeout, top, noSweep = false, allOutputs = false } = settings.value;
  const { defines, parameters, blackBoxes, constants, ignore, reset } = settings.value;
  const toggle = (engine: EngineName): void => {
    const isWanted = (other: EngineName) => engines.includes(other) !== (other === engine);
    changeSettings({ engines: ENGINES.filter(isWanted) });
  };
  return (
    <section id="options" class="card fields" aria-label="Options">
      <div class="field whole" role="group" aria-label="Engines">
        <span>Engines</span>
        <div class="chips">
          <Toggle isOn={engines.length === 0} onClick={() => changeSettings({ engines: [] })}>
            All
          </Toggle>
          {ENGINES.map((engine) => (
            <Toggle key={engine} isOn={engines.includes(engine)} onClick={() => toggle(engine)}>
              {engineLabel(engine)}
            </Toggle>
          ))}
        </div>
      </div>
      <Choice
        label="Match ports"
        choices={MATCHINGS}
        value={match ?? "automatic"}
        onChange={(how) => changeSettings({ match: how === "automatic" ? undefined : how })}
      />
      <label class="field">
        <span>Time limit in seconds</span>
        <input
          type="number"
          min="0"
          step="any"
          placeholder="None"
          defaultValue={timeout}
          onInput={({ currentTarget: { value } }) =>
            changeSettings({ timeout: value ? Number(value) : undefined })
          }
        />
      </label>
      <TextField
        label="Top module"
        hint="The only one"
        text={top}
        read={(text) => ({ top: text || undefined })}
      />
      <TextField
        label="Reset input"
        hint="Automatic, or rst_n=0"
        text={reset}
        read={(text) => ({ reset: text || undefined })}
      />
      <div class="whole fields">
        <TextField
          label="Macros"
          hint="FAST DEPTH=4"
          text={writeValues(defines)}
          read={(text) => ({ defines: parseValues(text, "1") })}
        />
        <TextField
          label="Parameters"
          hint="WIDTH=8"
          text={writeValues(parameters)}
          read={(text) => ({ parameters: parseValues(text) })}
        />
        <TextField
          label="Constant inputs"
          hint="scan_en=0"
          text={writeValues(constants)}
          read={(text) => ({ constants: parseValues(text) })}
        />
        <TextField
          label="Ignored outputs"
          hint="scan_out"
          text={ignore?.join(" ")}
          read={(text) => ({ ignore: words(text) })}
        />
        <TextField
          label="Black boxes"
          hint="sram pll"
          text={blackBoxes?.join(" ")}
          read={(text) => ({ blackBoxes: words(text) })}
        />
      </div>
      <Attachments role="liberty" label="Liberty library" />
      <Attachments role="map" label="Port map" isSingle />
      <div class="chips whole spaced">
        <Switch
          label="Sweep"
          value={!noSweep}
          onChange={(on) => changeSettings({ noSweep: !on })}
        />
        <Switch
          label="Find every differing output"
          value={allOutputs}
          onChange={(on) => changeSettings({ allOutputs: on })}
        />
        <Switch
          label="Compare at the registers alone"
          value={settings.value.combinational ?? false}
          onChange={(on) => changeSettings({ combinational: on })}
        />
      </div>
    </section>
  );
}

interface TextFieldProps {
  label: string;
  hint: string;
  text: string | undefined;
  read: (text: string) => Settings;
}

function TextField({ label, hint, text = "", read }: TextFieldProps): VNode {
  // While it is being typed, the text must not be replaced by its tidied form.
  const [draft, setDraft] = useState<string | null>(null);
  return (
    <label class="field">
      <span>{label}</span>
      <input
        type="text"
        placeholder={hint}
        spellcheck={false}
        autocapitalize="off"
        value={draft ?? text}
        onInput={({ currentTarget: { value } }) => {
          setDraft(value);
          changeSettings(read(value.trim()));
        }}
        onBlur={() => setDraft(null)}
      />
    </label>
  );
}

function Attachments(props: { role: Role; label: string; isSingle?: boolean }): VNode {
  const { role, label, isSingle } = props;
  const own = files.value[role] ?? [];
  return (
    <div class="field attachments">
      <span>{label}</span>
      {own.map(({ name }, index) => (
        <div key={name} class="attachment">
          <span class="name">{name}</span>
          <IconButton
            icon="close"
            label={`Remove ${name}`}
            onClick={() => removeFile(role, index)}
          />
        </div>
      ))}
      {(own.length === 0 || !isSingle) && (
        <div class="attachment">
          <span class="name">{own.length === 0 ? "None" : "Another"}</span>
          <FileChooser
            verb="Open"
            label={`Open a ${label}`}
            isSingle={isSingle}
            onChosen={(given) => addFiles(given, role)}
          />
        </div>
      )}
    </div>
  );
}
