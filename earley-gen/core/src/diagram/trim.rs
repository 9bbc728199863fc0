//! Removes the edges that lead to no sentence, so that every token that an error lists as expected can really come
//! next.

use super::{Diagrams, Gate, StateId};
use crate::grammar::{Id, RuleId, Symbol};
use crate::graph;
use earley_runtime::__private::NO_MATCH;

impl Diagrams {
    /// For each state, whether its rule can end from there without another token.
    pub fn can_end_empty(&self) -> Vec<bool> {
        self.can_end(|symbol| symbol.as_rule().is_some())
    }

    /// For each state, whether its rule can end from there with `usable` symbols alone, at any depth.
    /// [`Self::cheapest_completions`] could tell this too, but loading a grammar would take about 4% longer.
    fn can_end(&self, is_usable: fn(Symbol) -> bool) -> Vec<bool> {
        // An edge's source can end once both its target and the start of its child can. Each lists the other.
        let (mut waiting, mut pending) = (vec![Vec::new(); self.states.len()], Vec::new());
        for source in self.state_ids() {
            pending.extend((!self.state(source).accepts.is_empty()).then_some(source));
            for edge in self.state(source).edges.iter().filter(|edge| is_usable(edge.symbol)) {
                let start = edge.symbol.as_rule().map_or(edge.target, |rule| self.start(rule));
                waiting[edge.target.index()].push((source, start));
                if start != edge.target {
                    waiting[start.index()].push((source, edge.target));
                }
            }
        }
        let mut can_end = vec![false; self.states.len()];
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut can_end[state.index()], true) {
                for &(source, other) in &waiting[state.index()] {
                    if can_end[other.index()] {
                        pending.push(source);
                    }
                }
            }
        }
        can_end
    }

    /// No state is removed, so that ids stay valid. A state that is on no path to an end loses its edges.
    pub fn trim(&mut self) {
        let (can_end, mut targets) = (self.can_end(|_| true), Vec::new());
        let has_text = |rule: RuleId| can_end[self.rules[rule.index()].start.index()];
        for state in &mut self.states {
            state.edges.retain(|it| can_end[it.target.index()] && it.symbol.as_rule().is_none_or(has_text));
            targets.push(state.edges.iter().map(|edge| edge.target.0).collect());
        }
        let reached = graph::reachable(&targets, self.rules.iter().map(|rule| rule.start.0));
        for state in self.state_ids().filter(|state| !reached[state.index()]) {
            self.clear(state);
        }
    }

    /// Removes the edges and ends that no token can pass, and trims.
    pub fn drop_impassable(&mut self) {
        let Self { states, gates, .. } = self;
        for state in states {
            state.accepts.retain(|accept| accept.gate != Gate::SHUT);
            state.edges.retain(|edge| match (edge.symbol, gates.tokens(edge.gate), &gates.refined) {
                // `%error` is not refined, and so passes every gate.
                (Symbol::Token(token), Some(passing), Some(refined)) if token != NO_MATCH => {
                    refined.pool.overlap(passing, refined.of_token[token.index()])
                }
                _ => edge.gate != Gate::SHUT,
            });
        }
        self.trim();
    }

    /// After trimming: whether anything can be derived from `state` on.
    pub fn is_live(&self, state: StateId) -> bool {
        !self.state(state).edges.is_empty() || !self.state(state).accepts.is_empty()
    }
}
