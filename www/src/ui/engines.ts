import type { EngineName } from "../../../web/js/options.js";

export const ENGINES: EngineName[] = ["sat", "bdd", "es", "gpu", "algebra"];

const LABELS = new Map([
  ["sat", "SAT"],
  ["bdd", "BDD"],
  ["es", "Simulation"],
  ["gpu", "GPU"],
  ["algebra", "Algebra"],
  ["structure", "Hashing"],
  ["table", "Truth table"],
  ["twin", "Twin"],
  ["pass", "Sweep"],
]);

export function engineLabel(engine: string): string {
  return LABELS.get(engine) ?? engine.charAt(0).toUpperCase() + engine.slice(1);
}

export function engineColour(engine: string): string {
  return LABELS.has(engine) ? `var(--${engine})` : "var(--class-3)";
}
