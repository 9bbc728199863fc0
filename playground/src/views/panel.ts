import { button, element, prose } from "../dom";

/** The content of one tab of the results, or the reason why it has none. */
export class Panel {
  readonly #note = element("div", { class: "note" }, "Working…");
  readonly #content = element("div", { class: "content", hidden: "" });
  readonly root = element("div", { class: "panel" }, this.#note, this.#content);
  #isForNewWork = false;

  constructor(...content: Node[]) {
    this.#content.append(...content);
  }

  /** What it shows is about an earlier grammar or text. */
  setStale(): void {
    this.root.ariaBusy = "true";
  }

  get isStale(): boolean {
    return this.root.ariaBusy !== "false";
  }

  /** Other work has been opened, whose content is to show from its top. */
  reset(): void {
    this.#isForNewWork = true;
    this.showNote("Working…");
  }

  showContent(): void {
    [this.#note.hidden, this.#content.hidden, this.root.ariaBusy] = [true, false, "false"];
    if (this.#isForNewWork) for (const part of this.#content.children) part.scrollTo(0, 0);
    this.#isForNewWork = false;
  }

  showNote(message: string, action?: { label: string; run: () => void }): void {
    this.#note.replaceChildren(
      element("p", {}, ...prose(message)),
      ...(action ? [button(action.label, action.run)] : []),
    );
    [this.#note.hidden, this.#content.hidden, this.root.ariaBusy] = [false, true, "false"];
  }
}
