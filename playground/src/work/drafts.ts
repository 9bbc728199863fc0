// The user's work, in the browser's storage. Each draft has a key of its own, so tabs do not overwrite one another's.

import { isRecord, type Project, toProject } from "./project";

const DRAFT = "earley-playground/draft/";
const LAST = "earley-playground/last";

export interface Draft {
  id: string;
  title: string;
  savedAt: number;
  project: Project;
}

/** Those that a full or forbidden storage did not take. They last as long as the page. */
const unstored = new Map<string, Draft>();

/** Any use of a storage may throw. */
function attempt<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export function read(id: string): Draft | undefined {
  if (unstored.has(id)) return unstored.get(id);
  const value = attempt((): unknown => JSON.parse(localStorage.getItem(DRAFT + id) ?? ""));
  if (!isRecord(value) || typeof value.title !== "string" || typeof value.savedAt !== "number") return undefined;
  const project = toProject(value.project);
  return project && { id, title: value.title, savedAt: value.savedAt, project };
}

/** The newest is first. */
export function list(): Draft[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  const stored = keys.filter((key) => key.startsWith(DRAFT)).map((key) => key.slice(DRAFT.length));
  const drafts = [...new Set([...stored, ...unstored.keys()])].flatMap((id) => read(id) ?? []);
  return drafts.sort((one, other) => other.savedAt - one.savedAt);
}

/** Tells whether it will outlast the page. */
export function write(draft: Draft): boolean {
  try {
    localStorage.setItem(DRAFT + draft.id, JSON.stringify(draft));
    unstored.delete(draft.id);
    return true;
  } catch {
    unstored.set(draft.id, draft);
    return false;
  }
}

export function remove(id: string): void {
  unstored.delete(id);
  attempt(() => localStorage.removeItem(DRAFT + id));
}

export function areAllStored(): boolean {
  return unstored.size === 0;
}

/** A draft whose id and title no other has. */
export function create(title: string, project: Project): Draft {
  const taken = new Set(list().map((draft) => draft.title));
  let unique = title;
  for (let number = 2; taken.has(unique); number++) unique = `${title} ${number}`;
  return { id: crypto.getRandomValues(new Uint32Array(2)).join("-"), title: unique, savedAt: Date.now(), project };
}

/** The id of what this tab had open before a reload, or else of what any tab opened last. */
export function lastOpened(): string {
  return attempt(() => sessionStorage.getItem(LAST) ?? localStorage.getItem(LAST)) ?? "";
}

export function noteOpened(id: string): void {
  attempt(() => [sessionStorage, localStorage].forEach((storage) => storage.setItem(LAST, id)));
}
