import { drawing, element } from "../dom";
import { Panel } from "./panel";

/** Rules are drawn in batches of so many, as they come near the view. */
const BATCH = 10;
const GUESSED_BATCH_HEIGHT = 1500;
/** A longer section would hold the page up. */
const MAX_MARKUP = 1_000_000;

/** The railroad diagrams of all rules, with links between them. */
export class DiagramsView {
  readonly #page = element("div", {
    class: "diagrams",
    tabindex: "0",
    role: "region",
    "aria-label": "Railroad diagrams",
  });
  readonly panel = new Panel(this.#page);
  readonly #undrawn = new Map<Element, string[]>();
  readonly #watcher = new IntersectionObserver(
    (entries) => entries.filter((it) => it.isIntersecting).forEach((it) => this.#draw(it.target)),
    { root: this.#page, rootMargin: "600px" },
  );

  constructor() {
    this.#page.addEventListener("click", (event) => {
      const link = event.target instanceof Element && event.target.closest("a")?.getAttribute("href");
      if (!link) return;
      // The fragment of the address is for shared work.
      event.preventDefault();
      this.#goTo(link.slice(1));
    });
  }

  show(sections: string[]): void {
    this.panel.showContent();
    const { scrollTop } = this.#page;
    // With the old heights, the same rules stay in sight after an edit.
    const heights = [...this.#page.children].map((batch) => batch.clientHeight);
    this.#watcher.disconnect();
    this.#undrawn.clear();
    this.#page.replaceChildren();
    for (let first = 0; first < sections.length; first += BATCH) {
      const batch = this.#page.appendChild(element("div"));
      batch.style.height = `${heights[first / BATCH] || GUESSED_BATCH_HEIGHT}px`;
      this.#undrawn.set(batch, sections.slice(first, first + BATCH));
      this.#watcher.observe(batch);
    }
    this.#page.scrollTop = scrollTop;
    // The watcher would leave the view blank for a frame.
    const { top, bottom } = this.#page.getBoundingClientRect();
    const isInSight = (box: DOMRect) => box.bottom > top && box.top < bottom;
    [...this.#undrawn.keys()].filter((it) => isInSight(it.getBoundingClientRect())).forEach((it) => this.#draw(it));
  }

  #draw(batch: Element): void {
    const tooLarge = () =>
      element("p", { class: "quiet" }, "A rule here is too large to show. The command can draw it.");
    const sections = this.#undrawn.get(batch) ?? [];
    batch.append(...sections.flatMap((markup) => (markup.length > MAX_MARKUP ? tooLarge() : drawing(markup))));
    batch.removeAttribute("style");
    this.#undrawn.delete(batch);
    this.#watcher.unobserve(batch);
  }

  #goTo(id: string): void {
    for (const [batch, sections] of this.#undrawn) {
      if (sections.some((markup) => markup.includes(` id="${id}"`))) this.#draw(batch);
    }
    const target = document.getElementById(id);
    if (!target) return;
    target.tabIndex = -1;
    target.focus({ preventScroll: true });
    this.#page.scrollTop += target.getBoundingClientRect().top - this.#page.getBoundingClientRect().top;
  }
}
