// The table that holds a tree.

import { Offsets, textOf } from "./offsets";
import type { Input, Row, Span, Tree } from "./protocol";

/** As `wasm/src/rows.rs` gives it. */
export type RawTree = Omit<Tree, "text" | "columns"> & Record<"caption" | "depth" | "start" | "end", number[]>;

export function toTree(raw: RawTree, input: Input, offsets = new Offsets(input)): Tree {
  const size = raw.depth.length;
  const column = () => new Int32Array(size);
  const [parent, after, place, children] = [column(), column().fill(size), column(), column()];
  const open: number[] = [];
  raw.depth.forEach((depth, index) => {
    for (const closed of open.splice(depth)) after[closed] = index;
    const above = (parent[index] = open.at(-1) ?? -1);
    place[index] = above < 0 ? 1 : (children[above] = (children[above] ?? 0) + 1);
    open.push(index);
  });
  const text = textOf(input);
  const placed = (by: Offsets) => (bytes: number[]) => new Int32Array(bytes).map((byte) => by.at(byte));
  const [inEditor, inText] = [placed(offsets), placed(input.crlf ? new Offsets({ text, crlf: false }) : offsets)];
  const spans = { start: inEditor(raw.start), end: inEditor(raw.end), from: inText(raw.start), to: inText(raw.end) };
  const [caption, depth] = [new Int32Array(raw.caption), new Int32Array(raw.depth)];
  const columns = { caption, depth, ...spans, parent, after, place, children };
  return { text, captions: raw.captions, columns, picture: raw.picture };
}

export function rowCount(tree: Tree): number {
  return tree.columns.depth.length;
}

export function cell(tree: Tree, column: keyof Row, row: number): number {
  return tree.columns[column][row] ?? 0;
}

export function spanOf(tree: Tree, row: number): Span {
  return { start: cell(tree, "start", row), end: cell(tree, "end", row) };
}

/** The lowest row that holds the span. A cursor between two tokens means the second. */
export function rowAround(tree: Tree, { start, end }: Span): number {
  for (let row = 0; ;) {
    let found = row;
    for (let child = row + 1; child < cell(tree, "after", row); child = cell(tree, "after", child)) {
      const [from, to] = [cell(tree, "start", child), cell(tree, "end", child)];
      if (from > start) break;
      if (from < to && end <= to) found = child;
    }
    if (found === row) return row;
    row = found;
  }
}
