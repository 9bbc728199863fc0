//! The points of a routine. Each stands for the *threads* that the children so far leave open.

use super::{Conflict, Greed, Planner, is_last_operand};
use crate::analysis::{Arm, Finish, Labelling, Point, Step};
use crate::diagram::{Accept, Edge, Gate, StateId};
use crate::grammar::{AlternativeId, Id, LabelId, NO_LABEL, Symbol};
use crate::sets::{Set, distinct};
use crate::syntax::Associativity;

/// How many children may wait for their labels at once.
const MAX_HELD: usize = 16;

/// One way for an alternative to go on.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Thread<'a> {
    next: Next,
    pub edge: Option<&'a Edge>,
    gate: Gate,
    /// The labels that it would give the held children.
    held: Vec<LabelId>,
    pub alternative: Option<AlternativeId>,
    /// That of the alternative, if the rule has levels.
    pub level: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Next {
    End(AlternativeId),
    /// With the level, if the child is the last operand of an operator.
    Child(Symbol, Option<u32>),
}

impl<'a> Planner<'a> {
    pub(super) fn threads(&self, state: StateId, held: &[LabelId]) -> Vec<Thread<'a>> {
        let (state, mut threads) = (self.written.state(state), Vec::new());
        let level_of = |it| (!self.levels.is_empty()).then(|| self.grammar.alternative(it).level);
        for edge in &state.edges {
            let (alternative, gate) = (self.written.alternative_of(edge), edge.gate);
            let level = alternative.and_then(level_of);
            let operand_of = level.filter(|_| is_last_operand(self.grammar, self.written, edge));
            let next = Next::Child(edge.symbol, operand_of);
            threads.push(Thread { next, edge: Some(edge), gate, held: held.to_vec(), alternative, level });
        }
        for &Accept { alternative, gate } in &state.accepts {
            let (next, level, held) = (Next::End(alternative), level_of(alternative), held.to_vec());
            threads.push(Thread { next, edge: None, gate, held, alternative: Some(alternative), level });
        }
        threads
    }

    /// Only the point of the loop has `outside`: the tokens on which it returns.
    pub(super) fn point(&mut self, threads: &[Thread<'a>], outside: Option<Set>) -> Result<Point, Conflict> {
        let mut follow = self.sets.follow[self.rule.index()];
        for thread in threads {
            let (Greed::GoesOn, Some(edge)) = (self.greed, thread.edge) else { continue };
            let first = self.sets.first_by(edge);
            follow = self.sets.pool.difference(follow, first);
        }
        let (is_again, mut groups) = (outside.is_some(), Vec::new());
        let same_step = |one: &Thread, other: &Thread| match one.next {
            Next::End(_) => one.next == other.next && one.held == other.held,
            Next::Child(..) => one.next == other.next && (!is_again || one.level == other.level),
        };
        for group in threads.chunk_by(same_step) {
            self.select(group, follow, &mut groups);
        }
        let mut selections: Vec<Set> = groups.iter().map(|&(_, tokens)| tokens).collect();
        selections.extend(outside);
        if let Some((one, other, tokens)) = self.sets.overlap(&selections) {
            let alternative = |index: usize| groups.get(index)?.0[0].alternative;
            return self.conflict([alternative(one), alternative(other)], tokens);
        }

        let mut point = Point::default();
        for &(ref group, tokens) in &groups {
            let is_gated = group.iter().any(|thread| thread.gate != Gate::OPEN);
            match group[0].next {
                Next::End(alternative) => {
                    let finish = Finish { alternative, released: group[0].held.clone() };
                    if is_gated { point.exits.push((tokens, finish)) } else { point.finish = Some(finish) }
                }
                Next::Child(symbol, operand_of) => {
                    let (step, level) =
                        (self.step(symbol, operand_of, group)?, group[0].level.filter(|_| is_again));
                    let (released, labelling, target) = self.advance(group)?;
                    point.arms.push(Arm { tokens, is_gated, level, released, step, labelling, target });
                }
            }
        }
        Ok(point)
    }

    /// Adds `group` to `groups`, with the tokens on which its threads go on. If their gates differ, each set of them
    /// that a token can pass together becomes a group of its own.
    fn select(&mut self, group: &[Thread<'a>], follow: Set, groups: &mut Vec<(Vec<Thread<'a>>, Set)>) {
        let (mut selections, mut masks, mut has_one_gate) = (Vec::new(), Vec::new(), true);
        for thread in group {
            selections.push(match thread.edge {
                Some(edge) => self.sets.selection(edge),
                None => self.sets.through(thread.gate, follow),
            });
            masks.extend(self.sets.mask(thread.gate));
            has_one_gate &= thread.gate == group[0].gate;
        }
        let all = self.sets.pool.union(selections);
        if all == Set::EMPTY && self.sets.is_refined() {
            return;
        } else if has_one_gate || group[0].edge.is_none() {
            return groups.push((group.to_vec(), all));
        }
        for part in self.sets.pool.partition(all, masks) {
            let mut passing = group.to_vec();
            passing.retain(|thread| self.sets.can_pass(thread.gate, part));
            groups.push((passing, part));
        }
    }

    fn step(&mut self, symbol: Symbol, operand_of: Option<u32>, group: &[Thread]) -> Result<Step, Conflict> {
        let rule = match symbol {
            Symbol::Rule(rule) => rule,
            Symbol::Token(token) => {
                let next = group.iter().filter_map(|it| Some(self.sets.next[it.edge?.target.index()]));
                return Ok(Step::Shift { token, allowed: self.sets.pool.union(next) });
            }
        };
        let Some(level) = operand_of else {
            return Ok(Step::Call { rule, bound: None, forbidden: Set::EMPTY });
        };
        let same_level = self.operators[level as usize];
        let (bound, forbidden) = match self.levels[level as usize] {
            Associativity::Unstated if same_level != Set::EMPTY => {
                return self.conflict([group[0].alternative, None], same_level);
            }
            Associativity::Unstated | Associativity::Left => (level, Set::EMPTY),
            Associativity::Right => (level + 1, Set::EMPTY),
            Associativity::Nonassoc => (level, same_level),
        };
        Ok(Step::Call { rule, bound: Some(bound), forbidden })
    }

    /// Takes the child that the threads of `group` agree on.
    fn advance(&mut self, group: &[Thread<'a>]) -> Result<(Vec<LabelId>, Labelling, usize), Conflict> {
        let label = |thread: &Thread| thread.edge.map_or(NO_LABEL, |edge| edge.label);
        let is_settled = group.iter().all(|thread| thread.held == group[0].held);
        let (released, kept) =
            if is_settled { (group[0].held.clone(), 0) } else { (Vec::new(), group[0].held.len()) };
        let is_known = group.iter().all(|thread| label(thread) == label(&group[0]));
        if kept == MAX_HELD {
            return self.conflict([group[0].alternative, group[group.len() - 1].alternative], Set::EMPTY);
        }
        let labelling = if is_known { Labelling::Known(label(&group[0])) } else { Labelling::Held(kept) };
        let sole_state = group[0].edge.filter(|_| group.len() == 1).map(|edge| edge.target);
        if let Some(point) = sole_state.and_then(|state| self.after[state.index()]) {
            return Ok((released, labelling, point));
        }
        let mut threads = Vec::new();
        for thread in group {
            let (Some(edge), mut held) = (thread.edge, thread.held[..kept].to_vec()) else { continue };
            if !is_known {
                held.push(edge.label);
            }
            threads.append(&mut self.threads(edge.target, &held));
        }
        let point = self.points.number(distinct(threads)) as usize;
        if let Some(state) = sole_state {
            self.after[state.index()] = Some(point);
        }
        Ok((released, labelling, point))
    }
}
