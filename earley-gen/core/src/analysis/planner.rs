//! Plans the routine of one rule. Each of its points stands for the *threads* that the children so far leave open.

use super::{Arm, Conflict, Finish, Greed, Labelling, Lookahead, Point, Routine, Step};
use crate::diagram::{Accept, Diagrams, Edge, Gate, StateId};
use crate::grammar::{AlternativeId, Grammar, Id, LabelId, NO_LABEL, RuleId, Symbol};
use crate::numbering::Numbering;
use crate::sets::{Set, distinct};
use crate::syntax::Associativity;

/// How many children may wait for their labels at once.
const MAX_HELD: usize = 16;
/// How many more points a routine may have than its rule's diagram has states.
const MAX_EXTRA_POINTS: usize = 2_000;
/// How many threads a rule may have at all its points, beyond four for each state, and how many all rules may have.
/// A run of `n` optional items has about `n²` threads, and more code than this would take rustc too long.
const MAX_EXTRA_THREADS: usize = 20_000;
const MAX_THREADS: usize = 50_000;

/// One way for an alternative to go on.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread<'a> {
    next: Next<'a>,
    /// The labels that it would give the held children.
    held: Vec<LabelId>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Next<'a> {
    End(Accept),
    /// With the level, if the child is the last operand of an operator.
    Child(Symbol, Option<u32>, &'a Edge),
}

pub(super) struct Planner<'a> {
    grammar: &'a Grammar,
    written: &'a Diagrams,
    sets: &'a mut Lookahead,
    greed: Greed,
    /// For each rule, its states, and what can follow it other than its own operators.
    states: Vec<Vec<StateId>>,
    outside: Vec<Vec<Set>>,
    /// For each state, the point after it, for a single thread that holds no child.
    after: Vec<Option<usize>>,
    threads_left: usize,
    /// The rule that is being planned, the tokens that start each of its levels' operators, and its points.
    rule: RuleId,
    operators: Vec<Set>,
    points: Numbering<Vec<Thread<'a>>>,
}

/// Whether `edge` is a child of its own rule that precedence bounds, and after which nothing can come.
fn is_last_operand(grammar: &Grammar, written: &Diagrams, edge: &Edge) -> bool {
    let target = written.state(edge.target);
    edge.symbol == Symbol::Rule(target.rule)
        && !grammar.rule(written.written(target.rule)).levels.is_empty()
        && target.edges.is_empty()
}

impl<'a> Planner<'a> {
    pub fn new(
        grammar: &'a Grammar,
        written: &'a Diagrams,
        sets: &'a mut Lookahead,
        greed: Greed,
        reachable: &[bool],
    ) -> Self {
        let mut states = vec![Vec::new(); written.rules.len()];
        let mut outside = vec![Vec::new(); written.rules.len()];
        for state in written.state_ids() {
            let parent = written.state(state).rule;
            states[parent.index()].push(state);
            for edge in &written.state(state).edges {
                let Symbol::Rule(rule) = edge.symbol else { continue };
                let is_operand = state == written.start(rule) || is_last_operand(grammar, written, edge);
                if reachable[parent.index()] && !is_operand {
                    outside[rule.index()].push(sets.next[edge.target.index()]);
                }
            }
        }
        let (after, threads_left) = (vec![None; written.states.len()], MAX_THREADS);
        let (rule, operators, points) = (RuleId(0), Vec::new(), Numbering::default());
        Self { grammar, written, sets, greed, states, outside, after, threads_left, rule, operators, points }
    }

    /// Whether the rules so far have used up the limit on all threads.
    pub fn is_exhausted(&self) -> bool {
        self.threads_left == 0
    }

    pub fn routine(&mut self, rule: RuleId) -> Result<Routine, Conflict> {
        (self.rule, self.points) = (rule, Numbering::default());
        let written = self.written;
        let outside = self.sets.pool.union(std::mem::take(&mut self.outside[rule.index()]));
        let (mut recursive, mut others) = (Vec::new(), Vec::new());
        for thread in self.threads(written.start(rule), &[]) {
            match thread.edge() {
                Some(edge) if edge.symbol == Symbol::Rule(rule) => recursive.push(edge),
                _ => others.push(thread),
            }
        }
        if let Some(edge) = self.unfit_operand(&recursive) {
            let alternatives = [written.alternative_of(edge), None];
            return Err(Conflict {
                rule: written.written(rule),
                alternatives,
                tokens: self.sets.first_of(rule),
            });
        }
        self.point_for(others);

        let (has_labels, mut continued) = (recursive.iter().any(|edge| edge.label != NO_LABEL), Vec::new());
        for edge in recursive {
            continued.append(&mut self.threads(edge.target, &[edge.label][..usize::from(has_labels)]));
        }
        self.find_operators(&continued);
        let again = (!continued.is_empty()).then(|| {
            // This point may also return, so no other shares it, whatever its threads.
            self.points.values.push(distinct(continued).into());
            1
        });

        let (states, mut points, mut threads_met) = (self.states[rule.index()].len(), Vec::new(), 0);
        while let Some(threads) = self.points.values.get(points.len()).cloned() {
            if points.len() > states + MAX_EXTRA_POINTS {
                return Err(self.conflict(&threads[0], None, Set::EMPTY));
            }
            threads_met += threads.len();
            self.threads_left = self.threads_left.saturating_sub(threads.len());
            if threads_met > 4 * states + MAX_EXTRA_THREADS || self.is_exhausted() {
                return Err(Conflict {
                    rule: written.written(rule),
                    alternatives: [None; 2],
                    tokens: Set::EMPTY,
                });
            }
            points.push(self.point(&threads, (Some(points.len()) == again).then_some(outside))?);
        }
        Ok(Routine { rule, points, again, holds_first_child: has_labels })
    }

    /// An operand that the loop cannot handle: a first one behind a guard, or one that is another copy of the rule.
    fn unfit_operand(&self, recursive: &[&'a Edge]) -> Option<&'a Edge> {
        let written = self.written;
        if let Some(guarded) = recursive.iter().find(|edge| edge.gate != Gate::OPEN) {
            return Some(guarded);
        } else if self.levels().is_empty()
            || written.rules.len() == self.grammar.rules.len() + written.entries.len()
        {
            return None;
        }
        let is_copy = |rule: RuleId| rule != self.rule && written.written(rule) == written.written(self.rule);
        for &state in &self.states[self.rule.index()] {
            for edge in &written.state(state).edges {
                if edge.symbol.as_rule().is_some_and(is_copy)
                    && (state == written.start(self.rule) || !written.state(edge.target).accepts.is_empty())
                {
                    return Some(edge);
                }
            }
        }
        None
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

    fn threads(&self, state: StateId, held: &[LabelId]) -> Vec<Thread<'a>> {
        let (state, mut threads) = (self.written.state(state), Vec::new());
        for edge in &state.edges {
            let is_operand = is_last_operand(self.grammar, self.written, edge);
            let operator = self.written.alternative_of(edge).filter(|_| is_operand);
            let level = operator.map(|alternative| self.grammar.alternative(alternative).level);
            threads.push(Thread { next: Next::Child(edge.symbol, level, edge), held: held.to_vec() });
        }
        for &accept in &state.accepts {
            threads.push(Thread { next: Next::End(accept), held: held.to_vec() });
        }
        threads
    }

    fn point_for(&mut self, threads: Vec<Thread<'a>>) -> usize {
        self.points.number(distinct(threads)) as usize
    }

    /// Only the point of the loop has `outside`: the tokens on which it returns.
    fn point(&mut self, threads: &[Thread<'a>], outside: Option<Set>) -> Result<Point, Conflict> {
        let is_again = outside.is_some();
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
        let steps: Vec<&[Thread]> = threads.chunk_by(same_step).collect();
        let mut follow = self.sets.follow[self.rule.index()];
        for thread in threads {
            if let (Greed::GoesOn, Some(edge)) = (self.greed, thread.edge()) {
                let first = self.sets.first_by(edge);
                follow = self.sets.pool.difference(follow, first);
            }
        }
        let mut groups = Vec::new();
        for group in steps {
            self.select(group, follow, &mut groups);
        }
        let mut selections: Vec<Set> = groups.iter().map(|&(_, tokens)| tokens).collect();
        selections.extend(outside);
        if let Some((one, other, tokens)) = self.sets.overlap(&selections) {
            return Err(self.conflict(&groups[one].0[0], groups.get(other).map(|it| &it.0[0]), tokens));
        }

        let mut point = Point::default();
        for &(ref group, tokens) in &groups {
            let is_gated = group.iter().any(|thread| thread.gate() != Gate::OPEN);
            match group[0].next {
                Next::End(Accept { alternative, .. }) => {
                    let finish = Finish { alternative, released: group[0].held.clone() };
                    if is_gated { point.exits.push((tokens, finish)) } else { point.finish = Some(finish) }
                }
                Next::Child(symbol, operand_of, _) => {
                    let step = self.step(symbol, operand_of, group)?;
                    let level = self.level(&group[0]).filter(|_| is_again);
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
            selections.push(match thread.edge() {
                Some(edge) => self.sets.selection(edge),
                None => self.sets.through(thread.gate(), follow),
            });
            masks.extend(self.sets.mask(thread.gate()));
            has_one_gate &= thread.gate() == group[0].gate();
        }
        let all = self.sets.pool.union(selections);
        if all == Set::EMPTY && self.sets.is_refined() {
            return;
        } else if has_one_gate || group[0].edge().is_none() {
            return groups.push((group.to_vec(), all));
        }
        for part in self.sets.pool.partition(all, masks) {
            let mut passing = group.to_vec();
            passing.retain(|thread| self.sets.can_pass(thread.gate(), part));
            groups.push((passing, part));
        }
    }

    fn step(&mut self, symbol: Symbol, operand_of: Option<u32>, group: &[Thread]) -> Result<Step, Conflict> {
        let rule = match symbol {
            Symbol::Rule(rule) => rule,
            Symbol::Token(token) => {
                let next =
                    group.iter().filter_map(|thread| Some(self.sets.next[thread.edge()?.target.index()]));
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
    fn advance(&mut self, group: &[Thread<'a>]) -> Result<(Vec<LabelId>, Labelling, usize), Conflict> {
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
        if let Some(point) = sole_state.and_then(|state| self.after[state.index()]) {
            return Ok((released, labelling, point));
        }
        let mut threads = Vec::new();
        for thread in group {
            let (Some(edge), mut held) = (thread.edge(), thread.held[..kept].to_vec()) else { continue };
            if !is_known {
                held.push(edge.label);
            }
            threads.append(&mut self.threads(edge.target, &held));
        }
        let point = self.point_for(threads);
        if let Some(state) = sole_state {
            self.after[state.index()] = Some(point);
        }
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

impl<'a> Thread<'a> {
    fn gate(&self) -> Gate {
        match &self.next {
            Next::End(accept) => accept.gate,
            Next::Child(.., edge) => edge.gate,
        }
    }

    fn edge(&self) -> Option<&'a Edge> {
        match self.next {
            Next::End(_) => None,
            Next::Child(.., edge) => Some(edge),
        }
    }
}
