//! Resolves a conflict of the automaton, by the cheapest means that works.
//!
//! In most conflicts all actions but one fail within a few tokens. Trials find the one that survives, and the automaton
//! then takes it and reads those tokens again. Forks are for readings that meet, or that run side by side for long.

use super::decisions::Decisions;
use super::driver::{Cut, Driver, Onward, Outcome};
use super::forks::Forks;
use super::probe::{Decision, Probe};
use super::tokens::Source;
use crate::error::Error;
use crate::lexer::{Lexeme, Lexer};
use crate::observer::{Observation, tell};
use crate::tables::Action;
use alloc::{boxed::Box, vec::Vec};
use core::any::Any;

/// Trials may take this many steps, and more for each entry of the tree. Past that the chart reads the text.
const BASE_STEPS: usize = 1 << 16;
const STEPS_PER_ENTRY: usize = 512;

/// What is kept from one conflict to the next.
#[derive(Default)]
struct Memory {
    decisions: Decisions,
    /// The forks that are not running. There is one for each level at which they have handed a node back.
    forks: Vec<Forks>,
}

/// Resolves the conflict in `state`. `driver.found` holds the next token, which has several actions, or without a
/// scanner several tokens.
pub fn settle(driver: &mut Driver<'_>, state: u32, cut: Cut) -> Result<Onward, Error> {
    tell(driver.observer, || Observation::Conflict { state, found: &driver.found });
    let entries = driver.nesting.entries_outside + driver.machine.tree.entries.len();
    if driver.trials.steps > (BASE_STEPS + entries * STEPS_PER_ENTRY).min(driver.budget.steps) {
        return Ok(Onward::Break(Outcome::Unsettled));
    }
    let can_try = cut == Cut::Right && !driver.budget.takes_detours;
    let Some((lexeme, action)) = can_try.then(|| look_ahead(driver, state)).flatten() else {
        let mut forks = Memory::within(&mut driver.memory).forks.pop().unwrap_or_default();
        let onward = forks.follow(driver, state);
        Memory::within(&mut driver.memory).forks.push(forks);
        return onward;
    };
    driver.machine.lexer.current = lexeme;
    driver.work.probes += 1;
    driver.decide(state, action)
}

impl Memory {
    fn within(erased: &mut Option<Box<dyn Any>>) -> &mut Self {
        erased.get_or_insert_with(|| Box::<Self>::default()).downcast_mut().expect("only this module sets it")
    }
}

/// The token and the action that outlast the others, if trials can tell.
fn look_ahead(driver: &mut Driver<'_>, state: u32) -> Option<(Lexeme, Action)> {
    let Driver { machine, source, trials, found, automaton, observer, memory, .. } = driver;
    let choice = |index: usize| match found[..] {
        [only] => {
            automaton.rivals(automaton.action(state, only.token)).nth(index).map(|action| (only, action))
        }
        _ => found.get(index).map(|&lexeme| (lexeme, automaton.action(state, lexeme.token))),
    };
    let (lexer, real) = (&mut machine.lexer, &machine.frames[..]);
    let (checkpoint, steps) = (lexer.checkpoint(), trials.steps);
    let winner = if source.is_lattice() {
        let mut probe = Probe::new(automaton, real, trials);
        probe.take_each(state, (0..).map_while(choice)).and_then(|()| through_lattice(probe, source, lexer))
    } else {
        Memory::within(memory).decisions.decide(state, real, lexer, source, trials)
    };
    tell(*observer, || Observation::Trials { steps: trials.steps - steps, reach: lexer.current.end, winner });
    lexer.restore(checkpoint);
    choice(winner? as usize)
}

/// Runs trials without a scanner. Each then reads tokens of its own, and those that are furthest behind go first.
fn through_lattice(mut probe: Probe<'_>, source: &mut Source<'_>, lexer: &mut Lexer<'_>) -> Decision {
    let automaton = &source.tables.automaton;
    loop {
        if let Some(decision) = probe.decision() {
            return decision;
        }
        let (at, count) = (probe.trials.alive.iter().map(|trial| trial.at).min()?, probe.trials.alive.len());
        for index in 0..count {
            let trial = probe.trials.alive[index];
            if trial.at > at {
                probe.trials.alive.push(trial);
                continue;
            }
            for lexeme in source.matches(lexer, trial.state, at) {
                probe.take(trial, automaton.action(trial.state, lexeme.token), lexeme.token, lexeme.end)?;
            }
        }
        probe.trials.alive.drain(..count);
    }
}
