//! What the automaton's code consists of, as read off its tables.

use crate::grammar::{RuleId, TokenKind};
use crate::sets::distinct;
use earley_runtime::__private::{Action, AutomatonTables};
use std::collections::BTreeMap;

/// More states or arms than these would take rustc too long. The tables then take every step.
const MAX_STATES: usize = 3_000;
const MAX_ARMS: usize = 16_000;
/// A shift gets code of its own for each thing that its states make of the token, up to this many.
const MAX_VARIANTS: usize = 8;

pub(super) struct Plan {
    /// For each state, its actions with their tokens.
    pub rows: Vec<Vec<(Action, Vec<TokenKind>)>>,
    /// For each state and the target of one of its shifts, an index into `shifts`.
    pub shift_of: BTreeMap<(u32, Action), usize>,
    pub shifts: Vec<Shift>,
    /// For each rule, its steps with the states that take each.
    pub gotos: BTreeMap<RuleId, Vec<(Action, Vec<u32>)>>,
}

/// A token, and the nodes around it alone that are made whatever comes next.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shift {
    pub first: Action,
    /// Each reduction, and the step after it.
    pub wraps: Vec<(u32, Action)>,
}

impl Shift {
    fn new(automaton: &AutomatonTables, state: u32, first: Action) -> Self {
        let mut shift = Self { first, wraps: Vec::new() };
        while let Some(reduction) = automaton.sure_reduction(shift.last().operand()) {
            if shift.last().pops() > 0 {
                break;
            }
            shift
                .wraps
                .push((reduction.operand(), automaton.goto(state, automaton.rule(reduction.operand()))));
        }
        shift
    }

    pub fn last(&self) -> Action {
        self.wraps.last().map_or(self.first, |&(_, step)| step)
    }
}

fn grouped<T>(pairs: impl IntoIterator<Item = (Action, T)>) -> Vec<(Action, Vec<T>)> {
    let mut groups: BTreeMap<Action, Vec<T>> = BTreeMap::new();
    pairs.into_iter().for_each(|(action, member)| groups.entry(action).or_default().push(member));
    groups.into_iter().collect()
}

impl Plan {
    /// `allowed` lists a state's tokens.
    pub fn new(automaton: &AutomatonTables, allowed: impl Fn(u32) -> Vec<TokenKind>) -> Option<Self> {
        let count =
            Some(automaton.state_flags.len()).filter(|count| (1..=MAX_STATES).contains(count))? as u32;
        let (mut rows, mut steps, mut arms) = (Vec::new(), BTreeMap::<RuleId, Vec<_>>::new(), 0);
        let (mut shifting, rules) = (Vec::new(), distinct(automaton.reduction_rule.to_vec()));
        let mut is_empty_row = BTreeMap::new();
        for state in 0..count {
            let row = match automaton.sure_reduction(state) {
                Some(reduction) => vec![(reduction, Vec::new())],
                None => {
                    grouped(allowed(state).into_iter().map(|token| (automaton.action(state, token), token)))
                }
            };
            arms += row.len();
            if arms > MAX_ARMS {
                return None;
            }
            shifting
                .extend(row.iter().filter(|arm| arm.0.operation() == Action::STEP).map(|arm| (arm.0, state)));
            rows.push(row);
            // The row of a state that predicts nothing is the same as any other's.
            let is_empty = *is_empty_row.entry(automaton.state_gotos.at(state)).or_insert_with(|| {
                rules.iter().all(|&rule| automaton.goto(state, RuleId(rule)).operation() == Action::FAIL)
            });
            for rule in rules.iter().take(if is_empty { 0 } else { rules.len() }).copied().map(RuleId) {
                let step = automaton.goto(state, rule);
                steps
                    .entry(rule)
                    .or_default()
                    .extend((step.operation() == Action::STEP).then_some((step, state)));
            }
        }

        let (mut shift_of, mut shifts) = (BTreeMap::new(), Vec::new());
        for (first, states) in grouped(shifting) {
            let mut all: Vec<Shift> =
                states.iter().map(|&state| Shift::new(automaton, state, first)).collect();
            let mut variants = distinct(all.clone());
            while variants.len() > MAX_VARIANTS {
                let longest = all.iter().map(|shift| shift.wraps.len()).max().unwrap_or(0);
                all.iter_mut().for_each(|shift| shift.wraps.truncate(longest - 1));
                variants = distinct(all.clone());
            }
            for (state, shift) in states.into_iter().zip(&all) {
                shift_of
                    .insert((state, first), shifts.len() + variants.partition_point(|other| other < shift));
            }
            shifts.extend(variants);
        }
        let mut gotos = BTreeMap::new();
        for (rule, steps) in steps {
            gotos.insert(rule, grouped(steps));
        }
        Some(Self { rows, shift_of, shifts, gotos })
    }
}
