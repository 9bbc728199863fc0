//! Plans recursive descent, or finds why one token of lookahead is not enough.
//!
//! Alternatives are followed together while they have the same children, direct left recursion becomes a
//! loop, and precedence becomes a bound on the operators that the loop takes. A plan under [`Greed::Conflict`] makes no
//! greedy choice: its grammar has one reading for each text, so `%prefer` has nothing to say about it.

mod points;

use super::{Arm, Labelling, Lookahead, Plan, Routine, Step};
use crate::diagram::{Diagrams, Edge, Gate, Purpose, StateId};
use crate::grammar::{AlternativeId, Grammar, Id, NO_LABEL, RuleId, Symbol};
use crate::numbering::Numbering;
use crate::sets::{Set, distinct};
use crate::syntax::Associativity;
use points::Thread;

/// How many more points a routine may have than its rule's diagram has states.
const MAX_EXTRA_POINTS: usize = 2_000;
/// How many threads a rule may have at all its points, beyond four for each state, and how many all rules may have.
/// A run of `n` optional items has about `n²` threads, and more code than this would take rustc too long.
const MAX_EXTRA_THREADS: usize = 20_000;
const MAX_THREADS: usize = 50_000;

/// Two ways to go on that one token of lookahead cannot tell apart.
#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    pub rule: RuleId,
    /// `None` stands for the end of a left-recursive rule. Both are `None` if the rule is only too large.
    pub alternatives: [Option<AlternativeId>; 2],
    /// The tokens on which both can go on. It is empty if the rule only passes a limit of the planner.
    pub tokens: Set,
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
    levels: &'a [Associativity],
    /// The tokens that start each level's operators.
    operators: Vec<Set>,
    /// The threads at each point.
    points: Numbering<Vec<Thread<'a>>>,
    /// For each state, the point after it, for a single thread that holds no child.
    after: &'a mut [Option<usize>],
}

/// The error lists the first conflict of each rule that has one.
pub fn plan(
    grammar: &Grammar,
    written: &Diagrams,
    sets: &mut Lookahead,
    greed: Greed,
) -> Result<Plan, Vec<Conflict>> {
    let reachable = written.reachable();
    let (mut states, mut outside) = (vec![Vec::new(); reachable.len()], vec![Vec::new(); reachable.len()]);
    for state in written.state_ids() {
        let parent = written.state(state).rule;
        states[parent.index()].push(state);
        for edge in &written.state(state).edges {
            let Some(rule) = edge.symbol.as_rule().filter(|_| reachable[parent.index()]) else { continue };
            let is_operand = state == written.start(rule) || is_last_operand(grammar, written, edge);
            outside[rule.index()].extend((!is_operand).then_some(sets.next[edge.target.index()]));
        }
    }
    let (mut routines, mut conflicts) = (Vec::new(), Vec::new());
    let (after, mut threads_left) = (&mut vec![None; written.states.len()], MAX_THREADS);
    for rule in written.rule_ids() {
        let index = rule.index();
        if !reachable[index] || written.rules[index].purpose == Purpose::Entry || threads_left == 0 {
            continue;
        }
        let outside = sets.pool.union(outside[index].iter().copied());
        let (levels, (operators, points)) = (&grammar.rule(written.written(rule)).levels, Default::default());
        let planner = Planner { grammar, written, sets, greed, rule, levels, operators, points, after };
        match planner.routine(&states[index], outside, &mut threads_left) {
            Ok(routine) => routines.push(routine),
            Err(conflict) => conflicts.push(conflict),
        }
    }
    let (mut entry_tokens, mut entries) = (Vec::new(), Vec::new());
    for &entry in &written.entries {
        entry_tokens.push(sets.first_of(entry));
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

impl<'a> Planner<'a> {
    /// `states` are those of the rule. `outside` is what can follow it, other than its own operators.
    fn routine(mut self, states: &[StateId], outside: Set, left: &mut usize) -> Result<Routine, Conflict> {
        let (mut recursive, mut others) = (Vec::new(), Vec::new());
        for thread in self.threads(self.written.start(self.rule), &[]) {
            match thread.edge {
                Some(edge) if edge.symbol == Symbol::Rule(self.rule) => recursive.push(edge),
                _ => others.push(thread),
            }
        }
        let guarded = recursive.iter().find(|edge| edge.gate != Gate::OPEN).copied();
        if let Some(edge) = guarded.or_else(|| self.copied_operand(states)) {
            return self.conflict([self.written.alternative_of(edge), None], self.sets.first_of(self.rule));
        }
        self.points.number(distinct(others));

        let (has_labels, mut continued) = (recursive.iter().any(|edge| edge.label != NO_LABEL), Vec::new());
        for edge in recursive {
            continued.append(&mut self.threads(edge.target, &[edge.label][..usize::from(has_labels)]));
        }
        self.operators = vec![Set::EMPTY; self.levels.len()];
        for thread in &continued {
            let (Some(edge), Some(level)) = (thread.edge, thread.level) else { continue };
            let parts = [self.operators[level as usize], self.sets.selection(edge)];
            self.operators[level as usize] = self.sets.pool.union(parts);
        }
        let again = (!continued.is_empty()).then(|| {
            // This point may also return, so no other shares it, whatever its threads.
            self.points.values.push(distinct(continued).into());
            1
        });

        let (mut points, mut threads_met) = (Vec::new(), 0);
        while let Some(threads) = self.points.values.get(points.len()).cloned() {
            if points.len() > states.len() + MAX_EXTRA_POINTS {
                return self.conflict([threads[0].alternative, None], Set::EMPTY);
            }
            (threads_met, *left) = (threads_met + threads.len(), left.saturating_sub(threads.len()));
            if threads_met > 4 * states.len() + MAX_EXTRA_THREADS || *left == 0 {
                return self.conflict([None; 2], Set::EMPTY);
            }
            points.push(self.point(&threads, (Some(points.len()) == again).then_some(outside))?);
        }
        Ok(Routine { rule: self.rule, points, again, holds_first_child: has_labels })
    }

    /// An operand that is another copy of the rule. The loop cannot handle it, any more than a guarded first operand.
    fn copied_operand(&self, states: &[StateId]) -> Option<&'a Edge> {
        let written = self.written;
        if self.levels.is_empty() || written.rules.len() == self.grammar.rules.len() + written.entries.len() {
            return None;
        }
        let is_copy = |rule: RuleId| rule != self.rule && written.written(rule) == written.written(self.rule);
        states.iter().find_map(|&state| {
            written.state(state).edges.iter().find(|edge| {
                edge.symbol.as_rule().is_some_and(is_copy)
                    && (state == written.start(self.rule) || !written.state(edge.target).accepts.is_empty())
            })
        })
    }

    fn conflict<T>(&self, alternatives: [Option<AlternativeId>; 2], tokens: Set) -> Result<T, Conflict> {
        Err(Conflict { rule: self.written.written(self.rule), alternatives, tokens })
    }
}
