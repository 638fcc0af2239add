/** Labelled form controls. */

import type { ComponentChildren, VNode } from "preact";

interface Control<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

export function Switch({ label, value, onChange }: Control<boolean>): VNode {
  return (
    <label class="switch">
      <input
        type="checkbox"
        role="switch"
        checked={value}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}

/** The style that tells a range input's track how much of it to fill. */
export function filledTo(value: number, min: number, max: number): Record<string, string> {
  return { "--filled": String((value - min) / (max - min) || 0) };
}

export function Slider(props: Control<number> & { min: number; max: number; text: string }): VNode {
  return (
    <label class="field slider">
      <span>
        {props.label} <b>{props.text}</b>
      </span>
      <input
        type="range"
        aria-label={props.label}
        aria-valuetext={props.text}
        min={props.min}
        max={props.max}
        value={props.value}
        style={filledTo(props.value, props.min, props.max)}
        onInput={(event) => props.onChange(event.currentTarget.valueAsNumber)}
      />
    </label>
  );
}

/** `choices` gives the text of each value. */
export function Choice<Value extends string>(
  props: Control<Value> & { choices: Record<Value, string> },
): VNode {
  return (
    <label class="field">
      <span>{props.label}</span>
      <select
        value={props.value}
        onChange={(event) => props.onChange(event.currentTarget.value as Value)}
      >
        {Object.entries<string>(props.choices).map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Toggle(props: { isOn: boolean; onClick: () => void; children: ComponentChildren }) {
  return (
    <button type="button" class="chip" aria-pressed={props.isOn} onClick={props.onClick}>
      {props.children}
    </button>
  );
}

export function Swatch({ colour, children }: { colour: string; children: ComponentChildren }) {
  return (
    <span class="swatch">
      <i style={{ background: colour }} />
      {children}
    </span>
  );
}
