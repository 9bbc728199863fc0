import { find } from "../dom";
import type { Span } from "../engine/protocol";
import { Tabs } from "../tabs";
import { DiagramsView } from "./diagrams";
import { FactsView } from "./facts";
import type { LinkedText } from "./outline";
import type { Panel } from "./panel";
import { ReadingsView } from "./readings";
import { RustView } from "./rust";
import { TreeView } from "./tree";

export const VIEWS = ["Tree", "Readings", "Diagrams", "Engine", "Rust"] as const;

export type View = (typeof VIEWS)[number];

interface Listeners {
  onShow: () => void;
  /** The user has asked a view for something else, such as the next reading. */
  onRequest: (view: View) => void;
}

/** The pane of the results. */
export class Results {
  readonly tree: TreeView;
  readonly readings: ReadingsView;
  readonly diagrams = new DiagramsView();
  readonly facts = new FactsView();
  readonly rust: RustView;
  readonly panels: Record<View, Panel>;
  readonly #tabs: Tabs;

  constructor(text: LinkedText, { onShow, onRequest }: Listeners) {
    this.tree = new TreeView("tree", text, "Outline");
    this.readings = new ReadingsView(text, () => onRequest("Readings"));
    this.rust = new RustView(() => onRequest("Rust"));
    this.panels = {
      Tree: this.tree.panel,
      Readings: this.readings.tree.panel,
      Diagrams: this.diagrams.panel,
      Engine: this.facts.panel,
      Rust: this.rust.panel,
    };
    const place = find("view", HTMLElement);
    place.append(...VIEWS.map((view) => this.panels[view].root));
    this.#tabs = new Tabs(find("views", HTMLElement), place, () => {
      for (const view of VIEWS) this.panels[view].root.hidden = view !== this.shown;
      onShow();
    });
    this.#tabs.setTitles([...VIEWS]);
    find("see-readings", HTMLElement).addEventListener("click", () => {
      this.show("Readings");
      this.#tabs.focus();
    });
  }

  get shown(): View {
    return VIEWS[this.#tabs.chosen] ?? "Tree";
  }

  /** An unknown name means the first view. */
  show(name: string): void {
    this.#tabs.choose(
      Math.max(
        0,
        VIEWS.findIndex((view) => view === name),
      ),
    );
  }

  reveal(span: Span): void {
    if (this.shown === "Tree") this.tree.reveal(span);
    if (this.shown === "Readings") this.readings.tree.reveal(span);
  }
}
