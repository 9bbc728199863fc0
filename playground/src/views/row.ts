import { element } from "../dom";
import type { Tree } from "../engine/protocol";
import { cell } from "../engine/table";

const MAX_SHOWN = 80;

/** One row of an outline, in the words of `earley parse`. */
export function rowElement(tree: Tree, row: number): HTMLElement {
  const caption = tree.captions[cell(tree, "caption", row)];
  if (!caption) throw new Error(`row ${row} has no caption`);
  const { kind, name, alternative, label } = caption;
  const [start, end] = [cell(tree, "from", row), cell(tree, "to", row)];
  const part = (look: string, words: string) => element("span", { class: look }, visible(words));
  const excerpt =
    JSON.stringify(tree.text.slice(start, Math.min(end, start + MAX_SHOWN))) + (end - start > MAX_SHOWN ? "…" : "");
  const parent = cell(tree, "parent", row);
  return element(
    "div",
    {
      role: "treeitem",
      "aria-level": String(cell(tree, "depth", row) + 1),
      "aria-posinset": String(cell(tree, "place", row)),
      "aria-setsize": String(parent < 0 ? 1 : cell(tree, "children", parent)),
    },
    element("span", { class: "twisty", "aria-hidden": "true" }),
    label !== null && part("label", `${label}: `),
    kind === "node" && part("rule", name),
    alternative !== null && part("alternative", ` → ${alternative}`),
    kind === "token" && !/^["/]/.test(name) && part("token", `${name} `),
    kind === "token" && part("excerpt", excerpt),
    kind === "missing" && part("broken", `${name} (missing)`),
    kind === "error" && part("broken", `${name} ${excerpt}`),
  );
}

/** Escapes what would not show, or would change the direction of the line. */
function visible(text: string): string {
  const escaped = (character: string) => `\\u{${character.charCodeAt(0).toString(16)}}`;
  return text.replace(/[\p{Cc}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/gu, escaped);
}
