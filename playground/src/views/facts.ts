import { counted, element, prose } from "../dom";
import type { Facts } from "../engine/protocol";
import { Panel } from "./panel";

export const ENGINES = { ll1: "LL(1)", earley: "Earley" };

const METHODS = {
  ll1: "recursive descent",
  earley: "an LR automaton, which calls a general parser only where a text needs one",
};

const VERDICTS = {
  unambiguous: "Proved unambiguous",
  hollow: "One reading at most, not always the one meant",
  ambiguous: "Shown ambiguous",
  unknown: "Neither proved unambiguous nor shown ambiguous",
};

/** What `earley check` says of a grammar without errors. */
export class FactsView {
  readonly #list = element("dl", { class: "facts", tabindex: "0", "aria-label": "Facts about the grammar" });
  readonly panel = new Panel(this.#list);

  show({ engine, reason, verdict, verdictReason, rules, alternatives, ll1 }: Facts): void {
    const fact = (term: string, headline: string, detail: string) => [
      element("dt", {}, term),
      element("dd", {}, element("strong", {}, headline), element("p", {}, ...prose(detail))),
    ];
    this.#list.replaceChildren(
      ...fact("Engine", `${ENGINES[engine]}: ${METHODS[engine]}`, `Because ${reason}.`),
      ...fact("Ambiguity", VERDICTS[verdict], `Because ${verdictReason}.`),
      ...fact(
        "As written",
        `${counted(rules, "rule")}, ${counted(alternatives, "alternative")}`,
        ll1 ? "It is LL(1)." : "It is not LL(1): some selection sets overlap.",
      ),
    );
    this.panel.showContent();
  }
}
