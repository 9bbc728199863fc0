import { StreamLanguage } from "@codemirror/language";
import { rust } from "@codemirror/legacy-modes/mode/rust";
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { button, counted, element } from "../dom";
import { reading } from "../editors/editor";
import type { Extra } from "../engine/protocol";
import { Panel } from "./panel";

const EXTRAS: [Extra, string][] = [
  ["ast", "AST"],
  ["visitors", "Visitors"],
  ["actions", "Actions"],
];

const extensions = [reading("Generated Rust"), StreamLanguage.define(rust), EditorState.readOnly.of(true)];

/** The generated parser. */
export class RustView {
  readonly panel: Panel;
  readonly extras = new Set<Extra>();
  readonly #view: EditorView;
  readonly #size = element("span", { class: "quiet" });
  #fileName = "";

  constructor(onChoice: () => void) {
    const choice = ([extra, label]: [Extra, string]) => {
      const box = element("input", { type: "checkbox" });
      box.addEventListener("change", () => {
        if (!this.extras.delete(extra)) this.extras.add(extra);
        onChoice();
      });
      return element("label", {}, box, ` ${label}`);
    };
    const tools = element(
      "div",
      { class: "tools" },
      this.#size,
      button("Download", () => this.#download()),
    );
    const parent = element("div", { class: "editor" });
    this.#view = new EditorView({ parent });
    this.panel = new Panel(element("div", { class: "toolbar" }, ...EXTRAS.map(choice), tools), parent);
  }

  show(code: string, fileName: string): void {
    this.panel.showContent();
    this.#fileName = fileName;
    this.#view.setState(EditorState.create({ doc: code, extensions }));
    this.#size.textContent = counted(this.#view.state.doc.lines - 1, "line");
  }

  #download(): void {
    const href = URL.createObjectURL(new Blob([this.#view.state.doc.toString()], { type: "text/rust" }));
    element("a", { href, download: this.#fileName }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
