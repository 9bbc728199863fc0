import type { GrammarFile, Input, Source } from "../engine/protocol";

/** All that is saved, and that a link holds. */
export type Project = Source & Input;

export const DEFAULTS = { start: "", skip: "", ignoreCase: false, octets: false, text: "", crlf: false };

/** More would crowd out the editor. */
export const MAX_FILES = 50;

/** Checks what comes from a link or from storage. Keys that it does not know are dropped. */
export function toProject(value: unknown): Project | undefined {
  if (!isRecord(value) || !Array.isArray(value.files)) return undefined;
  const files: unknown[] = value.files;
  if (files.length > MAX_FILES || !files.every(isFile)) return undefined;
  const [own, ...others] = files.map(({ name, text }) => ({ name, text }));
  if (!own || new Set(files.map((file) => file.name)).size < files.length) return undefined;
  const project: Project = { files: [own, ...others], ...DEFAULTS };
  for (const [key, usual] of Object.entries(DEFAULTS)) {
    const given = value[key] ?? usual;
    if (typeof given !== typeof usual) return undefined;
    Object.assign(project, { [key]: given });
  }
  return project;
}

export function isSame(one: Project, other: Project): boolean {
  return JSON.stringify(toProject(one)) === JSON.stringify(toProject(other));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function isFile(value: unknown): value is GrammarFile {
  return isRecord(value) && typeof value.name === "string" && value.name !== "" && typeof value.text === "string";
}
