//! Sorts the refined tokens of a state by the gates that they pass.

use super::Rules;
use super::predictions::FirstEdge;
use crate::analysis::Lookahead;
use crate::diagram::{Edge, Gate};
use crate::sets::Set;

/// Tokens that pass the same gates before child rules, as far as they can start those rules.
pub(super) struct Part {
    pub tokens: Set,
    /// The first edges of predicted rules that none of them takes.
    pub shut: Vec<FirstEdge>,
}

/// Whether one of `tokens` can take `edge`, as far as the gate before a child rule decides that.
pub(super) fn is_open(sets: &mut Lookahead, edge: &Edge, tokens: Set) -> bool {
    if edge.gate == Gate::OPEN || edge.symbol.as_token().is_some() {
        return true;
    }
    let starting = starting(sets, edge, tokens);
    sets.through(edge.gate, starting) != Set::EMPTY
}

/// Those of `tokens` that the child of `edge` can start with or be empty before, whatever its gate says.
fn starting(sets: &mut Lookahead, edge: &Edge, tokens: Set) -> Set {
    let open = Edge::new(edge.symbol, edge.label, edge.target);
    let (first, empty) = (sets.first_by(&open), sets.past_empty(&open, tokens));
    let first = sets.pool.intersection(first, tokens);
    sets.pool.union([first, empty])
}

/// The parts of the tokens on which a state goes on, the largest last. `kernel` has the edges of its items, and
/// `predicted` the gated edges of its predictions.
pub(super) fn parts(
    rules: Rules<'_>,
    sets: &mut Lookahead,
    kernel: &[&Edge],
    predicted: &[FirstEdge],
    narrowed_to: Option<Set>,
) -> Vec<Part> {
    let all = narrowed_to.map_or_else(|| partition(rules, sets, kernel, predicted), |tokens| vec![tokens]);
    let part = |&tokens: &Set| {
        let mut shut = predicted.to_vec();
        shut.retain(|&edge| !is_open(sets, rules.first_edge(edge), tokens));
        Part { tokens, shut }
    };
    all.iter().map(part).collect()
}

fn partition(rules: Rules<'_>, sets: &mut Lookahead, kernel: &[&Edge], predicted: &[FirstEdge]) -> Vec<Set> {
    let selections: Vec<Set> = kernel.iter().map(|edge| sets.selection(edge)).collect();
    let (all, mut blocked, mut edges) = (sets.pool.union(selections), Vec::new(), kernel.to_vec());
    edges.extend(predicted.iter().map(|&edge| rules.first_edge(edge)));
    for edge in edges {
        if let (Some(passing), Some(_)) = (sets.mask(edge.gate), edge.symbol.as_rule()) {
            let starting = starting(sets, edge, all);
            blocked.extend(Some(sets.pool.difference(starting, passing)).filter(|&it| it != Set::EMPTY));
        }
    }
    let mut parts = sets.pool.partition(all, blocked);
    let largest = (0..parts.len()).max_by_key(|&index| sets.pool.members(parts[index]).len()).unwrap_or(0);
    parts[largest..].rotate_left(1);
    parts
}
