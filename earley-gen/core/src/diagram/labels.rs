//! Takes labels out of the copies of inlined rules.
//!
//! An inlined rule has a copy for each label that is put on it, and so has each inlined rule below it. For a ladder of
//! expressions that is many copies, which a parser must tell apart long before it can know the label. But if the rule
//! always gives exactly one child, its parent can label that child itself.

use super::Diagrams;
use crate::grammar::{Expr, Grammar, Id, NO_LABEL, Symbol};
use crate::graph;
use crate::precedence::is_one_child;

impl Diagrams {
    /// The diagrams as written, with an edge on each such copy replaced by a labelled edge on its original. `None`
    /// if there are no such copies.
    pub fn with_lifted_labels(&self, grammar: &Grammar) -> Option<Self> {
        if grammar.rules.iter().all(|rule| rule.label == NO_LABEL) {
            return None;
        }
        let (gives_one_child, mut lifted) = (rules_of_one_child(grammar), self.clone());
        for state in &mut lifted.states {
            for edge in &mut state.edges {
                if let Some(copy) = edge.symbol.as_rule().and_then(|rule| grammar.rules.get(rule.index()))
                    && copy.label != NO_LABEL
                    && gives_one_child[copy.original.index()]
                {
                    (edge.symbol, edge.label) = (Symbol::Rule(copy.original), copy.label);
                }
            }
        }
        Some(lifted)
    }
}

/// For each rule, whether it is inlined and always gives its parent one child, which has no label.
fn rules_of_one_child(grammar: &Grammar) -> Vec<bool> {
    let (mut is_single, mut inlined_children) = (Vec::new(), Vec::new());
    for rule in grammar.rule_ids() {
        let (mut is_plain, mut children) = (grammar.rule(rule).is_inlined, Vec::new());
        for (_, alternative) in grammar.alternatives_of(rule) {
            is_plain &= is_one_child(&alternative.body);
            alternative.body.visit(&mut |expr| match *expr {
                Expr::Symbol(Symbol::Rule(child), _) if grammar.rule(child).is_inlined => {
                    children.push(child.0)
                }
                Expr::Symbol(_, label) => is_plain &= label == NO_LABEL,
                _ => {}
            });
        }
        // The labels inside a copy are labels of its children.
        is_single.push(is_plain && grammar.rule(rule).label == NO_LABEL);
        inlined_children.push(children);
    }
    let mut gives_one_child = vec![false; is_single.len()];
    for rule in graph::bottom_up(&inlined_children) {
        gives_one_child[rule.index()] = is_single[rule.index()]
            && inlined_children[rule.index()].iter().all(|child| gives_one_child[child.index()]);
    }
    gives_one_child
}
