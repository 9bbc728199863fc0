//! Labels the first token of an alternative late, when the alternative ends.
//!
//! A label on an inlined rule such as `_target = NAME | "(" _target ")"` goes to its brackets too. Another rule that
//! starts with `(` gives it no label, so the two would part at once, and all between the brackets would be read twice.
//! But the first entry of a rule is easy to find again.

use crate::diagram::{Diagrams, Edge};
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

/// For each state, the label that a first edge to it need not give its token, since every alternative that it leads to
/// does. That is [`NO_LABEL`] for most.
pub(super) fn late_labels(grammar: &Grammar, diagrams: &Diagrams) -> Vec<LabelId> {
    let is_late = |first: &Edge| {
        let (mut pending, mut seen) = (vec![first.target], HashSet::new());
        while let Some(state) = pending.pop().map(|id| diagrams.state(id)) {
            if state.accepts.iter().any(|accept| late_label(grammar, accept.alternative) != first.label) {
                return false;
            }
            state.edges.iter().for_each(|it| pending.extend(seen.insert(it.target.0).then_some(it.target)));
        }
        true
    };
    let mut labels = vec![NO_LABEL; diagrams.states.len()];
    for rule in diagrams.rules.iter().filter(|rule| grammar.rule(rule.written).label != NO_LABEL) {
        for edge in &diagrams.state(rule.start).edges {
            if edge.label != NO_LABEL && edge.symbol.as_token().is_some() && is_late(edge) {
                labels[edge.target.index()] = edge.label;
            }
        }
    }
    labels
}
