/** What the visitor is working on. It outlives the views, so that switching them loses nothing. */

import { batch, signal } from "@preact/signals";

import { type Role, messageOf } from "../../../web/js/errors.js";
import type { NamedBytes } from "../../../web/js/protocol.js";
import { type Files, type Recipe, type Settings, generate } from "../run/problem.js";
import { Run } from "../run/run.js";
import { decode, encode } from "./share.js";

export const files = signal<Files>({});
/** How the two circuits were generated, until either is changed. */
export const recipe = signal<Recipe | null>(null);
export const settings = signal<Settings>({});
export const run = signal<Run | null>(null);
/** A message about the page itself rather than about a run. */
export const notice = signal<string | null>(null);

function replaceRun(next: Run | null): void {
  run.value?.cancel();
  run.value = next;
  notice.value = null;
}

/** A verdict is about the files and options that it was reached with, so a change removes it. */
export function setFile(role: Role, file: NamedBytes | null): void {
  const others = Object.entries(files.value).filter(([other]) => other !== role);
  batch(() => {
    files.value = Object.fromEntries(file ? [...others, [role, file]] : others);
    recipe.value = null;
    replaceRun(null);
  });
}

export function changeSettings(change: Settings): void {
  settings.value = { ...settings.value, ...change };
  replaceRun(null);
}

export async function openFile(role: Role, file: File): Promise<void> {
  try {
    setFile(role, { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) });
  } catch (error) {
    notice.value = `${file.name} cannot be read: ${messageOf(error)}`;
  }
}

/** Libraries and maps go by their extension. Of two circuits, the first is gold. */
export async function openDropped(dropped: File[], onto: Role): Promise<void> {
  const roleOf = ({ name }: File): Role | null =>
    /\.lib(erty)?(\.gz)?$/i.test(name) ? "liberty" : /\.map$/i.test(name) ? "map" : null;
  const circuits = dropped.filter((file) => roleOf(file) === null);
  if (circuits.length > 2) {
    notice.value = `That is ${circuits.length} circuits. Drop one miter, or two circuits.`;
    return;
  }
  const roles: Role[] = circuits.length === 2 ? ["gold", "revised"] : [onto];
  for (const file of dropped) {
    await openFile(roleOf(file) ?? roles[circuits.indexOf(file)], file);
  }
}

export function check(): void {
  const { revised, ...others } = files.value;
  const isBlank = revised?.bytes.every((byte) => byte <= 0x20) ?? true;
  const chosen = isBlank ? others : { ...others, revised };
  replaceRun(new Run(() => chosen, settings.value));
}

export function checkFiles(chosen: Files): void {
  batch(() => {
    [files.value, recipe.value] = [chosen, null];
    check();
  });
}

export function checkRecipe(chosen: Recipe): void {
  const generateAndShow = async (signal: AbortSignal): Promise<Files> => {
    const generated = await generate(chosen, signal);
    signal.throwIfAborted();
    return (files.value = generated);
  };
  recipe.value = chosen;
  replaceRun(new Run(generateAndShow, settings.value));
}

export async function shareLink(): Promise<string> {
  const shared = { files: recipe.value ? {} : files.value, recipe: recipe.value };
  const query = await encode({ ...shared, settings: settings.value });
  return new URL(`#check?${query}`, location.href).href;
}

export async function openLink(query: URLSearchParams): Promise<void> {
  try {
    const shared = await decode(query);
    settings.value = shared.settings;
    return shared.recipe ? checkRecipe(shared.recipe) : checkFiles(shared.files);
  } catch (error) {
    replaceRun(null);
    notice.value = messageOf(error);
  }
}
