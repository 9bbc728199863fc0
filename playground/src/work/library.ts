import { element, find } from "../dom";
import { notify } from "../notice";
import * as drafts from "./drafts";
import { type Example, EXAMPLES, FIRST_EXAMPLE } from "./examples";
import { isSame, type Project } from "./project";

const SAVE_DELAY_MS = 500;

/** The editors, as the library sees them. */
export interface Desk {
  read(): Project;
  open(project: Project, view?: string): void;
}

/** Chooses among drafts and examples, and saves. Nothing that is opened takes the place of a draft. */
export class Library {
  readonly #desk: Desk;
  readonly #picker = find("library", HTMLSelectElement);
  readonly #delete = find("delete", HTMLButtonElement);
  #current: drafts.Draft | Example = FIRST_EXAMPLE;
  #pendingSave: number | undefined;

  constructor(desk: Desk) {
    this.#desk = desk;
    this.#picker.addEventListener("change", () => this.#open(this.#picker.value));
    this.#delete.addEventListener("click", () => this.#remove());
    addEventListener("storage", () => this.#list());
    document.addEventListener("visibilitychange", () => this.#save());
    addEventListener("pagehide", () => this.#save());
    addEventListener("beforeunload", (event) => {
      this.#save();
      if (!drafts.areAllStored()) event.preventDefault();
    });
    this.#open(drafts.lastOpened());
  }

  noteEdit(): void {
    this.#pendingSave ??= setTimeout(() => this.#save(), SAVE_DELAY_MS);
  }

  openShared(project: Project, view: string): void {
    this.#save();
    let draft = drafts.list().find((it) => isSame(it.project, project));
    if (!draft) this.#store((draft = drafts.create(`Shared: ${project.files[0].name.slice(0, 40)}`, project)));
    this.#show(draft, view);
  }

  #open(id: string): void {
    this.#save();
    const example = EXAMPLES.flatMap((group) => group.examples).find((it) => it.id === id);
    this.#show(example ?? drafts.read(id) ?? drafts.list()[0] ?? FIRST_EXAMPLE, example?.view);
  }

  #show(entry: drafts.Draft | Example, view?: string): void {
    this.#choose(entry);
    this.#desk.open(entry.project, view);
  }

  #choose(entry: drafts.Draft | Example): void {
    this.#current = entry;
    drafts.noteOpened(entry.id);
    this.#list();
  }

  #save(): void {
    if (this.#pendingSave === undefined) return;
    clearTimeout(this.#pendingSave);
    this.#pendingSave = undefined;
    const [current, project] = [this.#current, this.#desk.read()];
    if (isSame(project, current.project)) return;
    // An example stays as it is, and so does a draft that another tab has saved since.
    const isOurs = "savedAt" in current && (drafts.read(current.id) ?? current).savedAt === current.savedAt;
    const title = `${current.title} (${"savedAt" in current ? "other tab" : "edited"})`;
    const draft = isOurs ? { ...current, project, savedAt: Date.now() } : drafts.create(title, project);
    this.#store(draft);
    if (isOurs) this.#current = draft;
    else this.#choose(draft);
  }

  #store(draft: drafts.Draft): void {
    const hasWarned = !drafts.areAllStored();
    if (!drafts.write(draft) && !hasWarned) {
      notify(
        "Your work cannot be saved, since the browser's storage is full or turned off. Share gives a link that keeps it.",
      );
    }
  }

  #remove(): void {
    this.#save();
    const draft = this.#current;
    if (!("savedAt" in draft)) return;
    drafts.remove(draft.id);
    this.#show(drafts.list()[0] ?? FIRST_EXAMPLE);
    this.#picker.focus();
    notify(`Deleted “${draft.title}”.`, () => {
      this.#save();
      this.#store(draft);
      this.#show(draft);
    });
  }

  #list(): void {
    const [current, saved] = [this.#current, drafts.list()];
    const isDraft = "savedAt" in current;
    // Another tab may have deleted it.
    if (isDraft && !saved.some((it) => it.id === current.id)) saved.unshift(current);
    const groups = [{ title: "Your work", examples: saved }, ...EXAMPLES].filter((it) => it.examples.length > 0);
    const option = ({ id, title }: { id: string; title: string }) => new Option(title, id, false, id === current.id);
    this.#picker.replaceChildren(
      ...groups.map((it) => element("optgroup", { label: it.title }, ...it.examples.map(option))),
    );
    this.#delete.hidden = !isDraft;
  }
}
