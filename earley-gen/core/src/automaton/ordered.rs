//! What the automaton and the forks can settle under `%prefer first`, without the chart.
//!
//! [`greedy`](super::greedy) proves that a node could go on, where it ends and an ancestor takes the token. The reading
//! in which it goes on wins if the node tries that first, and if no earlier choice of the ancestor has to change. It
//! also wins if the ancestor then ends, as an earlier alternative: `s = "if" s | "if" s "else" s`.

use crate::analysis::Lookahead;
use crate::diagram::order::{Order, Step};
use crate::diagram::{Diagrams, Edge, Gate, StateId};
use crate::grammar::{Grammar, Id, RuleId, Symbol};
use earley_runtime::__private::choice_flags;
use std::collections::HashMap;

/// It is empty unless some rule is under `%prefer first`.
#[derive(Debug, Default)]
pub struct Ordered {
    /// For each state, whether a reading that goes on from it beats one that ends there.
    goes_on: Vec<bool>,
    /// For each state, whether the choices that lead to it are the same whatever follows.
    has_one_past: Vec<bool>,
    /// For each state, whether it ends an earlier alternative than any that goes on from it.
    ends_earlier: Vec<bool>,
    /// For each rule, its `choice_flags`.
    choices: Vec<u32>,
}

impl Ordered {
    /// `diagrams` are deterministic, and have no cycle.
    pub fn new(grammar: &Grammar, written: &Diagrams, diagrams: &Diagrams, sets: &Lookahead) -> Self {
        if !grammar.rules.iter().any(|rule| rule.prefers_first) {
            return Self::default();
        }
        let (order, rule_of) = (Order::new(grammar, written), |rule| grammar.rule(diagrams.written(rule)));
        // For each occurrence, the place after it, and whether it lies in a repetition.
        let mut places = vec![None; written.states.len()];
        for steps in &order.places {
            for step in steps {
                if let &Step::Child { occurrence, target, if_empty } = step {
                    places[occurrence.index()].get_or_insert((target, false)).1 |= target != if_empty;
                }
            }
        }
        let may_turn_empty = |edge: &Edge| {
            edge.symbol.as_rule().is_some_and(|rule| sets.is_nullable(rule))
                && edge.occurrences.iter().any(|it| places[it.index()].is_none_or(|(_, repeats)| repeats))
        };

        let (mut all, is_unclear) = (Self::default(), with_unknown_occurrences(grammar, written));
        for state in &diagrams.states {
            let rule = rule_of(state.rule);
            all.goes_on.push(rule.is_preferred);
            all.has_one_past.push(rule.is_preferred || rule.alternatives.len() == 1);
            all.ends_earlier.push(rule.prefers_first);
        }
        for diagram in &diagrams.rules {
            let rule = grammar.rule(diagram.written);
            let first = if rule.prefers_first { choice_flags::IS_FIRST } else { 0 };
            let is_clear = !is_unclear[diagram.written.index()] && !rule.prefers_longest();
            all.choices.push(first | if is_clear { choice_flags::IS_CLEAR } else { 0 });
            let places = &order.rules[diagram.written.index()];
            all.goes_on[diagram.start.index()] &= places.is_empty() || order.ends_last(places.start);
        }
        for (_, edge) in diagrams.edges() {
            let target = diagrams.state(edge.target);
            let parent = rule_of(target.rule);
            // A node under `longest` settles nothing for a parent that no `%prefer` names.
            if !parent.is_preferred && edge.symbol.as_rule().is_some_and(|it| rule_of(it).prefers_longest()) {
                all.goes_on.clear();
            }
            if !parent.prefers_first {
                continue;
            }
            let ending = target.accepts.iter().map(|accept| accept.alternative).min();
            let alternative = |it: StateId| written.state(it).occurrence.map(|(_, alternative)| alternative);
            let is_eager = |&occurrence: &StateId| {
                let is_alone = edge.occurrences.iter().filter(|&&it| alternative(it) == ending).count() == 1;
                alternative(occurrence) < ending
                    || written.state(occurrence).edges.is_empty()
                    || alternative(occurrence) == ending
                        && is_alone
                        && places[occurrence.index()].is_some_and(|(place, _)| order.ends_last(place))
            };
            if let Some(goes_on) = all.goes_on.get_mut(edge.target.index()).filter(|_| ending.is_some()) {
                *goes_on &= !may_turn_empty(edge) && edge.occurrences.iter().all(is_eager);
            }
            let is_later = |&it: &StateId| alternative(it) > ending || written.state(it).edges.is_empty();
            let ends_freely =
                target.accepts.iter().any(|it| Some(it.alternative) == ending && it.gate == Gate::OPEN);
            all.ends_earlier[edge.target.index()] &= ends_freely && edge.occurrences.iter().all(is_later);
            all.has_one_past[edge.target.index()] &= edge.occurrences.len() <= 1;
            if may_turn_empty(edge) {
                all.choices[target.rule.index()] &= !choice_flags::IS_CLEAR;
            }
        }
        all
    }

    /// Whether a node that goes on from `inner` beats one that ends there, if an ancestor then stands at `outer`.
    pub(super) fn prefers_to_go_on(&self, inner: StateId, outer: StateId) -> bool {
        self.goes_on.get(inner.index()) == Some(&true) && self.has_one_past[outer.index()]
    }

    /// Whether a node that ends at `state` beats one with the same span that goes on from there.
    pub(super) fn prefers_to_end(&self, state: StateId) -> bool {
        self.ends_earlier.get(state.index()) == Some(&true)
    }

    pub fn choice_flags(&self, rule: RuleId) -> u32 {
        self.choices.get(rule.index()).copied().unwrap_or(0)
    }
}

/// For each of the grammar's rules, whether a child can stand for two occurrences of one alternative.
fn with_unknown_occurrences(grammar: &Grammar, written: &Diagrams) -> Vec<bool> {
    let original = |rule| Symbol::Rule(grammar.rule(written.written(rule)).original);
    let mut is_unknown = vec![false; grammar.rules.len()];
    for state in &written.states {
        let mut targets = HashMap::new();
        for edge in &state.edges {
            let child = (edge.symbol.as_rule().map_or(edge.symbol, original), written.alternative_of(edge));
            let target = (edge.target, edge.label);
            is_unknown[written.written(state.rule).index()] |=
                targets.insert(child, target).is_some_and(|other| other != target);
        }
    }
    is_unknown
}
