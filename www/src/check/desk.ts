/** What the visitor is working on. It outlives the views and the page, and changes can be undone. */

import { batch, signal } from "@preact/signals";

import { type Role, messageOf } from "../../../web/js/errors.js";
import type { NamedBytes } from "../../../web/js/protocol.js";
import { type Files, type Recipe, type Settings, generate } from "../run/problem.js";
import { Run, TYPING_PAUSE_MILLISECONDS } from "../run/run.js";
import type { Place } from "../schematic/written.js";
import { NOT_KEPT } from "../ui/storage.js";
import { Journal, type Work, sizeOf } from "./journal.js";
import { decode, encode } from "./share.js";
import { joined, sorted } from "./sorting.js";

export const files = signal<Files>({});
/** How the two circuits were generated, until either is changed. */
export const recipe = signal<Recipe | null>(null);
export const settings = signal<Settings>({});
/** Whether the visitor has said that the gold circuit alone is a miter. */
export const isMiter = signal(false);
/** A check was due, but the revised circuit is missing. */
export const lacksRevised = signal(false);
export const run = signal<Run | null>(null);
/** A message about the page itself rather than about a run. */
export const notice = signal<string | null>(null);
/** Says so if the work cannot be stored. */
export const risk = signal<string | null>(null);
/** The source line under the pointer, in an editor or in the schematic. */
export const pointed = signal<Place | null>(null);
export const journal = new Journal();

/** Circuits of up to this many bytes in all are checked without being asked, and stored at once. */
const MOST_EAGER_BYTES = 20_000;
const SAVE_MILLISECONDS = 250;

let isOwn = false;
/** Changes of one kind in a row, like the keys of one spell of typing, are one step to undo. */
let lastKind: string | null = null;
let checkTimer: number | undefined;
let saveTimer: number | undefined;

function present(): Work {
  return {
    files: files.value,
    recipe: recipe.value,
    settings: settings.value,
    isMiter: isMiter.value,
    isOwn,
  };
}

/** Stores the work now, if it has changed. */
export function save(): void {
  if (saveTimer !== undefined) {
    clearTimeout(saveTimer);
    saveTimer = undefined;
    risk.value = journal.save(present()) ? null : NOT_KEPT;
  }
}

function replaceRun(next: Run | null): void {
  clearTimeout(checkTimer);
  run.value?.cancel();
  [run.value, notice.value, lacksRevised.value] = [next, null, false];
}

/** A verdict is about the files and options that it was reached with, so a change removes it. */
function lay(work: Work): void {
  batch(() => {
    [files.value, recipe.value, settings.value] = [work.files, work.recipe, work.settings];
    [isMiter.value, isOwn] = [work.isMiter, work.isOwn];
    replaceRun(null);
  });
  saveTimer ??= window.setTimeout(save, SAVE_MILLISECONDS);
  // A page that is being left may get no time to save, so only what is slow to store has to wait.
  if (sizeOf(work) <= MOST_EAGER_BYTES) {
    save();
  }
}

function change(changed: Partial<Work>, kind: string | null = null): void {
  const before = present();
  if (
    (kind === null || kind !== lastKind) &&
    (before.recipe || Object.keys(before.files).length > 0)
  ) {
    journal.leave(before);
  }
  lastKind = kind;
  lay({ ...before, isOwn: true, ...changed });
  // A link in the address bar would no longer be of what is on the desk.
  if (location.hash.startsWith("#check?")) {
    history.replaceState(null, "", "#check");
  }
}

function withFiles(changed: Files): Partial<Work> {
  const roles = Object.entries({ ...files.value, ...changed });
  return { files: Object.fromEntries(roles.filter(([, own]) => own.length > 0)), recipe: null };
}

export function changeFiles(changed: Files): void {
  change({ ...withFiles(changed), isMiter: isMiter.value && !changed.gold && !changed.revised });
}

/** Takes what has been typed, and checks it once the typing pauses. */
export function typeFiles(role: Role, own: NamedBytes[]): void {
  change({ ...withFiles({ [role]: own }), isMiter: isMiter.value && role === "gold" }, role);
  checkTimer = window.setTimeout(checkIfSmall, TYPING_PAUSE_MILLISECONDS);
}

export function renameFile(role: Role, index: number, name: string): void {
  const own = files.value[role] ?? [];
  if (own.some((file, at) => file.name === name && at !== index)) {
    notice.value = `The ${role} circuit already has a file called ${name}.`;
  } else if (name && name !== own[index].name) {
    change(withFiles({ [role]: own.with(index, { ...own[index], name }) }));
    checkIfSmall();
  }
}

export function changeSettings(changed: Settings): void {
  change({ settings: { ...settings.value, ...changed } }, "settings");
}

function resume(work: Work): void {
  lastKind = null;
  lay(work);
  return work.recipe ? generateAndCheck(work.recipe) : checkIfSmall();
}

export const undo = (): void => resume(journal.move("past", present()));
export const redo = (): void => resume(journal.move("future", present()));

/** Takes up the work of the last visit, and returns whether there was any. */
export function restore(): boolean {
  const work = journal.restore();
  if (work) {
    resume(work);
  }
  return work !== null;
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

export function isBlank(own: NamedBytes[] = []): boolean {
  return own.every(({ bytes }) => bytes.every((byte) => byte <= 0x20));
}

function start(isUnasked: boolean): void {
  const { revised, ...others } = files.value;
  if (isBlank(revised) && !isMiter.value) {
    replaceRun(null);
    lacksRevised.value = true;
  } else {
    const chosen = isBlank(revised) ? others : { ...others, revised };
    replaceRun(new Run(() => chosen, settings.value, isUnasked));
  }
}

export const check = (): void => start(false);

function checkIfSmall(): void {
  if (sizeOf(present()) <= MOST_EAGER_BYTES && !isBlank(files.value.gold)) {
    start(true);
  }
}

export function checkAsMiter(): void {
  change({ isMiter: true });
  check();
}

export function checkExample(example: Files): void {
  batch(() => {
    change({ files: example, recipe: null, isMiter: false, isOwn: false });
    check();
  });
}

function generateAndCheck(chosen: Recipe): void {
  const generateAndShow = async (signal: AbortSignal): Promise<Files> => {
    const generated = await generate(chosen, signal);
    signal.throwIfAborted();
    return (files.value = generated);
  };
  replaceRun(new Run(generateAndShow, settings.value));
}

export function checkRecipe(chosen: Recipe): void {
  batch(() => {
    change({ recipe: chosen, isMiter: false, isOwn: false });
    generateAndCheck(chosen);
  });
}

export async function shareLink(): Promise<string> {
  return new URL(`#check?${await encode(present())}`, location.href).href;
}

/** Marks an entry of the browser's history whose link has been on the desk. */
export const LINK_IS_TAKEN = "taken";

export function showLink(link: string): void {
  history.replaceState(LINK_IS_TAKEN, "", link);
}

export async function openLink(query: URLSearchParams): Promise<void> {
  try {
    const shared = await decode(query);
    const address = location.href;
    batch(() => {
      change(shared);
      showLink(address);
      return shared.recipe ? generateAndCheck(shared.recipe) : check();
    });
  } catch (error) {
    replaceRun(null);
    notice.value = messageOf(error);
  }
}
