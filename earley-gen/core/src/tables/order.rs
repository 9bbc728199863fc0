//! What the runtime needs for `%prefer first`.

use super::flag_word;
use crate::diagram::Diagrams;
use crate::diagram::order::{Order, Step};
use crate::grammar::{Grammar, Id};
use crate::graph;
use earley_runtime::__private::{NONE, RuleTables, rule_flags};

/// It adds nothing unless some rule is under `%prefer first`.
pub(super) fn add(tables: &mut RuleTables, grammar: &Grammar, written: &Diagrams, diagrams: &Diagrams) {
    let is_first = |&rule: &u32| grammar.rule(diagrams.rules[rule.index()].written).prefers_first;
    let first: Vec<u32> = (0..diagrams.rules.len() as u32).filter(is_first).collect();
    if first.is_empty() {
        return;
    }
    let is_ordered = graph::reachable(&graph::reversed(&diagrams.children()), first);
    let (is_on_cycle, mut is_cyclic) =
        (graph::on_cycles(&written.sole_children()), vec![false; grammar.rules.len()]);
    for rule in written.rule_ids() {
        is_cyclic[grammar.rule(written.written(rule)).original.index()] |= is_on_cycle[rule.index()];
    }
    let (order, flags) = (Order::new(grammar, written), std::mem::take(&mut tables.rule_flags));
    for (index, diagram) in diagrams.rules.iter().enumerate() {
        let (rule, places) = (grammar.rule(diagram.written), &order.rules[diagram.written.index()]);
        let added = flag_word(&[
            (rule_flags::FIRST, rule.prefers_first),
            (rule_flags::LOOPS, rule.first_turn.is_some()),
            (rule_flags::ORDERED, is_ordered[index]),
            (rule_flags::CYCLIC, is_cyclic[rule.original.index()]),
        ]);
        tables.rule_flags.push(flags[index] | added);
        tables.rule_places.extend([places.start, places.end]);
    }
    for rule in &grammar.rules {
        if let Some(first) = rule.first_turn {
            tables.turns.extend(rule.alternatives.start + first..rule.alternatives.end);
        }
    }

    for steps in &order.places {
        for &step in steps {
            let [occurrence, target, if_empty] = match step {
                Step::Child { occurrence, target, if_empty } => [occurrence.0, target, if_empty],
                Step::End(alternative) => [NONE, alternative.0, NONE],
            };
            tables.step_occurrence.push(occurrence);
            tables.step_target.push(target);
            tables.step_if_empty.push(if_empty);
        }
        tables.step_lists.end_list(&tables.step_occurrence);
    }
}
