//! The ways out of a conflict, the cheapest first.
//!
//! Most are over after a few more tokens. Trials find which way lasts, and generated code then reads those tokens
//! again. The forks are for readings that meet, or that run side by side for long.

use super::driver::{Cut, Driver, Onward, Outcome};
use super::forks;
use super::probe::{Probe, Trial};
use super::tokens::Source;
use crate::base::bits;
use crate::base::ids::NONE;
use crate::error::Error;
use crate::lexer::Lexer;

/// More trials than these would share their work as forks.
const MAX_TRIALS: usize = 8;

/// `driver.found` holds the tokens that come next in `state`: several without a scanner, or one with several actions.
pub fn settle(driver: &mut Driver<'_>, state: u32, cut: Cut) -> Result<Onward, Error> {
    let Driver { machine, source, trials, found, automaton, .. } = driver;
    let mut probe = Probe::new(automaton, &machine.frames, trials);
    let way = |index: usize| match found[..] {
        [only] => {
            automaton.rivals(automaton.action(state, only.token)).nth(index).map(|action| (only, action))
        }
        _ => found.get(index).map(|&lexeme| (lexeme, automaton.action(state, lexeme.token))),
    };
    let mut ways = (0..).map_while(|index| Some((index, way(index)?)));
    let is_probed = cut == Cut::Right
        && ways.all(|(index, (lexeme, action))| {
            probe.take(probe.start(state, index), action, lexeme.token, lexeme.end).is_some()
        });
    if is_probed && probe.trials.alive.is_empty() {
        return Ok(Onward::Break(Outcome::Rejected));
    }
    let checkpoint = machine.lexer.checkpoint();
    let winner = is_probed.then(|| outlasting(&mut probe, source, &mut machine.lexer)).flatten();
    machine.lexer.restore(checkpoint);
    let Some((lexeme, action)) = winner.and_then(|index| way(index as usize)) else {
        return forks::follow(driver, state);
    };
    driver.work.probes += 1;
    driver.machine.lexer.current = lexeme;
    driver.decide(state, action)
}

/// Reads on until all trials that are left have made the same choice.
fn outlasting(probe: &mut Probe<'_>, source: &mut Source<'_>, lexer: &mut Lexer<'_>) -> Option<u32> {
    let automaton = &source.tables.automaton;
    loop {
        let alive = &probe.trials.alive[..];
        let (first, others) = alive.split_first()?;
        if others.iter().all(|trial| trial.choice == first.choice) {
            return Some(first.choice);
        }
        let meets = |trial: &Trial| {
            trial.choice != first.choice
                && (trial.at == first.at || !source.is_lattice())
                && probe.are_twins(*first, *trial)
        };
        let at = alive.iter().map(|trial| trial.at).min().filter(|&at| at != NONE)?;
        if alive.len() > MAX_TRIALS || others.iter().any(meets) {
            return None;
        }
        let count = alive.len();
        if !source.is_lattice() {
            source.allowed.clear();
            source.allowed.extend_from_slice(source.allowed_in(first.state));
            for trial in others {
                let allowed = source.allowed_in(trial.state);
                bits::unite(&mut source.allowed, allowed);
            }
            (source.scan)(lexer, &source.allowed);
        }
        for index in 0..count {
            let trial = probe.trials.alive[index];
            if !source.is_lattice() {
                let token = lexer.current.token;
                probe.take(trial, automaton.action(trial.state, token), token, 0)?;
            } else if trial.at > at {
                probe.trials.alive.push(trial);
            } else {
                for lexeme in source.matches(lexer, trial.state, at) {
                    probe.take(
                        trial,
                        automaton.action(trial.state, lexeme.token),
                        lexeme.token,
                        lexeme.end,
                    )?;
                }
            }
        }
        probe.trials.alive.drain(..count);
    }
}
