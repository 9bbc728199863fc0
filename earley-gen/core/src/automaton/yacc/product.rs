//! Runs our automaton in step with the guide. A state is a pair of their states, and has the actions that both have.

use super::guide::{Guide, Nonterminal, Reduction};
use super::shifted;
use crate::analysis::Lookahead;
use crate::automaton::states::MAX_STATES;
use crate::automaton::{Move, State, Step};
use crate::context::Context;
use crate::diagram::Diagrams;
use crate::grammar::TokenKind;
use crate::sets::{Pool, Set};
use std::collections::HashMap;

struct Product<'a> {
    guide: &'a Guide,
    diagrams: &'a Diagrams,
    context: Option<&'a Context>,
    sets: &'a mut Lookahead,
    pairs: Vec<(u32, u32)>,
    /// For each of our states, the guide's states that it has met, each with the number of the pair.
    partners: Vec<Vec<(u32, u32)>>,
    /// For each of the guide's lookaheads, by its offset in the guide's pool, the same set in ours.
    lookaheads: HashMap<u32, Set>,
}

/// `None` if the states are too many.
pub(super) fn build(
    guide: &Guide,
    diagrams: &Diagrams,
    own: &[State],
    context: Option<&Context>,
    sets: &mut Lookahead,
) -> Option<Vec<State>> {
    let (pairs, partners, lookaheads) = (Vec::new(), vec![Vec::new(); own.len()], HashMap::new());
    let (mut product, mut states) =
        (Product { guide, diagrams, context, sets, pairs, partners, lookaheads }, Vec::new());
    for entry in 0..diagrams.entries.len() as u32 {
        product.step(Step { pops: 0, target: entry }, entry);
    }
    while let Some(&(ours, guides)) = product.pairs.get(states.len()) {
        if product.pairs.len() > MAX_STATES {
            return None;
        }
        states.push(product.state(&own[ours as usize], guides));
    }
    trim_narrowings(&mut states, &mut product.sets.pool);
    Some(states)
}

/// Leaves each narrowing only the tokens on which its target still acts. Generated code relies on that.
fn trim_narrowings(states: &mut [State], pool: &mut Pool) {
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for id in (0..states.len()).rev() {
            let mut moves = std::mem::take(&mut states[id].moves);
            moves.retain_mut(|(action, tokens)| {
                let Move::Narrow(step) = *action else { return true };
                let taken = taken(&states[step.target as usize], pool);
                let kept = pool.intersection(*tokens, taken);
                has_changed |= std::mem::replace(tokens, kept) != kept;
                kept != Set::EMPTY
            });
            states[id].moves = moves;
        }
    }
}

/// The tokens on which a state has an action.
fn taken(state: &State, pool: &mut Pool) -> Set {
    let mut parts = vec![shifted(pool, &state.shifts)];
    parts.extend(state.moves.iter().map(|&(_, tokens)| tokens));
    pool.union(parts)
}

fn find<K: Copy + Ord, V: Copy>(sorted: &[(K, V)], key: K) -> Option<V> {
    sorted.binary_search_by_key(&key, |&(key, _)| key).ok().map(|index| sorted[index].1)
}

impl Product<'_> {
    /// Our `step`, where the guide goes to `partner`.
    fn step(&mut self, Step { pops, target }: Step, partner: u32) -> Step {
        let partners = &mut self.partners[target as usize];
        let index = partners.binary_search_by_key(&partner, |&(known, _)| known).unwrap_or_else(|index| {
            partners.insert(index, (partner, self.pairs.len() as u32));
            self.pairs.push((target, partner));
            index
        });
        Step { pops, target: partners[index].1 }
    }

    fn state(&mut self, own: &State, partner: u32) -> State {
        let (actions, mut state) = (&self.guide.states[partner as usize], State::default());
        (state.label, state.items, state.narrowed_to) = (own.label, own.items.clone(), own.narrowed_to);
        let (mut dropped_shifts, mut dropped) = (Vec::new(), Vec::new());
        for &(token, step) in &own.shifts {
            match find(&actions.shifts, self.context.map_or(token, |context| context.base(token.0))) {
                Some(partner) => state.shifts.push((token, self.step(step, partner.target))),
                None => dropped_shifts.push(token.0),
            }
        }
        for &(rule, step) in &own.gotos {
            let Some(partner) = find(&actions.gotos, Nonterminal::of(self.diagrams, rule)) else { continue };
            state.gotos.push((rule, self.step(step, partner)));
        }
        for &(action, tokens) in &own.moves {
            if let Move::Narrow(step) = action {
                state.moves.push((Move::Narrow(self.step(step, partner)), tokens));
                continue;
            }
            let allowed = Reduction::of(self.diagrams, action).and_then(|it| find(&actions.reductions, it));
            let allowed = self.lookahead(allowed.unwrap_or(Set::EMPTY));
            let kept = self.sets.pool.intersection(tokens, allowed);
            dropped.extend((kept != tokens).then_some(tokens));
            if kept != Set::EMPTY {
                state.moves.push((action, kept));
            }
        }
        // A token that has lost all its actions, as to `%nonassoc`, must not get past the state by a default reduction.
        dropped.extend((!dropped_shifts.is_empty()).then(|| self.sets.pool.of(dropped_shifts)));
        let pool = &mut self.sets.pool;
        let taken = if dropped.is_empty() { Set::EMPTY } else { taken(&state, pool) };
        let refuses = dropped.iter().any(|&tokens| pool.difference(tokens, taken) != Set::EMPTY);
        // Generated code and the forks take a reduction that needs no token to be that of the state's only item.
        let is_left_to_reduce = state.items.len() > 1 && state.shifts.is_empty() && state.moves.len() == 1;
        state.is_gated = own.is_gated || refuses || is_left_to_reduce && state.gotos.is_empty();
        state
    }

    fn lookahead(&mut self, tokens: Set) -> Set {
        let Self { guide, sets, lookaheads, .. } = self;
        *lookaheads.entry(tokens.0).or_insert_with(|| {
            let members = guide.pool.members(tokens);
            if !sets.is_refined() {
                return sets.pool.of(members);
            }
            let refinements: Vec<Set> =
                members.iter().map(|&token| sets.of_token(TokenKind(token))).collect();
            sets.pool.union(refinements)
        })
    }
}
