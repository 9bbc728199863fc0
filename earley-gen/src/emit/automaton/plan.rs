//! Reads off the automaton's tables which functions its code needs. States that act alike share one.

use super::gotos::Gotos;
use crate::emit::{grouped, largest_first, members};
use crate::grammar::TokenKind;
use crate::graph;
use crate::sets::distinct;
use earley_runtime::__private::{Action, AutomatonTables, Tables, state_flags};
use std::collections::HashSet;

/// More states or arms than these would take rustc too long. The tables then take every step.
const MAX_STATES: usize = 3_000;
const MAX_ARMS: usize = 16_000;
/// One shift gets up to this many functions, which differ in the nodes that they put around the token.
const MAX_VARIANTS: usize = 8;

pub(super) struct Plan {
    pub rows: Vec<Row>,
    /// For each state that code can enter, its index in `rows`.
    pub row_of: Vec<usize>,
    pub shifts: Vec<Shift>,
    pub gotos: Gotos,
}

/// What some states do on each token.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Row {
    pub arms: Moves,
    pub otherwise: Move,
    /// States that only narrow their items lie on no cycle by themselves, so they need no fuel.
    pub burns_fuel: bool,
    /// Whether `resume` can enter it. Other rows only pass control on, or rely on a test that their caller has made.
    pub is_resumed: bool,
    pub states: Vec<u32>,
}

impl Row {
    fn new(automaton: &AutomatonTables, state: u32, moves: &Moves) -> Self {
        // The commonest move that takes no token is made on any other token too. A wrong token is then refused later.
        let is_gated = automaton.is(state, state_flags::IS_GATED);
        let defaults = moves.iter().filter(|arm| !matches!(arm.0, Move::Shift(_) | Move::Halt) && !is_gated);
        let otherwise = defaults.max_by_key(|(_, tokens)| tokens.len()).map_or(Move::Halt, |arm| arm.0);
        let mut arms = Vec::new();
        for (step, tokens) in moves.iter().filter(|arm| arm.0 != otherwise) {
            tokens.iter().for_each(|&token| arms.push((*step, token)));
        }
        let burns_fuel = Action(automaton.state_reduction.at(state)).operation() != Action::NARROW;
        let is_resumed = burns_fuel && automaton.sure_reduction(state).is_none();
        Self { arms: grouped(arms), otherwise, burns_fuel, is_resumed, states: Vec::new() }
    }

    /// The states that it goes to without a token or a reduction.
    fn narrowings(&self) -> Vec<u32> {
        let target = |step| if let Move::Narrow(step) = step { Some(step.operand()) } else { None };
        let mut targets = Vec::from_iter(target(self.otherwise));
        self.arms.iter().for_each(|arm| targets.extend(target(arm.0)));
        targets
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Move {
    /// With its index in the plan's `shifts`. Until those are listed, it holds its action instead.
    Shift(u32),
    Reduce(Action),
    Empty(Action),
    /// Drops the items that give the last child another label than the next token calls for.
    Narrow(Action),
    /// Leaves the step to the runtime.
    Halt,
}

/// A token, and the nodes around it alone that are made whatever comes next.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Shift {
    pub first: Action,
    /// Each reduction, and the step after it.
    pub wraps: Vec<(u32, Action)>,
    /// The tokens that it takes.
    pub tokens: Vec<TokenKind>,
}

impl Shift {
    fn new(automaton: &AutomatonTables, state: u32, first: Action) -> Self {
        let mut shift = Self { first, wraps: Vec::new(), tokens: Vec::new() };
        while let Some(reduction) = shift.reduction(automaton) {
            shift.wraps.push((reduction, automaton.goto(state, automaton.rule(reduction))));
        }
        shift
    }

    pub fn last(&self) -> Action {
        self.wraps.last().map_or(self.first, |&(_, step)| step)
    }

    /// The reduction of this token alone that comes after the wraps, whatever the next token is.
    pub fn reduction(&self, automaton: &AutomatonTables) -> Option<u32> {
        let last = self.last();
        automaton.sure_reduction(last.operand()).filter(|_| last.pops() == 0).map(Action::operand)
    }
}

/// A state's moves, one for each of its actions, with the tokens on which it is made.
pub(super) type Moves = Vec<(Move, Vec<TokenKind>)>;

impl Plan {
    /// `None` if there is no automaton, or if its code would be too large.
    pub fn new(tables: &Tables) -> Option<Self> {
        let automaton = &tables.automaton;
        let mut moves = moves(tables)?;
        let (shifts, gotos) = (shifts(automaton, &mut moves), Gotos::new(tables, &moves));
        let (mut rows, mut narrowings) = (Vec::new(), Vec::new());
        for (state, moves) in moves.iter().enumerate() {
            rows.push(Row::new(automaton, state as u32, moves));
            narrowings.push(rows[state].narrowings());
        }

        // A tested state is entered before a token that it is known to take, and a plain one before any.
        let (mut tested, mut plain) = (Vec::new(), automaton.entry_state.to_vec());
        for goto in &gotos.of_rules {
            for ((jump, _), _) in &goto.tests {
                tested.push(jump.target);
                plain.extend_from_slice(&narrowings[jump.target as usize]);
            }
        }
        for switch in &gotos.switches {
            switch.jumps.iter().for_each(|(_, jump)| plain.push(jump.target));
        }
        for shift in shifts.iter().filter(|shift| shift.reduction(automaton).is_none()) {
            plain.push(shift.last().operand());
        }
        let is_plain = graph::reachable(&narrowings, plain);
        let mut only_tested = distinct(tested.clone());
        only_tested.retain(|&state| !is_plain[state as usize] && narrowings[state as usize].is_empty());
        share_rows(&mut rows, &moves, &only_tested);

        let mut entered = tested;
        for state in (0..rows.len()).filter(|&state| rows[state].is_resumed || is_plain[state]) {
            entered.push(state as u32);
        }
        let (is_entered, mut kept) = (graph::reachable(&narrowings, entered), Vec::new());
        for state in (0..rows.len()).filter(|&state| is_entered[state]) {
            kept.push((&rows[state], state as u32));
        }
        let mut plan = Self { rows: Vec::new(), row_of: vec![usize::MAX; rows.len()], shifts, gotos };
        for (row, states) in grouped(kept) {
            states.iter().for_each(|&state| plan.row_of[state as usize] = plan.rows.len());
            plan.rows.push(Row { states, ..row.clone() });
        }
        Some(plan)
    }
}

/// For each state. A shift holds its action in place of its index.
fn moves(tables: &Tables) -> Option<Vec<Moves>> {
    let (automaton, mut arms) = (&tables.automaton, 0);
    let count = Some(automaton.state_flags.len()).filter(|count| (1..=MAX_STATES).contains(count))?;
    let mut all = vec![Moves::new(); count];
    for (state, moves) in (0..).zip(&mut all) {
        let actions = if let Some(reduction) = automaton.sure_reduction(state) {
            vec![(reduction.0, Vec::new())]
        } else {
            let allowed = members(tables.rules.token_set(automaton.state_allowed.at(state)));
            grouped(allowed.iter().map(|&token| (automaton.action(state, token).0, token)).collect())
        };
        // The lexer's set may hold skips, and the tokens that the parser's are refinements of.
        for (action, tokens) in actions.into_iter().filter(|it| it.0 != Action::FAIL) {
            let step = match Action(action).operation() {
                Action::STEP => Move::Shift(action),
                Action::REDUCE => Move::Reduce(Action(action)),
                Action::EMPTY => Move::Empty(Action(action)),
                Action::NARROW => Move::Narrow(Action(action)),
                _ => Move::Halt,
            };
            moves.push((step, tokens));
        }
        arms += moves.len();
        (arms <= MAX_ARMS).then_some(())?;
    }
    Some(all)
}

/// Finds the shifts, and gives the `moves` their indexes.
fn shifts(automaton: &AutomatonTables, moves: &mut [Moves]) -> Vec<Shift> {
    let (mut steps, mut shifts) = (Vec::new(), Vec::new());
    for (state, arms) in moves.iter().enumerate() {
        for (arm, (step, _)) in arms.iter().enumerate() {
            if let Move::Shift(action) = *step {
                steps.push((action, (state, arm)));
            }
        }
    }
    for (first, uses) in grouped(steps) {
        let mut all: Vec<_> =
            uses.iter().map(|it| Shift::new(automaton, it.0 as u32, Action(first))).collect();
        for variant in variants(&mut all) {
            let mut tokens = Vec::new();
            for (state, arm) in (0..uses.len()).filter(|&at| all[at] == variant).map(|at| uses[at]) {
                moves[state][arm].0 = Move::Shift(shifts.len() as u32);
                tokens.extend_from_slice(&moves[state][arm].1);
            }
            shifts.push(Shift { tokens: distinct(tokens), ..variant });
        }
    }
    shifts
}

/// The different ones among these shifts. Their wraps are cut short until there are few enough.
fn variants(shifts: &mut [Shift]) -> Vec<Shift> {
    loop {
        let (mut variants, mut longest) = (Vec::new(), 0);
        for shift in &*shifts {
            longest = longest.max(shift.wraps.len());
            if variants.len() <= MAX_VARIANTS && !variants.contains(shift) {
                variants.push(shift.clone());
            }
        }
        if variants.len() <= MAX_VARIANTS {
            return variants;
        }
        shifts.iter_mut().for_each(|shift| shift.wraps.truncate(longest - 1));
    }
}

/// These `states` are entered only before a token that they take. So one can use the row of another that makes the
/// same moves and more, as the operators of all levels do.
fn share_rows(rows: &mut [Row], moves: &[Moves], states: &[u32]) {
    let (mut sets, mut sizes) = (Vec::new(), Vec::new());
    for &state in states {
        let mut set = HashSet::new();
        for (step, tokens) in &moves[state as usize] {
            tokens.iter().for_each(|&token| _ = set.insert((token, *step)));
        }
        sizes.push(set.len());
        sets.push(set);
    }
    let order = largest_first(&sizes);
    // A state that reduces whatever comes lists no tokens.
    for &own in order.iter().filter(|&&own| sizes[own] > 0) {
        let widest = order.iter().find(|&&other| sets[own].is_subset(&sets[other])).expect("it holds itself");
        rows[states[own] as usize] = Row { is_resumed: false, ..rows[states[*widest] as usize].clone() };
    }
}
