import { element } from "../dom";
import type { Span, Tree } from "../engine/protocol";
import { cell, rowAround, rowCount, spanOf } from "../engine/table";
import { rowElement } from "./row";

const ROW_HEIGHT = 22;
/** Browsers cut off taller elements. Past this, a pixel of scrolling moves the rows by more than one. */
const MAX_HEIGHT = 8_000_000;
/** Where all rows in sight are deeper than a multiple of this, that much indentation is left out. */
const DEPTH_STEP = 24;

/** The text that an outline is about. */
export interface LinkedText {
  highlight(span: Span): void;
  select(span: Span): void;
}

/** A tree as rows that fold. Only the rows in sight, and the chosen one, are elements. */
export class Outline {
  readonly root: HTMLElement;
  readonly #rows = element("div", { role: "none" });
  readonly #linked: LinkedText;
  #tree: Tree | undefined;
  #folded = new Set<number>();
  /** The rows that no folded one hides. */
  #listed = new Int32Array();
  #chosen = 0;

  constructor(id: string, linked: LinkedText) {
    this.#linked = linked;
    this.root = element("div", { id, class: "outline", role: "tree", tabindex: "0", "aria-label": "Tree" }, this.#rows);
    this.root.style.setProperty("--row-height", `${ROW_HEIGHT}px`);
    this.root.addEventListener("scroll", () => this.#render());
    this.root.addEventListener("keydown", (event) => this.#onKey(event));
    this.root.addEventListener("click", (event) => this.#onClick(event));
    new ResizeObserver(() => this.#render()).observe(this.root);
  }

  show(tree: Tree): void {
    [this.#tree, this.#folded, this.#chosen] = [tree, new Set(), 0];
    this.#list(tree);
    this.#render();
  }

  /** Chooses the lowest row around a span of the text. */
  reveal(span: Span): void {
    const tree = this.#tree;
    if (!tree) return;
    const [row, foldedCount] = [rowAround(tree, span), this.#folded.size];
    for (const folded of this.#folded) {
      if (folded < row && row < cell(tree, "after", folded)) this.#folded.delete(folded);
    }
    if (this.#folded.size < foldedCount) this.#list(tree);
    this.#moveTo(row);
  }

  #list(tree: Tree): void {
    const listed = new Int32Array(rowCount(tree));
    let count = 0;
    for (let row = 0; row < listed.length; row = this.#folded.has(row) ? cell(tree, "after", row) : row + 1) {
      listed[count++] = row;
    }
    this.#listed = listed.subarray(0, count);
    this.#rows.style.height = `${Math.min(count * ROW_HEIGHT, MAX_HEIGHT)}px`;
  }

  /** How many pixels the rows move for each one of scrolling. */
  get #gearing(): number {
    const [height, inSight] = [this.#listed.length * ROW_HEIGHT, this.root.clientHeight];
    return height > MAX_HEIGHT ? (height - inSight) / (MAX_HEIGHT - inSight) : 1;
  }

  #render(): void {
    const tree = this.#tree;
    if (!tree) return;
    const { scrollTop, clientHeight } = this.root;
    const top = scrollTop * this.#gearing;
    const first = Math.floor(top / ROW_HEIGHT);
    const rows = [...this.#listed.subarray(first, Math.ceil((top + clientHeight) / ROW_HEIGHT))];
    const leastDepth = Math.min(...rows.map((row) => cell(tree, "depth", row)));
    const items = rows.map((row, index) => {
      const item = this.#item(tree, row);
      item.style.top = `${scrollTop + (first + index) * ROW_HEIGHT - top}px`;
      item.style.setProperty("--depth", String(cell(tree, "depth", row) - leastDepth + (leastDepth % DEPTH_STEP)));
      return item;
    });
    // A screen reader follows the chosen row wherever the view is scrolled.
    if (!rows.includes(this.#chosen))
      items.push(Object.assign(this.#item(tree, this.#chosen), { className: "unseen" }));
    this.#rows.replaceChildren(...items);
    this.root.setAttribute("aria-activedescendant", `${this.root.id}-${this.#chosen}`);
  }

  #item(tree: Tree, row: number): HTMLElement {
    const item = rowElement(tree, row);
    item.id = `${this.root.id}-${row}`;
    item.dataset.row = String(row);
    item.ariaSelected = String(row === this.#chosen);
    if (cell(tree, "children", row) > 0) item.ariaExpanded = String(!this.#folded.has(row));
    return item;
  }

  #moveTo(row: number): void {
    this.#chosen = row;
    const [top, gearing] = [this.#listed.indexOf(row) * ROW_HEIGHT, this.#gearing];
    const least = Math.ceil((top + ROW_HEIGHT - this.root.clientHeight) / gearing);
    this.root.scrollTop = Math.min(Math.max(this.root.scrollTop, least), Math.floor(top / gearing));
    this.#render();
  }

  #choose(tree: Tree, row: number): void {
    this.#moveTo(row);
    this.#linked.highlight(spanOf(tree, row));
  }

  #toggle(tree: Tree, row: number): void {
    if (!this.#folded.delete(row) && cell(tree, "children", row) > 0) this.#folded.add(row);
    this.#list(tree);
  }

  #onClick({ target, detail: clicks }: MouseEvent): void {
    if (!this.#tree || !(target instanceof Element)) return;
    const row = Number(target.closest<HTMLElement>("[data-row]")?.dataset.row);
    if (Number.isNaN(row)) return;
    const isTwisty = target.matches(".twisty");
    if (isTwisty) this.#toggle(this.#tree, row);
    this.#choose(this.#tree, row);
    if (clicks === 2 && !isTwisty) this.#linked.select(spanOf(this.#tree, row));
  }

  #onKey(event: KeyboardEvent): void {
    const [tree, row] = [this.#tree, this.#chosen];
    if (!tree || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Enter") {
      event.preventDefault();
      return this.#linked.select(spanOf(tree, row));
    }
    const [isFolded, hasChildren] = [this.#folded.has(row), cell(tree, "children", row) > 0];
    const page = Math.max(1, Math.floor(this.root.clientHeight / ROW_HEIGHT) - 1);
    const step = (by: number) => this.#listed[Math.max(0, this.#listed.indexOf(row) + by)] ?? this.#listed.at(-1);
    const toggled = () => (this.#toggle(tree, row), row);
    const moves: Record<string, () => number | undefined> = {
      ArrowDown: () => step(1),
      ArrowUp: () => step(-1),
      PageDown: () => step(page),
      PageUp: () => step(-page),
      Home: () => 0,
      End: () => this.#listed.at(-1),
      ArrowRight: () => (isFolded ? toggled() : hasChildren ? row + 1 : row),
      ArrowLeft: () => (hasChildren && !isFolded ? toggled() : Math.max(0, cell(tree, "parent", row))),
      " ": toggled,
    };
    const to = moves[event.key]?.();
    if (to === undefined) return;
    event.preventDefault();
    this.#choose(tree, to);
  }
}
