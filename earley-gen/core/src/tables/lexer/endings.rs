//! What a standalone lexer does with a match: the token that it gives, and the mode that it goes on in.

use super::{Automaton, DEAD};
use crate::grammar::Grammar;
use crate::graph;
use crate::standalone::{Ending, Extent, ModeChange, Outcome, Standalone};
use crate::syntax::Role;
use earley_runtime::__private::{NO_MATCH, NONE, StandaloneTables, mode_changes};
use std::collections::HashMap;
use std::rc::Rc;

/// The tokens and skips, by their spellings and by whether they are skips.
pub(super) struct Kinds<'g>(HashMap<(&'g str, bool), u32>);

impl<'g> Kinds<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut kinds = HashMap::new();
        for (kind, token) in grammar.tokens.iter().enumerate() {
            kinds.insert((&*token.spelling, token.role == Role::Skip), kind as u32);
        }
        Self(kinds)
    }

    pub fn of(&self, outcome: &Outcome) -> u32 {
        let (Outcome::Token(spelling) | Outcome::Skip(spelling)) = outcome else { return NONE };
        self.0.get(&(spelling, matches!(outcome, Outcome::Skip(_)))).copied().unwrap_or(NO_MATCH.0)
    }
}

pub(super) fn add(tables: &mut StandaloneTables, endings: &[Rc<Ending>], kinds: &Kinds<'_>) {
    let has_extents = endings.iter().any(|ending| ending.extent != Extent::Whole);
    for ending in endings {
        tables.ending_token.push(kinds.of(&ending.outcome));
        let (kept, returned) = match ending.extent {
            Extent::Whole => (NONE, 0),
            Extent::First(count) => (count, 0),
            Extent::AllButLast(count) => (NONE, count),
        };
        tables.ending_kept.extend(has_extents.then_some(kept));
        tables.ending_returned.extend(has_extents.then_some(returned));
        tables.mode_changes.extend(ending.changes.iter().map(|change| match *change {
            ModeChange::Set(mode) => mode,
            ModeChange::Push(mode) => mode_changes::PUSH + mode,
            ModeChange::Pop => mode_changes::POP,
        }));
        tables.change_lists.end_list(&tables.mode_changes);
    }
}

/// The mode after `ending` in `mode`, or [`NONE`] if that is a saved one.
fn mode_after(mode: usize, ending: &Ending) -> u32 {
    let mut stack = vec![mode as u32];
    for change in &ending.changes {
        if !matches!(change, ModeChange::Push(_)) {
            stack.pop();
        }
        if let ModeChange::Set(mode) | ModeChange::Push(mode) = *change {
            stack.push(mode);
        }
    }
    stack.pop().unwrap_or(NONE)
}

/// Fills `token_mode` and `state_onward`.
pub(super) fn add_modes_after(
    tables: &mut StandaloneTables,
    rules: &Standalone,
    kinds: &Kinds<'_>,
    endings: &[Rc<Ending>],
    automaton: &Automaton,
) {
    let mut of_token = HashMap::new();
    for (mode, members) in rules.modes.iter().enumerate() {
        for &rule in members {
            for (_, ending) in &rules.rules[rule as usize].alternatives {
                let after = mode_after(mode, ending);
                let known = of_token.entry(kinds.of(&ending.outcome)).or_insert(after);
                *known = if *known == after { after } else { NONE };
            }
        }
    }
    if !tables.mode_changes.is_empty() {
        let mode = |token| of_token.get(&token).copied().unwrap_or(NONE);
        tables.token_mode = (0..kinds.0.len() as u32).map(mode).collect();
    }
    if !of_token.contains_key(&NONE) {
        return;
    }
    // Rules of several modes share an ending, so each state takes the first mode that leads to it.
    let mut onward = vec![DEAD; automaton.states.len()];
    for mode in (0..rules.modes.len()).rev() {
        let firsts = &tables.entry_state[2 * mode..][..2];
        let reached = graph::reachable(&automaton.successors, firsts.iter().copied());
        for state in (0..reached.len()).filter(|&state| reached[state]) {
            let more =
                endings.get(tables.state_ending[state] as usize).filter(|it| it.outcome == Outcome::More);
            let after = more.map_or(NONE, |ending| mode_after(mode, ending));
            onward[state] = if after == NONE { DEAD } else { tables.entry_state[2 * after as usize] };
        }
    }
    tables.state_onward = onward.into();
}
