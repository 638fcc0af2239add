import type { VNode } from "preact";

import type { Role } from "../../../web/js/errors.js";
import type { EngineName } from "../../../web/js/options.js";
import { IconButton } from "../ui/Icon.js";
import { Choice, Switch, Toggle } from "../ui/controls.js";
import { ENGINES, engineLabel } from "../ui/engines.js";
import { OpenButton } from "./FilePane.js";
import { changeSettings, files, setFile, settings } from "./desk.js";

const MATCHINGS = { automatic: "Automatic", name: "By name", order: "By order" };

export function OptionsPanel(): VNode {
  const { engines = [], match, timeout, top, noSweep = false, allOutputs = false } = settings.value;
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
      <label class="field">
        <span>Top module</span>
        <input
          type="text"
          placeholder="The only one"
          defaultValue={top}
          onInput={(event) =>
            changeSettings({ top: event.currentTarget.value.trim() || undefined })
          }
        />
      </label>
      <Attachment role="liberty" label="Liberty library" />
      <Attachment role="map" label="Port map" />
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
      </div>
    </section>
  );
}

function Attachment({ role, label }: { role: Role; label: string }): VNode {
  const file = files.value[role];
  return (
    <div class="field">
      <span>{label}</span>
      <div class="attachment">
        <span class="name">{file?.name ?? "None"}</span>
        {file ? (
          <IconButton
            icon="close"
            label={`Remove the ${label}`}
            onClick={() => setFile(role, null)}
          />
        ) : (
          <OpenButton role={role} label={`a ${label}`} />
        )}
      </div>
    </div>
  );
}
