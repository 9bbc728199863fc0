//! Trials: stacks that try out actions without changing the real stack or writing a tree.
//!
//! They find which action of a conflict survives. They also tell whether a token can come here: the tables only know
//! which tokens can come in a state in any context.

use super::stack_memo::StackMemo;
use crate::base::ids::{NONE, TokenKind};
use crate::base::pair_map::PairMap;
use crate::lexer::Lexeme;
use crate::machine::Frame;
use crate::tables::{Action, AutomatonTables};
use alloc::vec::Vec;

/// Once they have passed a conflict, trials give up after this many steps.
const MAX_STEPS: usize = 768;

/// A run of reductions is remembered once it is longer than this.
const LONG_RUN: usize = 12;

/// A step that depends on this many real frames is not worth remembering.
const MAX_SEEN: usize = 12;

/// With more trials than this the forks take over, since forks share their work.
const MAX_TRIALS: usize = 8;

/// The index of the choice that survives, or `None` if it takes the forks to decide.
pub(super) type Decision = Option<u32>;

/// A stack that shares its bottom with the real one.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub state: u32,
    /// How many of the real frames it has.
    depth: u32,
    /// Its own top frame, or `NONE`.
    top: u32,
    /// Which action of the conflict it started with.
    pub choice: u32,
    /// Where its last token ends, or `NONE` after the end of the text.
    pub at: u32,
}

/// A state, and how many of the real frames are below it.
type Point = (u32, u32);

/// The memory of the trials, which is kept from one conflict to the next.
#[derive(Default)]
pub(super) struct Trials {
    /// The frames that trials have pushed: for each its state, and the index of the frame below it.
    frames: Vec<(u32, u32)>,
    pending: Vec<(Trial, Action)>,
    /// The trials that have taken their tokens.
    pub alive: Vec<Trial>,
    /// The real frames that they have looked at: how far each is below the top, and its state.
    seen: Vec<(u32, u32)>,
    /// By token, where long runs of reductions on the real stack have led, so that no trial walks down a right
    /// recursion twice: the point at which a run entered a frame, and that at which it ended.
    pub shortcuts: StackMemo<[Point; 2]>,
    /// By a reduction, its origin and the next token: the last step that follows from them in that frame.
    ladders: PairMap,
    /// The points of the current run.
    path: Vec<Point>,
    pub steps: usize,
}

/// Runs trials over the real stack.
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
        trials.seen.clear();
        Self { automaton, real, trials, steps_left: MAX_STEPS }
    }

    /// A trial that equals the real stack in `state`.
    #[inline]
    fn start(&self, state: u32, choice: usize) -> Trial {
        Trial { state, depth: self.real.len() as u32, top: NONE, choice: choice as u32, at: 0 }
    }

    /// Whether some sentence allows `token` in `state`. Without a conflict on the way, it can always tell.
    pub fn can_take(mut self, state: u32, token: TokenKind) -> Option<bool> {
        self.steps_left = usize::MAX;
        self.take(self.start(state, 0), self.automaton.action(state, token), token, 0)?;
        Some(!self.trials.alive.is_empty())
    }

    /// Starts a trial for each choice in `state`: a token, and an action on it.
    pub fn take_each(&mut self, state: u32, choices: impl Iterator<Item = (Lexeme, Action)>) -> Option<()> {
        choices.enumerate().try_for_each(|(index, (lexeme, action))| {
            self.take(self.start(state, index), action, lexeme.token, lexeme.end)
        })
    }

    /// The decision, or `None` if the trials must read another token first.
    pub fn decision(&mut self) -> Option<Decision> {
        let (alive, count) = (&self.trials.alive, self.trials.alive.len());
        let Some(&first) = alive.first() else { return Some(None) };
        if alive.iter().all(|trial| trial.choice == first.choice) {
            return Some(Some(first.choice));
        } else if count > MAX_TRIALS || alive.iter().all(|trial| trial.at == NONE) {
            return Some(None);
        } else if alive.iter().any(|trial| trial.state == self.automaton.floor) {
            // What comes after the node that was handed back is known only to the forks around it.
            return Some(None);
        }
        let meets_first = |index: usize| {
            let trial = self.trials.alive[index];
            trial.choice != first.choice && trial.at == first.at && self.are_twins(first, trial)
        };
        (1..count).any(meets_first).then_some(None)
    }

    /// Takes `token` in each of the trials that were [written down](Self::write_down).
    pub fn take_all(&mut self, mut words: &[u32], token: TokenKind) -> Option<()> {
        while let [state, choice, below, count, ref rest @ ..] = *words {
            let (frames, mut trial) = (&rest[..count as usize], self.start(state, choice as usize));
            trial.depth -= below;
            for &frame in frames.iter().rev() {
                self.trials.frames.push((frame, trial.top));
                trial.top = self.trials.frames.len() as u32 - 1;
            }
            self.take(trial, self.automaton.action(state, token), token, 0)?;
            words = &rest[count as usize..];
        }
        Some(())
    }

    /// Writes the live trials as words, which are the same for equal trials anywhere in the text.
    pub fn write_down(&self, words: &mut Vec<u32>) {
        words.clear();
        for &Trial { state, choice, depth, mut top, .. } in &self.trials.alive {
            words.extend_from_slice(&[state, choice, self.real.len() as u32 - depth, 0]);
            let start = words.len();
            while let Some(&(frame, below)) = self.trials.frames.get(top as usize) {
                words.push(frame);
                top = below;
            }
            words[start - 1] = (words.len() - start) as u32;
        }
    }

    /// The real frames that the outcome so far depends on, in the order in which they were looked at, if they are few.
    pub fn frames_seen(&self) -> Option<&[(u32, u32)]> {
        Some(&self.trials.seen[..]).filter(|seen| seen.len() < MAX_SEEN)
    }

    /// Takes `action` and all that follows from it, until `token`, which ends at `end`, is shifted. Adds the survivors
    /// to `alive`. Gives `None` if the steps run out.
    pub fn take(&mut self, mut trial: Trial, mut action: Action, token: TokenKind, end: u32) -> Option<()> {
        loop {
            let mut run = 0;
            while matches!(action.operation(), Action::REDUCE | Action::EMPTY | Action::NARROW) {
                match action.operation() {
                    Action::REDUCE if action.pops() == 0 => self.climb(&mut trial, action, token),
                    _ => self.apply(&mut trial, action),
                }
                run += 1;
                if run > LONG_RUN && trial.top == NONE {
                    (trial.state, trial.depth) = self.take_shortcut((trial.state, trial.depth), token);
                }
                action = self.automaton.action(trial.state, token);
            }
            if !self.trials.path.is_empty() {
                self.remember_run(token);
            }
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

    /// Takes `action`, and the reductions and narrowings after it that stay in the trial's top frame. An operand climbs
    /// a long ladder of those, so where each leads is remembered.
    #[inline(always)]
    fn climb(&mut self, trial: &mut Trial, mut action: Action, token: TokenKind) {
        let (automaton, origin) = (self.automaton, self.origin(trial));
        // States, reductions and tokens have 18 bits each.
        let key = (action.operand() << 14 | origin >> 4, origin << 28 | token.0);
        let last = Action(self.trials.ladders.get_or_insert_with(key, || {
            loop {
                let step = match action.operation() {
                    Action::REDUCE => automaton.goto(origin, automaton.rule(action.operand())),
                    _ => action,
                };
                action = automaton.action(step.operand(), token);
                if step.pops() + action.pops() > 0
                    || !matches!(action.operation(), Action::REDUCE | Action::NARROW)
                {
                    break step.0;
                }
            }
        }));
        self.pop(trial, last.pops());
        trial.state = last.operand();
    }

    /// Notes that a long run has come to `point`, and gives the furthest point that it is known to go on to.
    fn take_shortcut(&mut self, point: Point, token: TokenKind) -> Point {
        self.trials.seen.resize(MAX_SEEN, (0, 0));
        let known = self.trials.shortcuts.get(self.real, point.1 as usize - 1, token.0);
        let end = known.filter(|&[start, _]| start == point).map_or(point, |[_, end]| end);
        self.trials.path.push(end);
        end
    }

    fn remember_run(&mut self, token: TokenKind) {
        let Trials { path, shortcuts, .. } = &mut *self.trials;
        let end = path[path.len() - 1];
        path.drain(..)
            .for_each(|start| shortcuts.insert(self.real, start.1 as usize - 1, token.0, [start, end]));
    }

    /// Whether two stacks have the same states, so that neither can outlast the other.
    fn are_twins(&mut self, mut one: Trial, mut other: Trial) -> bool {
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

    /// Takes an action that shifts no token.
    #[inline(always)]
    fn apply(&mut self, trial: &mut Trial, mut action: Action) {
        if action.operation() == Action::EMPTY {
            self.push(trial);
        }
        if action.operation() != Action::NARROW {
            self.pop(trial, action.pops());
            let origin = self.origin(trial);
            action = self.automaton.goto(origin, self.automaton.rule(action.operand()));
        }
        self.pop(trial, action.pops());
        trial.state = action.operand();
    }

    /// The state of the trial's top frame. A real frame is noted as seen.
    #[inline(always)]
    fn origin(&mut self, trial: &Trial) -> u32 {
        if let Some(&(state, _)) = self.trials.frames.get(trial.top as usize) {
            return state;
        }
        let state = self.real[trial.depth as usize - 1].state;
        let seen = (self.real.len() as u32 - trial.depth, state);
        if self.trials.seen.len() < MAX_SEEN && !self.trials.seen.contains(&seen) {
            self.trials.seen.push(seen);
        }
        state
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
