// What all editors share.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { EditorSelection, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Span } from "../engine/protocol";

/** No key binds Tab, so it always leaves the editor. */
export function reading(label: string): Extension {
  return [
    lineNumbers(),
    highlightSpecialChars({ addSpecialChars: /[\u202a-\u202e\u2066-\u2069]/ }),
    syntaxHighlighting(classHighlighter),
    bracketMatching(),
    search({ top: true }),
    keymap.of([...defaultKeymap, ...searchKeymap]),
    EditorView.contentAttributes.of({ "aria-label": label }),
  ];
}

export function writing(label: string, onEdit: () => void): Extension {
  return [
    lintGutter(),
    reading(label),
    history(),
    keymap.of([...historyKeymap, ...lintKeymap]),
    EditorView.updateListener.of((update) => update.docChanged && onEdit()),
  ];
}

/** The text may have become shorter since the span was found. */
export function within(length: number, { start, end }: Span): { from: number; to: number } {
  return { from: Math.min(start, length), to: Math.min(end, length) };
}

export function select(view: EditorView, span: Span): void {
  const { from, to } = within(view.state.doc.length, span);
  view.dispatch({ selection: EditorSelection.range(to, from), scrollIntoView: true });
  view.focus();
}
