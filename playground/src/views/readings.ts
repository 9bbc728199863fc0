import { button, element } from "../dom";
import type { Reading } from "../engine/protocol";
import type { LinkedText } from "./outline";
import { TreeView } from "./tree";

/** Past so many digits, a count is given by its size. */
const MAX_DIGITS = 18;

/** The readings of a text, one at a time. */
export class ReadingsView {
  readonly tree: TreeView;
  /** The one that is wanted, from 0. */
  index = 0;
  readonly #previous = button("Previous", () => this.#turn(-1));
  readonly #next = button("Next", () => this.#turn(1));
  readonly #place = element("span", { role: "status" });
  readonly #onTurn: () => void;
  #count = 0;

  constructor(text: LinkedText, onTurn: () => void) {
    this.#onTurn = onTurn;
    const pager = element("div", { class: "pager" }, this.#previous, this.#next, this.#place);
    this.tree = new TreeView("reading", text, "Picture", pager);
  }

  show({ count, index, tree }: Reading): void {
    [this.index, this.#count] = [index, count === "infinite" ? Infinity : Number(count)];
    this.#place.textContent = count === "1" ? "The only reading" : `Reading ${index + 1} of ${spelled(count)}`;
    // A button that is `disabled` would lose the focus.
    this.#previous.ariaDisabled = String(index === 0);
    this.#next.ariaDisabled = String(index + 1 >= this.#count);
    this.tree.show(tree);
  }

  #turn(by: number): void {
    if (this.index + by < 0 || this.index + by >= this.#count) return;
    this.index += by;
    this.#onTurn();
  }
}

function spelled(count: string): string {
  if (count === "infinite") return "endlessly many";
  if (count.length <= MAX_DIGITS) return BigInt(count).toLocaleString("en");
  return `about ${count.slice(0, 1)}.${count.slice(1, 2)} × 10^${count.length - 1}`;
}
