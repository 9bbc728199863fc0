import { button } from "./dom";

/** A list of tabs over one panel. Tab stops once in it, and the arrows, Home and End choose. */
export class Tabs {
  readonly #list: HTMLElement;
  readonly #panel: HTMLElement;
  readonly #onChoice: (index: number) => void;
  #tabs: HTMLButtonElement[] = [];
  #chosen = 0;

  constructor(list: HTMLElement, panel: HTMLElement, onChoice: (index: number) => void) {
    [this.#list, this.#panel, this.#onChoice] = [list, panel, onChoice];
    list.addEventListener("keydown", (event) => {
      const [at, count] = [this.#chosen, this.#tabs.length];
      const to = { ArrowRight: at + 1, ArrowLeft: at + count - 1, Home: 0, End: count - 1 }[event.key];
      if (to === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.choose(to % count);
      this.focus();
    });
  }

  get chosen(): number {
    return this.#chosen;
  }

  /** Tabs that stay keep their elements, so a click that is under way still lands. */
  setTitles(titles: string[]): void {
    this.#tabs.splice(titles.length).forEach((tab) => tab.remove());
    titles.forEach((title, index) => {
      const tab = (this.#tabs[index] ??= this.#list.appendChild(button("", () => this.choose(index))));
      Object.assign(tab, { id: `${this.#list.id}-${index}`, role: "tab", textContent: title });
      tab.setAttribute("aria-controls", this.#panel.id);
    });
  }

  choose(chosen: number): void {
    this.#chosen = chosen;
    this.#tabs.forEach((tab, index) => {
      tab.ariaSelected = String(index === chosen);
      tab.tabIndex = index === chosen ? 0 : -1;
    });
    this.#panel.setAttribute("aria-labelledby", `${this.#list.id}-${chosen}`);
    this.#onChoice(chosen);
  }

  focus(): void {
    this.#tabs[this.#chosen]?.focus();
  }
}
