//! Rules that cannot be what their writer meant.

use super::Lookahead;
use crate::diagnostic::{Fault, Faults};
use crate::diagram::Diagrams;
use crate::grammar::{Grammar, Id, Rule, RuleId};
use crate::{graph, limits};

pub fn lint(grammar: &Grammar, written: &Diagrams, sets: &Lookahead, faults: &mut Faults) {
    for &entry in grammar.entries.iter().filter(|&&entry| !written.is_live(written.start(entry))) {
        let Rule { name, name_span, .. } = grammar.rule(entry);
        let fault =
            Fault::error("unproductive", *name_span, format!("the start rule `{name}` derives no text"));
        faults.push(fault.help("give it an alternative that can end without using it again").in_rule(name));
    }
    if let Some(rule) = huge_empty_tree(written, sets) {
        let rule = grammar.rule(written.rules[rule.index()].written);
        faults.push(Fault::limit(
            rule.name_span,
            "the number of nodes in this rule's empty tree",
            limits::EMPTY_TREE,
        ));
    }
}

/// A rule whose tree for no text doubles at each step down, so that no parser could write it.
fn huge_empty_tree(written: &Diagrams, sets: &Lookahead) -> Option<RuleId> {
    let mut parts = vec![Vec::new(); written.states.len()];
    let empty_edges = |state: usize| {
        let edges = written.states[state].edges.iter().filter(|edge| sets.can_end[edge.target.index()]);
        edges.filter_map(|edge| {
            Some([written.start(edge.symbol.as_rule().filter(|&rule| sets.is_nullable(rule))?), edge.target])
        })
    };
    for (state, parts) in parts.iter_mut().enumerate() {
        parts.extend(empty_edges(state).flatten().map(|part| part.0));
    }
    // On a cycle the parts that are not yet known count as nothing, which can only underrate.
    let mut sizes = vec![0_usize; parts.len()];
    for state in graph::components(&parts).into_iter().flatten().map(|state| state as usize) {
        let by_edge = empty_edges(state).map(|[child, rest]| 1 + sizes[child.index()] + sizes[rest.index()]);
        sizes[state] = if written.states[state].accepts.is_empty() { by_edge.min().unwrap_or(0) } else { 0 };
        if sizes[state] > limits::EMPTY_TREE {
            return Some(written.states[state].rule);
        }
    }
    None
}
