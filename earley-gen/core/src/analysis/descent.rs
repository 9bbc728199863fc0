//! Plans recursive descent, or finds why one token of lookahead is not enough.
//!
//! Alternatives are followed together while they have the same children, direct left recursion becomes a
//! loop, and precedence becomes a bound on the operators that the loop takes. A plan under [`Greed::Conflict`] makes no
//! greedy choice: its grammar has one reading for each text, so `%prefer` has nothing to say about it.

use super::{Arm, Finish, Labelling, Lookahead, Plan, Point, Routine, Step};
use crate::diagram::{Accept, Diagrams, Edge, Gate, Purpose, StateId};
use crate::grammar::{AlternativeId, Grammar, Id, LabelId, NO_LABEL, RuleId, Symbol};
use crate::numbering::Numbering;
use crate::sets::{Set, distinct};
use crate::syntax::Associativity;
use std::borrow::Cow;
use std::collections::HashMap;

/// How many children may wait for their labels at once.
const MAX_HELD: usize = 16;
/// How many more points a routine may have than its rule's diagram has states.
const MAX_EXTRA_POINTS: usize = 2_000;
/// How many threads a rule may have at all its points, beyond four for each state, and how many all rules may have.
/// A run of `n` optional items has about `n²` threads, and more code than this would take rustc too long.
const MAX_EXTRA_THREADS: usize = 20_000;
const MAX_THREADS: usize = 50_000;

/// Two ways to go on that one token of lookahead cannot tell apart.
#[derive(Debug)]
pub struct Conflict {
    pub rule: RuleId,
    /// `None` stands for the end of a left-recursive rule. Both are `None` if the rule is only too large.
    pub alternatives: [Option<AlternativeId>; 2],
    /// The tokens on which both can go on. It is empty if the rule only passes a limit of the planner.
    pub tokens: Set,
}

/// One way for an alternative to go on.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread {
    next: Next,
    /// The labels that it would give the held children.
    held: Vec<LabelId>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Next {
    End(Accept),
    /// With the level, if the child is the last operand of an operator.
    Child(Symbol, Option<u32>, Edge),
}

/// What a rule does before a token that could both go on with it and follow it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Greed {
    Conflict,
    /// It takes the token. That is right if the LR automaton has no conflict left, since that then takes the token too.
    GoesOn,
}

struct Planner<'a> {
    grammar: &'a Grammar,
    written: &'a Diagrams,
    sets: &'a mut Lookahead,
    greed: Greed,
    rule: RuleId,
    /// What can follow the rule, other than its own operators.
    outside: Set,
    /// The tokens that start each level's operators.
    operators: Vec<Set>,
    /// The threads at each point.
    points: Numbering<Vec<Thread>>,
    /// The point after each state, for a single thread that holds no child.
    after: HashMap<StateId, usize>,
    threads_left: &'a mut usize,
}

/// The error lists the first conflict of each rule that has one.
pub fn plan(
    grammar: &Grammar,
    written: &Diagrams,
    sets: &mut Lookahead,
    greed: Greed,
) -> Result<Plan, Vec<Conflict>> {
    let reachable = written.reachable();
    let (mut outside, mut state_counts) =
        (vec![Vec::new(); written.rules.len()], vec![0; written.rules.len()]);
    written.states.iter().for_each(|state| state_counts[state.rule.index()] += 1);
    for (state, edge) in written.edges() {
        let parent = written.state(state).rule;
        let Some(rule) = edge.symbol.as_rule().filter(|_| reachable[parent.index()]) else { continue };
        let is_operand =
            rule == parent && (state == written.start(rule) || is_last_operand(grammar, written, edge));
        outside[rule.index()].extend((!is_operand).then(|| sets.next[edge.target.index()]));
    }
    let (mut routines, mut conflicts, mut threads_left) = (Vec::new(), Vec::new(), MAX_THREADS);
    let is_called =
        |rule: &RuleId| reachable[rule.index()] && written.rules[rule.index()].purpose != Purpose::Entry;
    for rule in written.rule_ids().filter(is_called) {
        let outside = sets.pool.union(outside[rule.index()].iter().copied());
        let ((operators, points, after), threads_left) = (Default::default(), &mut threads_left);
        let planner =
            Planner { grammar, written, sets, greed, rule, outside, operators, points, after, threads_left };
        match planner.routine(state_counts[rule.index()]) {
            Ok(routine) => routines.push(routine),
            Err(conflict) => conflicts.push(conflict),
        }
        if *threads_left == 0 {
            break;
        }
    }
    let entry_tokens = written.entries.iter().map(|&entry| sets.first_of(entry)).collect();
    let mut entries = Vec::new();
    for &entry in &written.entries {
        entries.push(entry_arms(written, sets, entry).map_err(|conflict| vec![conflict])?);
    }
    let written = written.rules.iter().map(|rule| rule.written).collect();
    if conflicts.is_empty() { Ok(Plan { routines, entry_tokens, entries, written }) } else { Err(conflicts) }
}

/// With a rule's own skips, an entry point has a call for the empty text, and one for any other.
fn entry_arms(written: &Diagrams, sets: &mut Lookahead, entry: RuleId) -> Result<(Vec<Arm>, Set), Conflict> {
    let (mut arms, mut ends) = (Vec::<Arm>::new(), Set::EMPTY);
    for edge in &written.state(written.start(entry)).edges {
        let Symbol::Rule(rule) = edge.symbol else { continue };
        let (step, labelling) =
            (Step::Call { rule, bound: None, forbidden: Set::EMPTY }, Labelling::Known(NO_LABEL));
        let (tokens, is_gated) = (sets.selection(edge), edge.gate != Gate::OPEN);
        if arms.iter().any(|arm| sets.pool.overlap(arm.tokens, tokens)) {
            return Err(Conflict { rule: written.written(entry), alternatives: [None; 2], tokens });
        }
        arms.push(Arm { tokens, is_gated, level: None, released: Vec::new(), step, labelling, target: 0 });
        ends = sets.first[edge.target.index()];
    }
    Ok((arms, ends))
}

/// Whether `edge` is a child of its own rule that precedence bounds, and after which nothing can come.
fn is_last_operand(grammar: &Grammar, written: &Diagrams, edge: &Edge) -> bool {
    let target = written.state(edge.target);
    edge.symbol == Symbol::Rule(target.rule)
        && !grammar.rule(written.written(target.rule)).levels.is_empty()
        && target.edges.is_empty()
}

impl Planner<'_> {
    fn routine(mut self, states: usize) -> Result<Routine, Conflict> {
        let start = self.written.start(self.rule);
        let is_recursive =
            |thread: &Thread| matches!(thread.next, Next::Child(Symbol::Rule(rule), ..) if rule == self.rule);
        let (recursive, others): (Vec<_>, Vec<_>) =
            self.threads(start, &[]).into_iter().partition(is_recursive);
        if let Some(thread) = self.unfit_operand(&recursive) {
            return Err(self.conflict(&thread, None, self.sets.first_of(self.rule)));
        }
        self.point_for(others);

        let has_labels =
            recursive.iter().any(|thread| thread.edge().is_some_and(|edge| edge.label != NO_LABEL));
        let edges = recursive.iter().filter_map(Thread::edge);
        let continued: Vec<Thread> = edges
            .flat_map(|edge| self.threads(edge.target, &[edge.label][..usize::from(has_labels)]))
            .collect();
        self.find_operators(&continued);
        let again = (!continued.is_empty()).then(|| {
            // This point may also return, so no other shares it, whatever its threads.
            self.points.values.push(distinct(continued).into());
            1
        });

        let (mut points, mut threads_met) = (Vec::new(), 0);
        while let Some(threads) = self.points.values.get(points.len()).cloned() {
            if points.len() > states + MAX_EXTRA_POINTS {
                return Err(self.conflict(&threads[0], None, Set::EMPTY));
            }
            threads_met += threads.len();
            *self.threads_left = self.threads_left.saturating_sub(threads.len());
            if threads_met > 4 * states + MAX_EXTRA_THREADS || *self.threads_left == 0 {
                return Err(Conflict {
                    rule: self.written.written(self.rule),
                    alternatives: [None; 2],
                    tokens: Set::EMPTY,
                });
            }
            points.push(self.point(&threads, Some(points.len()) == again)?);
        }
        Ok(Routine { rule: self.rule, points, again, holds_first_child: has_labels })
    }

    /// An operand that the loop cannot handle: a first one behind a guard, or one that is another copy of the rule.
    fn unfit_operand(&self, recursive: &[Thread]) -> Option<Thread> {
        let written = self.written;
        if let Some(guarded) = recursive.iter().find(|thread| thread.gate() != Gate::OPEN) {
            return Some(guarded.clone());
        } else if self.levels().is_empty()
            || written.rules.len() == self.grammar.rules.len() + written.entries.len()
        {
            return None;
        }
        let is_copy = |rule: RuleId| rule != self.rule && written.written(rule) == written.written(self.rule);
        let mut edges = written.edges().filter(|&(state, _)| written.state(state).rule == self.rule);
        let (_, edge) = edges.find(|&(state, edge)| {
            edge.symbol.as_rule().is_some_and(is_copy)
                && (state == written.start(self.rule) || !written.state(edge.target).accepts.is_empty())
        })?;
        Some(Thread { next: Next::Child(edge.symbol, None, edge.clone()), held: Vec::new() })
    }

    fn levels(&self) -> &[Associativity] {
        &self.grammar.rule(self.written.written(self.rule)).levels
    }

    fn find_operators(&mut self, continued: &[Thread]) {
        self.operators = vec![Set::EMPTY; self.levels().len()];
        for thread in continued {
            if let (Some(edge), Some(level)) = (thread.edge(), self.level(thread)) {
                let tokens = self.sets.selection(edge);
                self.operators[level as usize] =
                    self.sets.pool.union([self.operators[level as usize], tokens]);
            }
        }
    }

    fn threads(&self, state: StateId, held: &[LabelId]) -> Vec<Thread> {
        let state = self.written.state(state);
        let children = state.edges.iter().map(|edge| {
            let is_operand = is_last_operand(self.grammar, self.written, edge);
            let operator = self.written.alternative_of(edge).filter(|_| is_operand);
            let level = operator.map(|alternative| self.grammar.alternative(alternative).level);
            Next::Child(edge.symbol, level, edge.clone())
        });
        let ends = state.accepts.iter().copied().map(Next::End);
        children.chain(ends).map(|next| Thread { next, held: held.to_vec() }).collect()
    }

    fn point_for(&mut self, threads: Vec<Thread>) -> usize {
        self.points.number(distinct(threads)) as usize
    }

    fn point(&mut self, threads: &[Thread], is_again: bool) -> Result<Point, Conflict> {
        let same_step = |one: &Thread, other: &Thread| match (&one.next, &other.next) {
            (Next::Child(symbol, level, _), Next::Child(other_symbol, other_level, _)) => {
                (symbol, level) == (other_symbol, other_level)
                    && (!is_again || self.level(one) == self.level(other))
            }
            (Next::End(accept), Next::End(other_accept)) => {
                accept.alternative == other_accept.alternative && one.held == other.held
            }
            _ => false,
        };
        let groups: Vec<&[Thread]> = threads.chunk_by(same_step).collect();
        let mut follow = self.sets.follow[self.rule.index()];
        for edge in threads.iter().filter_map(Thread::edge).filter(|_| self.greed == Greed::GoesOn) {
            let first = self.sets.first_by(edge);
            follow = self.sets.pool.difference(follow, first);
        }
        let (groups, mut selections): (Vec<_>, Vec<_>) =
            groups.into_iter().flat_map(|group| self.select(group, follow)).unzip();
        selections.extend(is_again.then_some(self.outside));
        if let Some((one, other, tokens)) = self.sets.overlap(&selections) {
            return Err(self.conflict(
                &groups[one][0],
                groups.get(other).map(|group: &Cow<[Thread]>| &group[0]),
                tokens,
            ));
        }

        let mut point = Point::default();
        for (group, tokens) in groups.into_iter().zip(selections) {
            let (group, is_gated) = (&*group, group.iter().any(|thread| thread.gate() != Gate::OPEN));
            match &group[0].next {
                Next::End(Accept { alternative, .. }) => {
                    let finish = Finish { alternative: *alternative, released: group[0].held.clone() };
                    if is_gated { point.exits.push((tokens, finish)) } else { point.finish = Some(finish) }
                }
                Next::Child(symbol, operand_of, _) => {
                    let (step, level) =
                        (self.step(*symbol, *operand_of, group)?, self.level(&group[0]).filter(|_| is_again));
                    let (released, labelling, target) = self.advance(group)?;
                    point.arms.push(Arm { tokens, is_gated, level, released, step, labelling, target });
                }
            }
        }
        Ok(point)
    }

    /// The tokens on which the threads of `group` go on. If their gates differ, each set of them that a token can pass
    /// together becomes a group of its own.
    fn select<'t>(&mut self, group: &'t [Thread], follow: Set) -> Vec<(Cow<'t, [Thread]>, Set)> {
        let selection = |thread: &Thread| match thread.edge() {
            Some(edge) => self.sets.selection(edge),
            None => self.sets.through(thread.gate(), follow),
        };
        let selections: Vec<Set> = group.iter().map(selection).collect();
        let all = self.sets.pool.union(selections);
        if all == Set::EMPTY && self.sets.is_refined() {
            return Vec::new();
        } else if group.iter().all(|thread| thread.gate() == group[0].gate()) || group[0].edge().is_none() {
            return vec![(Cow::Borrowed(group), all)];
        }
        let masks: Vec<Set> = group.iter().filter_map(|thread| self.sets.mask(thread.gate())).collect();
        let parts = self.sets.pool.partition(all, masks).into_iter();
        let passes = |thread: &Thread, part| {
            self.sets.mask(thread.gate()).is_none_or(|it| self.sets.pool.overlap(it, part))
        };
        parts
            .map(|part| (group.iter().filter(|thread| passes(thread, part)).cloned().collect(), part))
            .collect()
    }

    fn step(&mut self, symbol: Symbol, operand_of: Option<u32>, group: &[Thread]) -> Result<Step, Conflict> {
        let rule = match symbol {
            Symbol::Rule(rule) => rule,
            Symbol::Token(token) => {
                let next =
                    group.iter().filter_map(Thread::edge).map(|edge| self.sets.next[edge.target.index()]);
                return Ok(Step::Shift { token, allowed: self.sets.pool.union(next) });
            }
        };
        let Some(level) = operand_of else {
            return Ok(Step::Call { rule, bound: None, forbidden: Set::EMPTY });
        };
        let same_level = self.operators[level as usize];
        let (bound, forbidden) = match self.levels()[level as usize] {
            Associativity::Unstated if same_level != Set::EMPTY => {
                return Err(self.conflict(&group[0], None, same_level));
            }
            Associativity::Unstated | Associativity::Left => (level, Set::EMPTY),
            Associativity::Right => (level + 1, Set::EMPTY),
            Associativity::Nonassoc => (level, same_level),
        };
        Ok(Step::Call { rule, bound: Some(bound), forbidden })
    }

    /// Takes the child that the threads of `group` agree on.
    fn advance(&mut self, group: &[Thread]) -> Result<(Vec<LabelId>, Labelling, usize), Conflict> {
        let label = |thread: &Thread| thread.edge().map_or(NO_LABEL, |edge| edge.label);
        let is_settled = group.iter().all(|thread| thread.held == group[0].held);
        let (released, kept) =
            if is_settled { (group[0].held.clone(), 0) } else { (Vec::new(), group[0].held.len()) };
        let is_known = group.iter().all(|thread| label(thread) == label(&group[0]));
        if kept == MAX_HELD {
            return Err(self.conflict(&group[0], group.last(), Set::EMPTY));
        }
        let labelling = if is_known { Labelling::Known(label(&group[0])) } else { Labelling::Held(kept) };
        let sole_state = group[0].edge().filter(|_| group.len() == 1).map(|edge| edge.target);
        if let Some(&point) = sole_state.and_then(|state| self.after.get(&state)) {
            return Ok((released, labelling, point));
        }
        let mut threads = Vec::new();
        for (thread, edge) in group.iter().filter_map(|thread| Some((thread, thread.edge()?))) {
            let held: Vec<LabelId> =
                thread.held[..kept].iter().copied().chain((!is_known).then_some(edge.label)).collect();
            threads.extend(self.threads(edge.target, &held));
        }
        let point = self.point_for(threads);
        self.after.extend(sole_state.map(|state| (state, point)));
        Ok((released, labelling, point))
    }

    fn alternative(&self, thread: &Thread) -> Option<AlternativeId> {
        match &thread.next {
            Next::End(accept) => Some(accept.alternative),
            Next::Child(.., edge) => self.written.alternative_of(edge),
        }
    }

    fn level(&self, thread: &Thread) -> Option<u32> {
        let alternative = self.alternative(thread).filter(|_| !self.levels().is_empty());
        alternative.map(|alternative| self.grammar.alternative(alternative).level)
    }

    fn conflict(&self, one: &Thread, other: Option<&Thread>, tokens: Set) -> Conflict {
        let alternatives = [self.alternative(one), other.and_then(|other| self.alternative(other))];
        Conflict { rule: self.written.written(self.rule), alternatives, tokens }
    }
}

impl Thread {
    fn gate(&self) -> Gate {
        match &self.next {
            Next::End(accept) => accept.gate,
            Next::Child(.., edge) => edge.gate,
        }
    }

    fn edge(&self) -> Option<&Edge> {
        match &self.next {
            Next::End(_) => None,
            Next::Child(.., edge) => Some(edge),
        }
    }
}
