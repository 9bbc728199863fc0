//! Sorts the refined tokens of a state by the gates that they pass.

use super::Rules;
use super::predictions::FirstEdge;
use crate::analysis::Lookahead;
use crate::diagram::{Edge, Gate};
use crate::grammar::TokenKind;
use crate::sets::Set;

/// Tokens that pass the same gates before child rules, as far as they can start those rules.
pub(super) struct Part {
    pub tokens: Set,
    /// The first edges of predicted rules that none of them takes.
    pub shut: Vec<FirstEdge>,
}

impl Part {
    pub fn is_open(&self, sets: &mut Lookahead, edge: &Edge) -> bool {
        if edge.gate == Gate::OPEN || edge.symbol.as_token().is_some() {
            return true;
        }
        let starting = starting(sets, edge, self.tokens);
        sets.through(edge.gate, starting) != Set::EMPTY
    }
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
    let edge_of = |&(rule, index): &FirstEdge| &rules.first_edges(rule)[index];
    let mut parts = Vec::from_iter(narrowed_to);
    if parts.is_empty() {
        let selections: Vec<Set> = kernel.iter().map(|edge| sets.selection(edge)).collect();
        let (all, mut blocked) = (sets.pool.union(selections), Vec::new());
        for edge in kernel.iter().copied().chain(predicted.iter().map(edge_of)) {
            if let (Some(passing), Some(_)) = (sets.mask(edge.gate), edge.symbol.as_rule()) {
                let starting = starting(sets, edge, all);
                blocked.extend(Some(sets.pool.difference(starting, passing)).filter(|&it| it != Set::EMPTY));
            }
        }
        parts = sets.pool.partition(all, blocked);
        let largest =
            (0..parts.len()).max_by_key(|&index| sets.pool.members(parts[index]).len()).unwrap_or(0);
        parts[largest..].rotate_left(1);
    }
    let part = |tokens| {
        let mut part = Part { tokens, shut: Vec::new() };
        part.shut = predicted.iter().copied().filter(|edge| !part.is_open(sets, edge_of(edge))).collect();
        part
    };
    parts.into_iter().map(part).collect()
}

/// The refinements of `token` among `tokens`, in sets that pass the same `gates`.
pub(super) fn alike(
    sets: &mut Lookahead,
    token: TokenKind,
    tokens: Set,
    gates: impl Iterator<Item = Gate>,
) -> Vec<Set> {
    let (refinements, masks) =
        (sets.of_token(token), gates.filter_map(|gate| sets.mask(gate)).collect::<Vec<_>>());
    match sets.pool.intersection(refinements, tokens) {
        Set::EMPTY => Vec::new(),
        tokens => sets.pool.partition(tokens, masks),
    }
}
