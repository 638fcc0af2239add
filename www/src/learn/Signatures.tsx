/** Simulation by hand: each recorded pattern adds a bit to every wire's signature. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";

import { Schematic } from "../schematic/Schematic.js";
import { type Assignment, allAssignments, toggled } from "../schematic/simulator.js";
import { counted } from "../ui/numbers.js";
import { Caption } from "./Exhibit.js";
import type { Small } from "./small.js";

export function Signatures({ circuit }: { circuit: Small }): VNode {
  const { simulator, block, gates, name } = circuit;
  const [inputs, setInputs] = useState<Assignment>(new Map());
  const [patterns, setPatterns] = useState<Assignment[]>([]);
  const spell = (pattern: Assignment): string =>
    circuit.inputs.map((net) => pattern.get(name(net)) ?? 0).join("");
  const isNew = (pattern: Assignment): boolean =>
    patterns.every((old) => spell(old) !== spell(pattern));
  const untried = allAssignments(circuit.inputs.map(name)).filter(isNew);
  const record = (pattern: Assignment): void => {
    setInputs(pattern);
    setPatterns([...patterns, pattern]);
  };

  const responses = patterns.map((pattern) => simulator.evaluate(pattern));
  const nets = [...circuit.inputs, ...gates.map(({ output }) => output)];
  const signature = (net: number): string => responses.map((values) => values[net]).join(" ");
  const classes = [...new Set(nets.map(signature))]
    .map((own) => nets.filter((net) => signature(net) === own))
    .filter((members) => members.length > 1 && patterns.length > 0);
  const tints = new Map(
    classes.flatMap((members, rank) =>
      members.map((net) => [net, `color-mix(in srgb, var(--class-${rank}) 35%, var(--surface))`]),
    ),
  );
  return (
    <>
      <Caption title={`${counted(patterns.length, "pattern")} recorded`}>
        {patterns.length === 0
          ? "Set the inputs, and record them."
          : `${untried.length > 0 ? "May be equal" : "Equal on every input"}: ${classes.map((members) => members.map(name).join(" = ")).join("; ")}.`}
      </Caption>
      <div class="workbench">
        <div class="drawing">
          <Schematic
            block={block}
            values={simulator.evaluate(inputs)}
            tints={tints}
            onToggle={(own) => setInputs(toggled(inputs, own))}
          />
        </div>
        <div class="truth">
          <table class="rows signatures" aria-label="Signatures">
            <thead>
              <tr>
                <th scope="col">wire</th>
                <th scope="col">signature</th>
              </tr>
            </thead>
            <tbody>
              {nets.map((net) => (
                <tr key={net} style={{ background: tints.get(net) }}>
                  <th scope="row">{name(net)}</th>
                  <td>{signature(net)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      </div>
      <footer class="chips">
        <button type="button" disabled={!isNew(inputs)} onClick={() => record(inputs)}>
          Record this pattern
        </button>
        <button
          type="button"
          disabled={untried.length === 0}
          onClick={() => record(untried[Math.floor(Math.random() * untried.length)])}
        >
          Record a random one
        </button>
        <button type="button" onClick={() => setPatterns([])}>
          Start again
        </button>
      </footer>
    </>
  );
}
