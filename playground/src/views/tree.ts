import { button, counted, drawing, element } from "../dom";
import type { Span, Tree } from "../engine/protocol";
import { rowCount } from "../engine/table";
import { type LinkedText, Outline } from "./outline";
import { Panel } from "./panel";

type Form = "Outline" | "Picture";

/** One tree, as an outline that is linked to the text, or as a picture. */
export class TreeView {
  readonly panel: Panel;
  readonly #outline: Outline;
  readonly #picture = element("div", {
    class: "picture",
    tabindex: "0",
    role: "img",
    "aria-label": "Picture of the tree",
  });
  readonly #size = element("span", { class: "quiet" });
  readonly #switches: Record<Form, HTMLButtonElement>;
  #form: Form;
  #hasPicture = false;

  /** `heading` takes the place of the tree's size. */
  constructor(id: string, text: LinkedText, form: Form, heading?: HTMLElement) {
    this.#form = form;
    // The spans of an old tree do not fit the text.
    const whileFresh = (act: keyof LinkedText) => (span: Span) => this.panel.isStale || text[act](span);
    this.#outline = new Outline(id, { highlight: whileFresh("highlight"), select: whileFresh("select") });
    const switchTo = (to: Form) => button(to, () => this.#arrange((this.#form = to)));
    this.#switches = { Outline: switchTo("Outline"), Picture: switchTo("Picture") };
    const switches = element("div", { class: "tools segments" }, ...Object.values(this.#switches));
    const toolbar = element("div", { class: "toolbar" }, heading ?? this.#size, switches);
    this.panel = new Panel(toolbar, this.#outline.root, this.#picture);
    new ResizeObserver(() => this.#showRoot()).observe(this.#picture);
  }

  show(tree: Tree): void {
    this.panel.showContent();
    this.#hasPicture = tree.picture !== null;
    this.#size.textContent = counted(rowCount(tree), "row");
    this.#picture.replaceChildren(...drawing(tree.picture ?? ""));
    this.#arrange(this.#form);
    this.#outline.show(tree);
    this.#showRoot();
  }

  reveal(span: Span): void {
    if (!this.panel.isStale) this.#outline.reveal(span);
  }

  /** The top left corner of a large picture is empty. */
  #showRoot(): void {
    const root = this.#picture.querySelector("text")?.getBoundingClientRect();
    if (!root) return;
    const frame = this.#picture.getBoundingClientRect();
    this.#picture.scrollTo(this.#picture.scrollLeft + (root.left + root.right - frame.left - frame.right) / 2, 0);
  }

  #arrange(wanted: Form): void {
    const form = this.#hasPicture ? wanted : "Outline";
    [this.#outline.root.hidden, this.#picture.hidden] = [form !== "Outline", form !== "Picture"];
    for (const [name, it] of Object.entries(this.#switches)) it.ariaPressed = String(name === form);
    this.#switches.Picture.disabled = !this.#hasPicture;
    this.#switches.Picture.title = this.#hasPicture ? "" : "The tree is too large for a picture";
  }
}
