//! Rules that come back to themselves before any token: cycles, and left recursion.

use crate::diagnostic::{Fault, Faults};
use crate::diagram::{Diagrams, Edge, StateId};
use crate::grammar::{Grammar, Id, RuleId};
use crate::graph;
use crate::ordered::Order;

/// Each path costs a search, so a tangle of rules gets only this many warnings.
const PATHS_PER_TANGLE: usize = 10;

pub(super) fn warn(grammar: &Grammar, written: &Diagrams, faults: &mut Faults) {
    let can_end = written.can_end_empty();
    let successors = first_children(written, &can_end, |_, edge| can_end[edge.target.index()]);
    for mut tangle in graph::components(&successors) {
        tangle.order();
        for &member in tangle.iter().take(PATHS_PER_TANGLE) {
            let path = graph::cycle_through(&successors, member, |rule| tangle.binary_search(&rule).is_ok());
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

/// For each rule, the rules that can stand in it before any token, on an edge that `counts`.
pub(super) fn first_children(
    written: &Diagrams,
    can_end: &[bool],
    counts: impl Fn(StateId, &Edge) -> bool,
) -> Vec<Vec<u32>> {
    let mut seen = vec![false; written.states.len()];
    let of_rule = |rule| {
        let (mut children, mut pending) = (Vec::new(), vec![written.start(rule)]);
        while let Some(state) = pending.pop() {
            for edge in &written.state(state).edges {
                let Some(child) = edge.symbol.as_rule() else { continue };
                children.extend(counts(state, edge).then_some(child.0));
                if can_end[written.start(child).index()]
                    && !std::mem::replace(&mut seen[edge.target.index()], true)
                {
                    pending.push(edge.target);
                }
            }
        }
        children
    };
    written.rule_ids().map(of_rule).collect()
}

pub(super) fn show_path(grammar: &Grammar, path: &[u32]) -> String {
    const SHOWN: usize = 12;
    let mut titles: Vec<&str> = path.iter().map(|&rule| &*grammar.rule(RuleId(rule)).title).collect();
    if titles.len() > SHOWN {
        titles.splice(SHOWN - 3..titles.len() - 2, ["…"]);
    }
    titles.join(" → ")
}
