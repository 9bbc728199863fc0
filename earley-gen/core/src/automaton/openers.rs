//! Labels the first token of an alternative late, when the alternative ends.
//!
//! A label on an inlined rule such as `_target = NAME | "(" _target ")"` goes to its brackets too. Another rule that
//! starts with `(` gives it no label, so the two would part at once, and all between the brackets would be read twice.
//! But the first entry of a rule is easy to find again.

use crate::diagram::{Diagrams, Edge, StateId};
use crate::grammar::{AlternativeId, Expr, Grammar, Id, LabelId, NO_LABEL, Symbol};
use std::collections::HashSet;

/// The label that the first token of `alternative` gets at the reduction, or none.
pub fn late_label(grammar: &Grammar, alternative: AlternativeId) -> LabelId {
    let Some(alternative) = grammar.alternatives.get(alternative.index()) else { return NO_LABEL };
    let (label, Expr::Sequence(items)) = (grammar.rule(alternative.rule).label, &alternative.body) else {
        return NO_LABEL;
    };
    let mut children = items.iter().filter(|item| !matches!(item, Expr::Guard(_)));
    match (children.next(), children.next()) {
        (Some(&Expr::Symbol(Symbol::Token(_), own)), Some(_)) if own == label => label,
        _ => NO_LABEL,
    }
}

/// The rules' first edges that need not label their token, since every alternative that they lead to does. Each is given
/// by its target and its label.
pub(super) fn unlabelled_edges(grammar: &Grammar, diagrams: &Diagrams) -> HashSet<(StateId, LabelId)> {
    let is_late = |edge: &Edge| {
        let (mut pending, mut seen) = (vec![edge.target], HashSet::from([edge.target]));
        while let Some(state) = pending.pop().map(|id| diagrams.state(id)) {
            if state.accepts.iter().any(|accept| late_label(grammar, accept.alternative) != edge.label) {
                return false;
            }
            pending.extend(state.edges.iter().map(|edge| edge.target).filter(|&target| seen.insert(target)));
        }
        true
    };
    let copies = diagrams.rules.iter().filter(|rule| grammar.rule(rule.written).label != NO_LABEL);
    let edges = copies.flat_map(|rule| &diagrams.state(rule.start).edges);
    let late =
        edges.filter(|edge| edge.label != NO_LABEL && edge.symbol.as_token().is_some() && is_late(edge));
    late.map(|edge| (edge.target, edge.label)).collect()
}
