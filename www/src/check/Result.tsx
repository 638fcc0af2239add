import type { VNode } from "preact";

import type { Findings } from "../../../web/js/protocol.js";
import type { Report } from "../../../web/js/report.js";
import { Headline } from "../run/Headline.js";
import { type Control, advise } from "../run/advice.js";
import type { Run } from "../run/run.js";
import { Icon } from "../ui/Icon.js";
import { Swatch } from "../ui/controls.js";
import { download } from "../ui/download.js";
import { engineColour, engineLabel } from "../ui/engines.js";
import { grouped } from "../ui/numbers.js";
import { Differences, Inputs, Suspects } from "./Counterexample.js";
import { Cycles } from "./Cycles.js";
import { Formulas } from "./Formulas.js";
import { Assumptions, Relation } from "./Premises.js";

interface Props {
  run: Run;
  /** Takes the visitor to a control that an error's help speaks of. */
  onControl: (control: Control) => void;
}

export function Result({ run, onControl }: Props): VNode {
  const [outcome, graph] = [run.outcome.value, run.graph.value];
  const findings = outcome?.kind === "report" ? outcome : null;
  const counterexample = findings?.report.counterexample;
  const trace = counterexample?.trace;
  const controls = outcome?.kind === "refused" ? advise(outcome.error.message).controls : [];
  void run.steps.value;
  return (
    <section class="card result" aria-label="Result">
      <header>
        <Headline run={run} />
        {findings && <Downloads {...findings} />}
        {graph && (
          <a class="button" href="#watch">
            <Icon name="play" /> Watch
          </a>
        )}
      </header>
      {controls.length > 0 && (
        <div class="chips remedies">
          {controls.map((control) => (
            <button key={control} type="button" onClick={() => onControl(control)}>
              Options: {control}
            </button>
          ))}
        </div>
      )}
      {!outcome && graph && (
        <progress
          aria-label="Outputs proved"
          max={graph.outputs.length}
          value={run.counts.outputsProved}
        />
      )}
      {findings && findings.report.warnings.length > 0 && (
        <ul class="warnings">
          {findings.report.warnings.map((warning) => (
            <li key={warning}>warning: {advise(warning).text}</li>
          ))}
        </ul>
      )}
      {findings && (
        <div class="findings">
          {trace ? <Cycles {...trace} /> : counterexample && <Inputs {...counterexample} />}
          {counterexample && <Differences {...counterexample} />}
          <Suspects {...findings.report} />
          <Outputs {...findings.report} />
          {!counterexample && <Engines {...findings.report} />}
          <Formulas title="Proved as words" list={findings.report.words} />
          <Formulas title="Held out" list={findings.report.held_out} />
          <Relation {...findings.report} />
          <Assumptions {...findings.report} />
        </div>
      )}
    </section>
  );
}

function Downloads({ report, saved }: Findings): VNode {
  const offers = [
    ["Report", "report.json", () => `${JSON.stringify(report, null, 2)}\n`],
    ["Witness", "counterexample.cex", saved && (() => saved.witness)],
    ["Waveform", "counterexample.vcd", saved && (() => saved.vcd)],
    ["Testbench", "counterexample.v", saved && (() => saved.testbench)],
  ] as const;
  return (
    <>
      {offers.map(
        ([label, name, text]) =>
          text && (
            <button
              key={name}
              type="button"
              class="quiet"
              title={`Download ${name}`}
              onClick={() => download(name, text())}
            >
              <Icon name="download" /> {label}
            </button>
          ),
      )}
    </>
  );
}

const STATUS_COLOURS = { proved: "var(--good)", differs: "var(--bad)", unknown: "var(--node)" };
const MOST_SQUARES = 256;

function Outputs({ outputs }: Report): VNode {
  const counts = Object.entries(STATUS_COLOURS).map(([label, colour]) => {
    return { label, colour, count: outputs.filter(({ status }) => status === label).length };
  });
  return (
    <section>
      <h3>Outputs</h3>
      {outputs.length > MOST_SQUARES ? (
        <Portions parts={counts} />
      ) : (
        <div class="outputs">
          {outputs.map(({ name, status }, index) => (
            <i
              key={index}
              role="img"
              title={`${name}: ${status}`}
              style={{ background: STATUS_COLOURS[status] }}
            />
          ))}
        </div>
      )}
      <Key parts={counts} />
    </section>
  );
}

function Engines({ statistics }: Report): VNode | null {
  const parts = Object.entries(statistics.proved_by).map(([engine, count]) => {
    return { label: engineLabel(engine), colour: engineColour(engine), count };
  });
  return parts.length === 0 ? null : (
    <section>
      <h3>Pairs proved</h3>
      <Portions parts={parts} />
      <Key parts={parts} />
    </section>
  );
}

interface Parts {
  parts: { label: string; colour: string; count: number }[];
}

function Portions({ parts }: Parts): VNode {
  return (
    <div class="portions">
      {parts.map(
        ({ label, colour, count }) =>
          count > 0 && <i key={label} style={{ flex: `${count}`, background: colour }} />,
      )}
    </div>
  );
}

function Key({ parts }: Parts): VNode {
  return (
    <div class="key">
      {parts.map(
        ({ label, colour, count }) =>
          count > 0 && (
            <Swatch key={label} colour={colour}>
              {label} {grouped(count)}
            </Swatch>
          ),
      )}
    </div>
  );
}
