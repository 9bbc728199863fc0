//! Finds where `%prefer longest` never ends a rule before a token that could go on with it, as before an `else`.
//!
//! Say that a node could go on from `inner`, but ends, and an ancestor takes the token from `outer`. If all that
//! `outer` derives from that token on can also be read as more of the node and then `outer`, the ancestor has another
//! reading, in which one child is longer and those before it are the same. That one wins. For `%prefer first`, see
//! [`ordered`](super::ordered).
//!
//! In that reading other gates are tested, so it may use only those that surely hold.
//!
//! Inclusion of languages is undecidable, so this looks for a proof within a budget. A conflict that it does not
//! settle is settled when the readings meet.

use super::{Move, Rules, State};
use crate::analysis::Lookahead;
use crate::diagram::{Edge, Gate, StateId};
use crate::grammar::{Id, Symbol};
use crate::sets::{Set, distinct};
use std::collections::HashSet;

/// How many rules deep a proof looks for the token.
const MAX_NESTING: usize = 10;
/// The budget of steps for one state, and for all states together.
const STATE_STEPS: usize = 20_000;
const ALL_STEPS: usize = 1_000_000;

/// The states of open rules, the outermost first. It stands for the texts that finish those rules, from the innermost
/// outwards.
type Stack = Vec<StateId>;

struct Prover<'a> {
    rules: Rules<'a>,
    sets: &'a mut Lookahead,
    /// For each rule, the states after it.
    uses: &'a [Vec<StateId>],
    steps_left: usize,
}

/// Removes such tokens from the lookaheads of reductions, and tells whether there were any.
pub(super) fn prune(rules: Rules<'_>, sets: &mut Lookahead, states: &mut [State]) -> bool {
    let diagrams = rules.diagrams;
    let mut uses = vec![Vec::new(); diagrams.rules.len()];
    for (_, edge) in diagrams.edges() {
        if let Symbol::Rule(rule) = edge.symbol {
            uses[rule.index()].push(edge.target);
        }
    }
    uses.iter_mut().for_each(|states| *states = distinct(std::mem::take(states)));
    let mut prover = Prover { rules, sets, uses: &uses, steps_left: 0 };
    let mut kept_tokens = vec![None; diagrams.states.len()];
    let (mut all_left, mut is_pruned) = (ALL_STEPS, false);
    for State { items, moves, .. } in states {
        for (action, lookahead) in moves {
            let inner = match *action {
                Move::Narrow(_) => continue,
                Move::Empty { rule, .. } => diagrams.start(rule),
                Move::Reduce { rule, depth, .. } => {
                    let mut ending = items.iter().filter(|item| {
                        let state = diagrams.state(item.state);
                        item.depth == depth && state.rule == rule && !state.accepts.is_empty()
                    });
                    let (Some(only), None) = (ending.next(), ending.next()) else { continue };
                    only.state
                }
            };
            if !prover.sets.pool.overlap(prover.sets.first[inner.index()], *lookahead) {
                continue;
            }
            let kept = *kept_tokens[inner.index()].get_or_insert_with(|| {
                prover.steps_left = STATE_STEPS.min(all_left);
                all_left -= prover.steps_left;
                let kept = prover.kept_tokens(inner);
                all_left += prover.steps_left;
                kept
            });
            let rest = prover.sets.pool.difference(*lookahead, kept);
            is_pruned |= std::mem::replace(lookahead, rest) != rest;
        }
    }
    is_pruned
}

impl<'a> Prover<'a> {
    fn spend(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.steps_left > 0
    }

    fn edges(&self, state: StateId) -> &'a [Edge] {
        &self.rules.diagrams.state(state).edges
    }

    fn has_general_skips(&self, state: StateId) -> bool {
        self.rules.diagrams.rules[self.rules.diagrams.state(state).rule.index()].skips == 0
    }

    /// Whether `gate` holds wherever the general skips have been passed.
    fn is_plain(&self, gate: Gate) -> bool {
        gate == Gate::OPEN || self.rules.diagrams.gates.refined.as_ref().is_some_and(|it| it.gaps[0] == gate)
    }

    /// The tokens before which no preferred reading ends a node at `inner`.
    fn kept_tokens(&mut self, inner: StateId) -> Set {
        let diagrams = self.rules.diagrams;
        let (mut kept, own) = (self.sets.first[inner.index()], diagrams.state(inner).rule);
        let (mut pending, mut seen) = (vec![own], HashSet::new());
        seen.insert(own);
        while let Some(rule) = pending.pop().filter(|_| kept != Set::EMPTY) {
            for &outer in &self.uses[rule.index()] {
                let ancestor = diagrams.state(outer).rule;
                if self.sets.can_end[outer.index()] && !self.sets.ends_freely(outer) {
                    return Set::EMPTY;
                } else if self.sets.can_end[outer.index()] && seen.insert(ancestor) {
                    pending.push(ancestor);
                }
                let is_settled =
                    self.rules.settles[ancestor.index()] || self.rules.ordered.prefers_to_go_on(inner, outer);
                let lost = match is_settled {
                    true => self.unproved(&[outer, inner], &mut vec![outer], kept),
                    false if self.rules.ordered.prefers_to_end(outer) => {
                        self.unproved(&[inner], &mut vec![outer], kept)
                    }
                    false => self.sets.first[outer.index()],
                };
                kept = self.sets.pool.difference(kept, lost);
            }
        }
        kept
    }

    /// Those of `tokens` that the top of `stack` can take in a way that the stack `longer` may not match.
    fn unproved(&mut self, longer: &[StateId], stack: &mut Stack, tokens: Set) -> Set {
        let top = stack[stack.len() - 1];
        let tokens = self.sets.pool.intersection(tokens, self.sets.first[top.index()]);
        if tokens == Set::EMPTY || stack.len() > MAX_NESTING || !self.has_general_skips(top) || !self.spend()
        {
            return tokens;
        }
        let mut lost = Vec::new();
        for state in self.past_empty(top, false) {
            for edge in self.edges(state) {
                let first = self.sets.first_by(edge);
                let mut first = self.sets.pool.intersection(first, tokens);
                *stack.last_mut().expect("it has a top") = edge.target;
                if first == Set::EMPTY || self.can_match(&mut longer.to_vec(), edge.symbol, first, stack) {
                    continue;
                } else if let Symbol::Rule(rule) = edge.symbol {
                    stack.push(self.rules.diagrams.start(rule));
                    first = self.unproved(longer, stack, first);
                    stack.pop();
                }
                lost.push(first);
            }
        }
        self.sets.pool.union(lost)
    }

    /// Whether the top of `longer` can take `symbol`, which starts with one of `tokens`, and then all that `rest` can.
    fn can_match(&mut self, longer: &mut Stack, symbol: Symbol, tokens: Set, rest: &[StateId]) -> bool {
        let top = longer[longer.len() - 1];
        let is_hopeless = !self.sets.pool.overlap(tokens, self.sets.first[top.index()]);
        if is_hopeless || longer.len() > MAX_NESTING || !self.spend() {
            return false;
        }
        self.past_empty(top, true).iter().any(|&state| {
            self.edges(state).iter().any(|edge| {
                if self.sets.through(edge.gate, tokens) != tokens {
                    return false;
                }
                *longer.last_mut().expect("it has a top") = edge.target;
                let Some(rule) = edge.symbol.as_rule().filter(|_| edge.symbol != symbol) else {
                    return edge.symbol == symbol && self.includes(longer, rest);
                };
                longer.push(self.rules.diagrams.start(rule));
                let is_found = self.can_match(longer, symbol, tokens, rest);
                longer.pop();
                is_found
            })
        })
    }

    /// Whether `larger` surely derives all that `smaller` does.
    fn includes(&mut self, larger: &[StateId], smaller: &[StateId]) -> bool {
        let Some((&small, small_rest)) = smaller.split_last() else {
            return larger.iter().all(|&state| self.sets.ends_freely(state));
        };
        if self.edges(small).is_empty() {
            return self.includes(larger, small_rest);
        }
        let Some((&large, large_rest)) = larger.split_last().filter(|_| self.spend()) else { return false };
        (0..smaller.len()).rev().any(|at| {
            let (rest, top) = smaller.split_at(at);
            self.opens(large, top) && self.includes(large_rest, rest)
        }) || self.sets.ends_freely(large) && self.includes(large_rest, smaller)
    }

    /// Whether predicting rules from `state` can lead to `stack`, or to states that derive at least as much.
    fn opens(&mut self, state: StateId, stack: &[StateId]) -> bool {
        let diagrams = self.rules.diagrams;
        self.past_empty(state, true).iter().any(|&state| match *stack {
            [] => false,
            [only] => self.simulates(state, only),
            [bottom, next, ..] => {
                let rule = diagrams.state(next).rule;
                self.edges(state).iter().any(|edge| {
                    edge.symbol == Symbol::Rule(rule)
                        && self.is_plain(edge.gate)
                        && self.simulates(edge.target, bottom)
                        && self.opens(diagrams.start(rule), &stack[1..])
                })
            }
        })
    }

    /// Whether `large` can take each sequence of children that ends the rule of `small`.
    fn simulates(&mut self, large: StateId, small: StateId) -> bool {
        let (mut pending, mut seen) = (vec![(large, small)], HashSet::new());
        while let Some((large, small)) = pending.pop() {
            if large == small || !seen.insert((large, small)) {
                continue;
            }
            let ends = !self.rules.diagrams.state(small).accepts.is_empty();
            if ends && !self.sets.ends_freely(large) || !self.spend() {
                return false;
            }
            for edge in self.edges(small) {
                let others = self.edges(large);
                let same = others.get(others.partition_point(|other| other.symbol < edge.symbol));
                let Some(same) = same.filter(|same| {
                    same.symbol == edge.symbol && (same.gate == edge.gate || self.is_plain(same.gate))
                }) else {
                    return false;
                };
                pending.push((same.target, edge.target));
            }
        }
        true
    }

    /// `state`, and those that empty children lead to. If `surely`, then whatever comes next.
    fn past_empty(&mut self, state: StateId, surely: bool) -> Vec<StateId> {
        let (mut states, mut next) = (vec![state], 0);
        while let Some(&state) = states.get(next) {
            next += 1;
            self.steps_left = self.steps_left.saturating_sub(self.edges(state).len() / 4);
            for edge in self.edges(state) {
                let is_empty = edge.symbol.as_rule().is_some_and(|rule| self.sets.is_nullable(rule));
                if is_empty
                    && !(surely && self.sets.empty_mask(edge).is_some())
                    && !states.contains(&edge.target)
                {
                    states.push(edge.target);
                }
            }
        }
        states
    }
}
