//! Tries actions without changing the stack or writing a tree.
//!
//! The tables know what can come in a state anywhere, which is often more than can come here. A few steps on the real
//! frames tell.

use super::driver::Driver;
use super::machine::Frame;
use crate::base::ids::{NONE, TokenKind};
use crate::tables::{Action, AutomatonTables};
use alloc::vec::Vec;

/// Past a conflict, a probe leaves the question to the forks after this many steps.
const MAX_STEPS: usize = 96;

/// A stack that shares its bottom with the real one.
#[derive(Clone, Copy)]
struct Trial {
    state: u32,
    /// How many of the real frames it has.
    depth: u32,
    /// Its own top frame, or `NONE`.
    top: u32,
}

#[derive(Default)]
pub(super) struct Probe {
    /// The state of each frame of the trials' own, and the frame below it.
    frames: Vec<(u32, u32)>,
    pending: Vec<(Trial, Action)>,
}

impl Driver<'_> {
    /// Whether some sentence allows `token` here, if a probe can tell.
    pub(super) fn can_take(&mut self, state: u32, token: TokenKind) -> Option<bool> {
        self.leads_on(state, self.automaton.action(state, token), token, usize::MAX)
    }

    /// The only action of a conflict that leads to taking the token, or a failure if none does.
    pub(super) fn winner(&mut self, state: u32, conflict: Action) -> Option<Action> {
        let mut winner = None;
        for action in self.automaton.rivals(conflict) {
            // Alone in its list is an action that may be part of a loop.
            if self.leads_on(state, action, self.machine.token(), MAX_STEPS)?
                && winner.replace(action).is_some()
            {
                return None;
            }
        }
        self.work.probes += 1;
        Some(winner.unwrap_or(Action(Action::FAIL)))
    }

    fn leads_on(
        &mut self,
        state: u32,
        action: Action,
        token: TokenKind,
        mut steps_left: usize,
    ) -> Option<bool> {
        let (automaton, probe, frames) = (self.automaton, &mut self.probe, &self.machine.frames[..]);
        probe.frames.clear();
        probe.pending.clear();
        let (mut next, mut is_found) =
            (Some((Trial { state, depth: frames.len() as u32, top: NONE }, action)), false);
        while let Some((mut trial, action)) = next.take().or_else(|| probe.pending.pop()) {
            steps_left = steps_left.checked_sub(1)?;
            self.work.steps += 1;
            match action.operation() {
                Action::STEP | Action::ACCEPT => is_found = true,
                Action::CONFLICT => {
                    steps_left = steps_left.min(MAX_STEPS);
                    probe.pending.extend(automaton.rivals(action).map(|action| (trial, action)));
                }
                Action::FAIL => {}
                _ => {
                    probe.apply(automaton, frames, &mut trial, action);
                    next = Some((trial, automaton.action(trial.state, token)));
                }
            }
        }
        Some(is_found)
    }
}

impl Probe {
    /// The action takes no token.
    #[inline]
    fn apply(
        &mut self,
        automaton: &AutomatonTables,
        frames: &[Frame],
        trial: &mut Trial,
        mut action: Action,
    ) {
        if action.operation() == Action::EMPTY {
            self.push(trial);
        }
        if action.operation() != Action::NARROW {
            self.pop(trial, action.pops());
            let own = self.frames.get(trial.top as usize);
            let origin = own.map_or_else(|| frames[trial.depth as usize - 1].state, |frame| frame.0);
            action = automaton.goto(origin, automaton.rule(action.operand()));
        }
        self.pop(trial, action.pops());
        trial.state = action.operand();
    }

    #[inline]
    fn push(&mut self, trial: &mut Trial) {
        self.frames.push((trial.state, trial.top));
        trial.top = self.frames.len() as u32 - 1;
    }

    #[inline]
    fn pop(&self, trial: &mut Trial, count: u32) {
        for _ in 0..count {
            match self.frames.get(trial.top as usize) {
                Some(&(_, below)) => trial.top = below,
                None => trial.depth -= 1,
            }
        }
    }
}
