/** What the visitor is working on. It outlives the views, so that switching them loses nothing. */

import { batch, signal } from "@preact/signals";

import { type Role, messageOf } from "../../../web/js/errors.js";
import type { NamedBytes } from "../../../web/js/protocol.js";
import { type Files, type Recipe, type Settings, generate } from "../run/problem.js";
import { Run } from "../run/run.js";
import { decode, encode } from "./share.js";
import { joined, sorted } from "./sorting.js";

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
export function changeFiles(change: Files): void {
  const roles = Object.entries({ ...files.value, ...change });
  batch(() => {
    files.value = Object.fromEntries(roles.filter(([, own]) => own.length > 0));
    recipe.value = null;
    replaceRun(null);
  });
}

export function changeSettings(change: Settings): void {
  settings.value = { ...settings.value, ...change };
  replaceRun(null);
}

async function read(file: File): Promise<NamedBytes> {
  try {
    return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
  } catch (error) {
    throw new Error(`${file.name} cannot be read: ${messageOf(error)}`, { cause: error });
  }
}

async function take(given: File[], place: (read: NamedBytes[]) => Files): Promise<void> {
  try {
    changeFiles(place(await Promise.all(given.map(read))));
  } catch (error) {
    notice.value = messageOf(error);
  }
}

/** Takes files that came to a pane or, without one, to the page. */
export function openFiles(given: File[], pane: Role | null): Promise<void> {
  return take(given, (read) => sorted(read, pane, files.value));
}

/** Puts files beside those that the role has, whatever their names. */
export function addFiles(given: File[], role: Role): Promise<void> {
  return take(given, (read) => ({ [role]: joined(files.value[role], read) }));
}

export function removeFile(role: Role, index: number): void {
  changeFiles({ [role]: files.value[role]?.toSpliced(index, 1) ?? [] });
}

export function check(): void {
  const { revised, ...others } = files.value;
  const isBlank = revised?.every(({ bytes }) => bytes.every((byte) => byte <= 0x20)) ?? true;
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
