import { find } from "../dom";
import type { Source } from "../engine/protocol";
import { ABNF, type Notation, NOTATIONS, OWN } from "../notations";

interface Listeners {
  onEdit: () => void;
  rename: (name: string) => void;
  setNotation: (notation: Notation) => void;
}

/** The form that says how to read the grammar. */
export class Options {
  readonly #toggle = find("show-options", HTMLButtonElement);
  readonly #form = find("options", HTMLElement);
  readonly #notation = find("notation", HTMLSelectElement);
  readonly #name = find("file-name", HTMLInputElement);
  readonly #start = find("start", HTMLInputElement);
  readonly #skip = find("skip", HTMLInputElement);
  readonly #ignoreCase = find("ignore-case", HTMLInputElement);
  readonly #octets = find("octets", HTMLInputElement);

  constructor({ onEdit, rename, setNotation }: Listeners) {
    this.#notation.append(...NOTATIONS.map(({ title }) => new Option(title)));
    this.#notation.addEventListener("change", () => setNotation(NOTATIONS[this.#notation.selectedIndex] ?? OWN));
    this.#name.addEventListener("change", () => rename(this.#name.value.trim()));
    this.#toggle.addEventListener("click", () => this.#setOpen(this.#toggle.ariaExpanded !== "true"));
    for (const field of [this.#start, this.#skip, this.#ignoreCase, this.#octets])
      field.addEventListener("input", onEdit);
  }

  /** An option that is set stays in sight, since it changes what the grammar means. */
  open({ start, skip, ignoreCase, octets }: Source): void {
    [this.#start.value, this.#skip.value] = [start, skip];
    [this.#ignoreCase.checked, this.#octets.checked] = [ignoreCase, octets];
    this.#setOpen(Boolean(start || skip || ignoreCase || octets));
  }

  read(): Omit<Source, "files"> {
    const octets = this.#octets.checked && !this.#octets.disabled;
    return { start: this.#start.value.trim(), skip: this.#skip.value, ignoreCase: this.#ignoreCase.checked, octets };
  }

  showFile(name: string, notation: Notation): void {
    this.#name.value = name;
    this.#notation.selectedIndex = NOTATIONS.indexOf(notation);
    this.#octets.disabled = notation !== ABNF;
  }

  reveal(field = "start"): void {
    this.#setOpen(true);
    const input = find(field, HTMLInputElement);
    input.focus();
    input.select();
  }

  #setOpen(isOpen: boolean): void {
    this.#form.hidden = !isOpen;
    this.#toggle.ariaExpanded = String(isOpen);
  }
}
