//! Warns of rules that can derive just themselves, and writes a path of rules for a message.

use crate::diagnostic::{Fault, Faults};
use crate::diagram::Diagrams;
use crate::grammar::{Grammar, RuleId};
use crate::graph;

/// Each path costs a search, so a strongly connected component of rules gets only this many warnings.
const PATHS_PER_COMPONENT: usize = 10;

pub(super) fn warn(grammar: &Grammar, written: &Diagrams, faults: &mut Faults) {
    let successors = written.sole_children();
    for mut component in graph::components(&successors) {
        component.sort();
        for &member in component.iter().take(PATHS_PER_COMPONENT) {
            let path =
                graph::cycle_through(&successors, member, |rule| component.binary_search(&rule).is_ok());
            let Some(path) = path else { continue };
            let rule = grammar.rule(RuleId(member));
            let message = format!("`{}` can derive just itself: {}", rule.title, show_path(grammar, &path));
            let fault = Fault::warning("cyclic", rule.name_span, message);
            let fault = fault.note("each text of it has endlessly many readings");
            faults.push(
                fault.help("make one step of the cycle take a token, or remove it").in_rule(&rule.name),
            );
        }
    }
}

pub(super) fn show_path(grammar: &Grammar, path: &[u32]) -> String {
    const SHOWN: usize = 12;
    let mut titles: Vec<&str> = path.iter().map(|&rule| &*grammar.rule(RuleId(rule)).title).collect();
    if titles.len() > SHOWN {
        titles.splice(SHOWN - 3..titles.len() - 2, ["…"]);
    }
    titles.join(" → ")
}
