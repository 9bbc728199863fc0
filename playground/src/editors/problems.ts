// Problems, as marks in an editor and as a list below it, and the line that sums them up.

import { setDiagnostics } from "@codemirror/lint";
import type { EditorState, TransactionSpec } from "@codemirror/state";
import { counted, element, prose } from "../dom";
import type { Problem } from "../engine/protocol";
import { within } from "./editor";

const MAX_LISTED = 50;

export type Mood = "busy" | "good" | "warning" | "error";

export function marks(state: EditorState, problems: Problem[]): TransactionSpec {
  const mark = (problem: Problem) => {
    const { span, severity, message } = problem;
    return span ? { ...within(state.doc.length, span), severity, message, renderMessage: () => wording(problem) } : [];
  };
  return setDiagnostics(state, problems.flatMap(mark));
}

export function list(into: HTMLElement, problems: Problem[], ownFile: string, goTo: (problem: Problem) => void): void {
  const item = (problem: Problem) => {
    const { severity, file = ownFile, line, column, span } = problem;
    const place = span && element("span", { class: "place" }, `${file === ownFile ? "" : `${file}:`}${line}:${column}`);
    const kind = element("span", { class: `severity ${severity}` }, severity);
    const link = element("button", {}, kind, " ", place, " ", wording(problem));
    link.addEventListener("click", () => goTo(problem));
    return element("li", {}, link);
  };
  into.replaceChildren(...problems.slice(0, MAX_LISTED).map(item));
  if (problems.length > MAX_LISTED) {
    into.append(element("li", { class: "more" }, `Only the first ${counted(MAX_LISTED, "problem")} are listed.`));
  }
}

export function setStatus(line: HTMLElement, mood: Mood, message: string): void {
  line.dataset.mood = mood;
  line.textContent = message;
}

function wording({ message, advice }: Problem): HTMLElement {
  const lines = advice.map((it) => element("span", { class: "advice" }, ...prose(it)));
  return element("span", { class: "wording" }, ...prose(message), ...lines);
}
