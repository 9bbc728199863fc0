//! Reads off the automaton's tables which functions its code needs. States that act alike share one.

use super::gotos::Gotos;
use crate::emit::{grouped, members};
use crate::grammar::TokenKind;
use crate::graph;
use crate::sets::distinct;
use crate::sort;
use earley_runtime::__private::{Action, AutomatonTables, Tables, state_flags};
use std::collections::{HashMap, HashSet};

/// More states or arms than these would take rustc too long. The tables then take every step.
const MAX_STATES: usize = 3_000;
const MAX_ARMS: usize = 16_000;
/// One shift gets up to this many functions, which differ in the nodes that they put around the token.
const MAX_VARIANTS: usize = 8;

pub(super) struct Plan {
    pub rows: Vec<Row>,
    /// For each state that code can enter, its index in `rows`.
    pub row_of: HashMap<u32, usize>,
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
        let others = moves.iter().filter(|arm| arm.0 != otherwise);
        let burns_fuel = Action(automaton.state_reduction.at(state)).operation() != Action::NARROW;
        Self {
            arms: grouped(others.flat_map(|(step, tokens)| tokens.iter().map(|&token| (*step, token)))),
            otherwise,
            burns_fuel,
            is_resumed: burns_fuel && automaton.sure_reduction(state).is_none(),
            states: Vec::new(),
        }
    }

    /// The states that it goes to without a token or a reduction.
    fn narrowings(&self) -> Vec<u32> {
        let target = |step| if let Move::Narrow(step) = step { Some(step.operand()) } else { None };
        self.arms.iter().map(|arm| arm.0).chain([self.otherwise]).filter_map(target).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Move {
    /// With its index in the plan's `shifts`.
    Shift(usize),
    Reduce(Action),
    Empty(Action),
    /// Drops the items that give the last child another label than the next token calls for.
    Narrow(Action),
    /// Leaves the step to the runtime.
    Halt,
}

/// A token, and the nodes around it alone that are made whatever comes next.
#[derive(Clone, PartialEq, Eq, Hash)]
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
        automaton
            .sure_reduction(self.last().operand())
            .filter(|_| self.last().pops() == 0)
            .map(Action::operand)
    }
}

/// A state's actions, each with the tokens on which it is taken.
pub(super) type Actions = Vec<(Action, Vec<TokenKind>)>;

/// [`Actions`], as generated code performs them.
type Moves = Vec<(Move, Vec<TokenKind>)>;

impl Plan {
    /// `None` if there is no automaton, or if its code would be too large.
    pub fn new(tables: &Tables) -> Option<Self> {
        let automaton = &tables.automaton;
        let actions = actions(tables)?;
        let (shifts, shift_of) = shifts(automaton, &actions);
        let moves: Vec<Moves> = (0..).zip(&actions).map(|(state, it)| moves(state, it, &shift_of)).collect();
        let mut rows: Vec<Row> =
            (0..).zip(&moves).map(|(state, moves)| Row::new(automaton, state, moves)).collect();
        let gotos = Gotos::new(tables, &actions);

        let after_shifts = shifts.iter().filter(|shift| shift.reduction(automaton).is_none());
        let plain = after_shifts.map(|shift| shift.last().operand()).chain(gotos.plain_targets());
        let narrowings: Vec<Vec<u32>> = rows.iter().map(Row::narrowings).collect();
        let narrowed = gotos.tested_targets().flat_map(|state| narrowings[state as usize].iter().copied());
        // These states are entered without a test of the next token.
        let is_plain =
            graph::reachable(&narrowings, plain.chain(narrowed).chain(automaton.entry_state.iter().copied()));
        let tested = gotos
            .tested_targets()
            .filter(|&state| !is_plain[state as usize] && narrowings[state as usize].is_empty());
        share_rows(&mut rows, &moves, distinct(tested.collect()));

        let entered = (0..).zip(&rows).filter(|&(state, row)| row.is_resumed || is_plain[state as usize]);
        let is_entered =
            graph::reachable(&narrowings, entered.map(|(state, _)| state).chain(gotos.tested_targets()));
        let rows = grouped(rows.into_iter().zip(0..).filter(|&(_, state)| is_entered[state as usize]));
        let rows: Vec<Row> = rows.into_iter().map(|(row, states)| Row { states, ..row }).collect();
        let row_of =
            rows.iter().enumerate().flat_map(|(index, row)| row.states.iter().map(move |&it| (it, index)));
        Some(Self { row_of: row_of.collect(), rows, shifts, gotos })
    }
}

fn actions(tables: &Tables) -> Option<Vec<Actions>> {
    let (automaton, mut arms) = (&tables.automaton, 0);
    let count = Some(automaton.state_flags.len()).filter(|count| (1..=MAX_STATES).contains(count))?;
    let of_state = |state| {
        let allowed = || members(tables.rules.token_set(automaton.state_allowed.at(state))).into_iter();
        let actions = match automaton.sure_reduction(state) {
            Some(reduction) => vec![(reduction, Vec::new())],
            // The lexer's set may hold skips, and the tokens that the parser's are refinements of.
            None => grouped(
                allowed()
                    .map(|token| (automaton.action(state, token), token))
                    .filter(|it| it.0.0 != Action::FAIL),
            ),
        };
        arms += actions.len();
        (arms <= MAX_ARMS).then_some(actions)
    };
    (0..count as u32).map(of_state).collect()
}

fn moves(state: u32, actions: &Actions, shift_of: &HashMap<(u32, Action), usize>) -> Moves {
    let move_of = |action: Action| match action.operation() {
        Action::STEP => Move::Shift(shift_of[&(state, action)]),
        Action::REDUCE => Move::Reduce(action),
        Action::EMPTY => Move::Empty(action),
        Action::NARROW => Move::Narrow(action),
        _ => Move::Halt,
    };
    actions.iter().map(|(action, tokens)| (move_of(*action), tokens.clone())).collect()
}

/// These `states` are entered only before a token that they take. So one can use the row of another that makes the
/// same moves and more, as the operators of all levels do.
fn share_rows(rows: &mut [Row], moves: &[Moves], states: Vec<u32>) {
    let by_token = |state: u32| {
        let moves = moves[state as usize].iter();
        (
            state as usize,
            moves.flat_map(|(step, tokens)| tokens.iter().map(move |&token| (token, *step))).collect(),
        )
    };
    let mut states: Vec<(usize, HashSet<(TokenKind, Move)>)> = states.into_iter().map(by_token).collect();
    // A state that reduces whatever comes lists no tokens.
    states.retain(|(_, moves)| !moves.is_empty());
    sort::by_key(&mut states, |(state, moves)| (std::cmp::Reverse(moves.len()), *state));
    for (state, moves) in &states {
        let (widest, _) = states.iter().find(|(_, others)| moves.is_subset(others)).expect("it holds itself");
        rows[*state] = Row { is_resumed: false, ..rows[*widest].clone() };
    }
}

/// The shifts, and for each state and its action the index of one.
fn shifts(automaton: &AutomatonTables, actions: &[Actions]) -> (Vec<Shift>, HashMap<(u32, Action), usize>) {
    let arms =
        (0..).zip(actions).flat_map(|(state, arms)| arms.iter().map(move |arm| (arm.0, (state, &arm.1))));
    let (mut shifts, mut shift_of) = (Vec::new(), HashMap::new());
    for (first, uses) in grouped(arms.filter(|arm| arm.0.operation() == Action::STEP)) {
        let mut all: Vec<Shift> =
            uses.iter().map(|&(state, _)| Shift::new(automaton, state, first)).collect();
        while all.iter().collect::<HashSet<_>>().len() > MAX_VARIANTS {
            let longest = all.iter().map(|shift| shift.wraps.len()).max().unwrap_or(0);
            all.iter_mut().for_each(|shift| shift.wraps.truncate(longest - 1));
        }
        for (shift, uses) in grouped(all.into_iter().zip(uses)) {
            shift_of.extend(uses.iter().map(|&(state, _)| ((state, first), shifts.len())));
            let tokens = distinct(uses.iter().flat_map(|&(_, tokens)| tokens).copied().collect());
            shifts.push(Shift { tokens, ..shift });
        }
    }
    (shifts, shift_of)
}
