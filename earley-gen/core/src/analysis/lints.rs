//! Errors that only the diagrams show: a start rule that derives no text, and an empty tree too large to write.

use super::Lookahead;
use crate::diagram::Diagrams;
use crate::fault::{Fault, Faults};
use crate::grammar::{Grammar, Rule, RuleId};
use crate::limits;
use earley_runtime::__private::UNREACHED;

pub(crate) fn lint_entries(grammar: &Grammar, diagrams: &Diagrams, faults: &mut Faults) {
    for &entry in diagrams.entries.iter().filter(|&&entry| !diagrams.is_live(diagrams.start(entry))) {
        let Rule { name, name_span, .. } = grammar.rule(diagrams.written(entry));
        let fault =
            Fault::error("unproductive", *name_span, format!("the start rule `{name}` derives no text"));
        let help = match grammar.guards.is_empty() {
            true => "give it an alternative that can end without using it again",
            false => "give it an alternative that can end without using it again, and whose guards can hold",
        };
        faults.push(fault.help(help).in_rule(name));
    }
}

pub fn lint(grammar: &Grammar, written: &Diagrams, sets: &Lookahead, faults: &mut Faults) {
    lint_entries(grammar, written, faults);
    if let Some(rule) = huge_empty_tree(written, sets) {
        let rule = grammar.rule(written.written(rule));
        let what = "the number of nodes in this rule's empty tree";
        faults.push(Fault::limit(rule.name_span, what, limits::EMPTY_TREE));
    }
}

/// The innermost rule whose smallest tree for no text is too large, as when each rule has two of the next.
fn huge_empty_tree(written: &Diagrams, sets: &Lookahead) -> Option<RuleId> {
    let sizes =
        written.cheapest_completions(&|child| child.as_rule().filter(|&it| sets.is_nullable(it)).map(|_| 1));
    let is_huge = |&id: &usize| sizes[id].cost > limits::EMPTY_TREE as u64 && sizes[id].cost != UNREACHED;
    let least =
        (0..sizes.len()).filter(is_huge).min_by_key(|&id| (sizes[id].cost, written.states[id].rule))?;
    Some(written.states[least].rule)
}
