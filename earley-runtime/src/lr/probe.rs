//! Tries actions without changing the stack or writing a tree.
//!
//! The tables know what can come in a state anywhere, which is often more than can come here. A few steps on the real
//! frames tell.

use super::machine::Frame;
use super::shortcuts::{Point, Shortcuts};
use crate::base::ids::{NONE, TokenKind};
use crate::tables::{Action, AutomatonTables};
use alloc::vec::Vec;

/// Past a conflict, trials leave the question to the forks after this many steps.
const MAX_STEPS: usize = 768;

/// A run of reductions is remembered from this one on.
const LONG_RUN: usize = 12;

/// A stack that shares its bottom with the real one.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub state: u32,
    /// How many of the real frames it has.
    depth: u32,
    /// Its own top frame, or `NONE`.
    top: u32,
    /// Which of the first ways it has gone.
    pub choice: u32,
    /// Where its last token ends, or `NONE` after the end of the text.
    pub at: u32,
}

/// The room that trials need.
#[derive(Default)]
pub(super) struct Trials {
    /// The state of each frame of their own, and the frame below it.
    frames: Vec<(u32, u32)>,
    pending: Vec<(Trial, Action)>,
    /// Those that have taken their tokens.
    pub alive: Vec<Trial>,
    pub shortcuts: Shortcuts,
    pub steps: usize,
}

pub(super) struct Probe<'p> {
    automaton: &'p AutomatonTables,
    real: &'p [Frame],
    pub trials: &'p mut Trials,
    steps_left: usize,
}

impl<'p> Probe<'p> {
    #[inline]
    pub fn new(automaton: &'p AutomatonTables, real: &'p [Frame], trials: &'p mut Trials) -> Self {
        trials.frames.clear();
        trials.pending.clear();
        trials.alive.clear();
        Self { automaton, real, trials, steps_left: MAX_STEPS }
    }

    /// The real stack, in `state`.
    #[inline]
    pub fn start(&self, state: u32, choice: usize) -> Trial {
        Trial { state, depth: self.real.len() as u32, top: NONE, choice: choice as u32, at: 0 }
    }

    /// Whether some sentence allows `token` in `state`. Without a conflict on the way, it can always tell.
    pub fn can_take(mut self, state: u32, token: TokenKind) -> Option<bool> {
        self.steps_left = usize::MAX;
        self.take(self.start(state, 0), self.automaton.action(state, token), token, 0)?;
        Some(!self.trials.alive.is_empty())
    }

    /// Goes on from `action` in every way that takes `token`, which ends at `end`. `None` if the steps run out.
    pub fn take(&mut self, mut trial: Trial, mut action: Action, token: TokenKind, end: u32) -> Option<()> {
        loop {
            let mut run = 0;
            while matches!(action.operation(), Action::REDUCE | Action::EMPTY | Action::NARROW) {
                self.apply(&mut trial, action);
                run += 1;
                if run > LONG_RUN && trial.top == NONE {
                    let point = Point { state: trial.state, depth: trial.depth };
                    Point { state: trial.state, depth: trial.depth } =
                        self.trials.shortcuts.pass(self.real, point, token);
                }
                action = self.automaton.action(trial.state, token);
            }
            self.trials.shortcuts.end_run(self.real, token);
            self.trials.steps += 1 + run;
            self.steps_left = self.steps_left.checked_sub(1 + run.min(LONG_RUN))?;
            match action.operation() {
                Action::STEP => {
                    match action.pops() {
                        0 => self.push(&mut trial),
                        pops => self.pop(&mut trial, pops - 1),
                    }
                    trial.state = action.operand();
                    while let Some(reduction) = self.automaton.sure_reduction(trial.state) {
                        self.steps_left = self.steps_left.checked_sub(1)?;
                        self.apply(&mut trial, reduction);
                    }
                    self.trials.alive.push(Trial { at: end, ..trial });
                }
                Action::ACCEPT => self.trials.alive.push(Trial { at: NONE, ..trial }),
                Action::CONFLICT => {
                    self.steps_left = self.steps_left.min(MAX_STEPS);
                    self.trials.pending.extend(self.automaton.rivals(action).map(|action| (trial, action)));
                }
                _ => {}
            }
            let Some(next) = self.trials.pending.pop() else { return Some(()) };
            (trial, action) = next;
        }
    }

    /// Whether two stacks have the same states, so that neither can outlast the other.
    pub fn are_twins(&self, mut one: Trial, mut other: Trial) -> bool {
        while one.state == other.state {
            if one.top == other.top && (one.top != NONE || one.depth == other.depth) {
                return true;
            } else if one.top == NONE && other.top == NONE || one.depth.min(other.depth) == 0 {
                return false;
            }
            for trial in [&mut one, &mut other] {
                trial.state = self.origin(trial);
                self.pop(trial, 1);
            }
        }
        false
    }

    /// The action takes no token.
    #[inline(always)]
    fn apply(&mut self, trial: &mut Trial, mut action: Action) {
        if action.operation() == Action::EMPTY {
            self.push(trial);
        }
        if action.operation() != Action::NARROW {
            self.pop(trial, action.pops());
            action = self.automaton.goto(self.origin(trial), self.automaton.rule(action.operand()));
        }
        self.pop(trial, action.pops());
        trial.state = action.operand();
    }

    #[inline(always)]
    fn origin(&self, trial: &Trial) -> u32 {
        let own = self.trials.frames.get(trial.top as usize);
        own.map_or_else(|| self.real[trial.depth as usize - 1].state, |frame| frame.0)
    }

    #[inline(always)]
    fn push(&mut self, trial: &mut Trial) {
        self.trials.frames.push((trial.state, trial.top));
        trial.top = self.trials.frames.len() as u32 - 1;
    }

    #[inline(always)]
    fn pop(&self, trial: &mut Trial, count: u32) {
        for _ in 0..count {
            match self.trials.frames.get(trial.top as usize) {
                Some(&(_, below)) => trial.top = below,
                None => trial.depth -= 1,
            }
        }
    }
}
