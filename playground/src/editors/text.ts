import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, placeholder } from "@codemirror/view";
import { find } from "../dom";
import type { Input, Problem, Span } from "../engine/protocol";
import { select, within, writing } from "./editor";
import * as problems from "./problems";

const highlight = StateEffect.define<{ from: number; to: number }>();

/** The span of the row that is chosen in a tree, until the cursor moves. */
const highlighted = StateField.define({
  create: () => Decoration.none,
  update(old, change) {
    const span = change.effects.find((effect) => effect.is(highlight))?.value;
    if (!span) return change.docChanged || change.selection ? Decoration.none : old;
    const mark = Decoration.mark({ class: "linked" });
    return span.from < span.to ? Decoration.set(mark.range(span.from, span.to)) : Decoration.none;
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** The pane of the text that is parsed. */
export class TextPane {
  readonly status = find("text-status", HTMLElement);
  readonly #view = new EditorView({ parent: find("text-editor", HTMLElement) });
  readonly #crlf = find("crlf", HTMLInputElement);
  readonly #extensions;

  constructor(onEdit: () => void, onMove: (selection: Span) => void) {
    this.#crlf.addEventListener("change", onEdit);
    this.#extensions = [
      writing("Text", onEdit),
      placeholder("A text to parse"),
      EditorView.lineWrapping,
      highlighted,
      EditorView.updateListener.of(({ transactions }) => {
        if (transactions.some((it) => it.isUserEvent("select"))) onMove(this.#selection());
      }),
    ];
  }

  open({ text, crlf }: Input): void {
    this.#crlf.checked = crlf;
    this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
    this.show([]);
  }

  read(): Input {
    return { text: this.#view.state.doc.toString(), crlf: this.#crlf.checked };
  }

  show(found: Problem[]): void {
    this.#view.dispatch(problems.marks(this.#view.state, found));
    problems.list(find("text-problems", HTMLElement), found, "", ({ span }) => span && this.select(span));
  }

  /** Where the user is at work, if that is here. */
  cursor(): Span | undefined {
    return this.#view.hasFocus ? this.#selection() : undefined;
  }

  highlight(span: Span): void {
    const range = within(this.#view.state.doc.length, span);
    // Where the panes lie below one another, scrolling to the text would take the tree off the screen.
    const pageTop = scrollY;
    this.#view.dispatch({ effects: [highlight.of(range), EditorView.scrollIntoView(range.from)] });
    requestAnimationFrame(() => scrollTo({ top: pageTop }));
  }

  select(span: Span): void {
    select(this.#view, span);
  }

  #selection(): Span {
    const { from, to } = this.#view.state.selection.main;
    return { start: from, end: to };
  }
}
