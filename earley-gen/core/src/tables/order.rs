//! What the runtime needs for `%prefer first`.

use crate::diagram::Diagrams;
use crate::diagram::order::{Order, Step};
use crate::grammar::{Grammar, Id};
use crate::graph;
use earley_runtime::__private::{NONE, RuleTables, rule_flags};

/// It adds nothing unless some rule is under `%prefer first`.
pub(super) fn add(tables: &mut RuleTables, grammar: &Grammar, written: &Diagrams, diagrams: &Diagrams) {
    let is_first = |rule: &u32| grammar.rule(diagrams.rules[rule.index()].written).prefers_first;
    let first: Vec<u32> = diagrams.rule_ids().map(|rule| rule.0).filter(is_first).collect();
    if first.is_empty() {
        return;
    }
    let mut users = vec![Vec::new(); diagrams.rules.len()];
    for (state, edge) in diagrams.edges() {
        edge.symbol.as_rule().into_iter().for_each(|it| users[it.index()].push(diagrams.state(state).rule.0));
    }
    let is_ordered = graph::reachable(&users, first);
    let mut is_cyclic = vec![false; grammar.rules.len()];
    for (rule, is_on_cycle) in written.rule_ids().zip(graph::on_cycles(&written.sole_children())) {
        is_cyclic[grammar.rule(written.written(rule)).original.index()] |= is_on_cycle;
    }
    let flags = diagrams.rules.iter().zip(is_ordered).zip(tables.rule_flags.iter());
    let flags = flags.map(|((rule, is_ordered), flags)| {
        let rule = grammar.rule(rule.written);
        let added = [
            (rule_flags::FIRST, rule.prefers_first),
            (rule_flags::LOOPS, rule.first_turn.is_some()),
            (rule_flags::ORDERED, is_ordered),
            (rule_flags::CYCLIC, is_cyclic[rule.original.index()]),
        ];
        added.into_iter().filter(|&(_, is_set)| is_set).fold(*flags, |flags, (flag, _)| flags | flag)
    });
    tables.rule_flags = flags.collect();

    for rule in &grammar.rules {
        let turns = rule.first_turn.map(|first| rule.alternatives.start + first..rule.alternatives.end);
        tables.turns.extend(turns.into_iter().flatten());
    }

    let order = Order::new(grammar, written);
    for rule in &diagrams.rules {
        let places = order.rules.get(&rule.written).cloned().unwrap_or_default();
        tables.rule_places.extend([places.start, places.end]);
    }
    for steps in order.places {
        for step in steps {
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
