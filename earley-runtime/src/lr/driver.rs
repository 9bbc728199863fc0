//! Runs the automaton over a text, and handles all that is not a plain step: conflicts, doubtful tokens and limits.

use super::probe::Trials;
use super::strides::Strides;
use super::striding::Striding;
use super::tokens::{ReadLattice, Source};
use crate::budget::{Budget, Work};
use crate::error::Error;
use crate::lexer::{Lexeme, Lexer, Scan};
use crate::machine::{Frame, Halt, Machine, Run};
use crate::observer::Observer;
use crate::tables::{Action, AutomatonTables, Tables};
use crate::tree::Builder;
use alloc::{boxed::Box, vec::Vec};
use core::any::Any;

/// In a text of fewer bytes, too few strides come twice to pay for working them out.
const BYTES_FOR_STRIDES: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The tree that `parse` gives.
    Preferred,
    /// The only reading, with the nodes of inlined rules. The automaton must have all readings.
    Sole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Accepted,
    /// The text is no sentence. The tree holds some of what came before the error.
    Rejected,
    /// It takes the whole forest to tell.
    Unsettled,
    /// A node that the forks handed back has ended.
    Closed,
    /// Such a node ends in one reading and goes on in another.
    Overrun,
}

/// Where the automaton stands among the nodes that forks have handed back to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Nesting {
    pub depth: usize,
    /// Each such node has a real stack and a tree of its own. This numbers the stack.
    pub stack: usize,
    pub entries_outside: usize,
    /// After an overrun nothing more is handed back, so that no text is read a third time.
    pub has_overrun: bool,
}

/// The entries of a child whose parent has a choice that the forks could not make. `0..0` stands for the root.
pub(crate) type Doubt = core::ops::Range<u32>;

/// Where the driver goes on, or how the text has ended.
pub(super) type Onward = core::ops::ControlFlow<Outcome, Halt>;

/// Whether the next token is known to hide no acceptable one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cut {
    Right,
    Doubtful,
}

/// Resolves a conflict.
pub type Settle = fn(&mut Driver<'_>, u32, Cut) -> Result<Onward, Error>;

/// Checks the lexer's token against the stack, and reads again if it hides the right one.
pub type Verify = fn(&mut Driver<'_>, u32) -> Result<Onward, Error>;

/// Code that is reached through pointers, so that only a grammar that needs it links it.
#[derive(Clone, Copy, Debug)]
pub struct Helpers {
    /// If the automaton has a conflict.
    pub settle: Option<Settle>,
    /// If a token can hide another, or the grammar is scannerless.
    pub verify: Option<Verify>,
    /// If neither the automaton nor recursive descent is code, and the grammar is not scannerless.
    pub by_strides: Option<Striding>,
    /// If the grammar is scannerless.
    pub read_lattice: Option<ReadLattice>,
}

pub struct Driver<'a> {
    pub(crate) machine: Machine<'a>,
    pub(crate) work: Work,
    pub(crate) observer: Option<Observer<'a>>,
    pub(super) automaton: &'a AutomatonTables,
    /// For each reduction, the alternative that it makes a node of, or `NONE`.
    pub(super) nodes: &'a [u32],
    pub(super) goal: Goal,
    pub(super) budget: Budget,
    pub(super) source: Source<'a>,
    helpers: Helpers,
    /// Without it, the tables take every step.
    code: Option<Run>,
    pub(super) nesting: Nesting,
    /// At a conflict, the tokens that come next.
    pub(super) found: Vec<Lexeme>,
    pub(super) trials: Trials,
    pub(super) strides: Option<Box<Strides<'a>>>,
    /// What is kept from one conflict to the next. Its type is erased, so that a parser without conflicts links none of
    /// it.
    pub(super) memory: Option<Box<dyn Any>>,
    pub(crate) doubts: Vec<Doubt>,
    /// The lowest frame of the outermost stack that forks have replaced, perhaps by one with the same mark.
    pub(crate) rewritten_frames_from: usize,
}

impl<'a> Driver<'a> {
    #[inline]
    pub(crate) fn new(
        tables: &'a Tables,
        (lexer, scan): (Lexer<'a>, Scan),
        tree: Builder,
        helpers: Helpers,
        goal: Goal,
        budget: Budget,
    ) -> Self {
        let is_long = (lexer.text.len() >= BYTES_FOR_STRIDES || budget.takes_detours) && !lexer.is_lattice();
        let helpers = Helpers { by_strides: helpers.by_strides.filter(|_| is_long), ..helpers };
        let (automaton, most_entries) = (&tables.automaton, budget.entries(lexer.text));
        let read_lattice = helpers.read_lattice.filter(|_| lexer.is_lattice());
        let source = Source { tables, scan, read_lattice, allowed: Vec::new(), matches: Vec::new() };
        let nodes =
            if goal == Goal::Sole { &automaton.reduction_alternative } else { &automaton.reduction_node };
        let (work, code, nesting, found, trials, strides, memory, doubts) = Default::default();
        Self {
            machine: Machine { frames: Vec::with_capacity(32), most_entries, ..Machine::new(lexer, tree) },
            work,
            observer: None,
            automaton,
            nodes,
            goal,
            budget,
            source,
            helpers,
            code,
            nesting,
            found,
            trials,
            strides,
            memory,
            doubts,
            rewritten_frames_from: usize::MAX,
        }
    }

    /// Sets the stack up for an entry point, and gives its first state.
    pub(crate) fn enter(&mut self, entry: u32) -> u32 {
        let state = self.automaton.entry_state.at(entry);
        self.machine.frames.push(Frame { state, mark: 0 });
        state
    }

    /// Without `code`, the tables take every step.
    pub(crate) fn run(&mut self, entry: u32, code: Option<Run>) -> Result<Outcome, Error> {
        let start = self.enter(entry);
        self.code = code;
        let outcome = self.drive(Halt::Read(start))?;
        self.work.steps += self.machine.tree.entries.len() + self.machine.lexer.memo.read + self.trials.steps;
        self.check_tree()?;
        Ok(outcome)
    }

    /// Goes on until the text ends, or the node that has been handed back.
    pub(super) fn drive(&mut self, mut halt: Halt) -> Result<Outcome, Error> {
        let (automaton, is_nested) = (self.automaton, self.nesting.depth > 0);
        loop {
            let onward = match halt {
                Halt::Read(state) if state == automaton.floor => Onward::Break(Outcome::Closed),
                Halt::Read(state) => {
                    self.check_tree()?;
                    Onward::Continue(self.read(state))
                }
                // Generated code reads a token before the reductions that need none. It may lie past the node.
                Halt::Act(state) | Halt::Verify(state)
                    if is_nested
                        && (state == automaton.floor
                            || automaton.sure_reduction(state).is_some()
                                && matches!(halt, Halt::Verify(_))) =>
                {
                    let lexer = &mut self.machine.lexer;
                    lexer.back_to(Lexeme { end: self.machine.tree.last_end, ..lexer.current });
                    Onward::Continue(Halt::Read(state))
                }
                Halt::Verify(state) => self.verify(state)?,
                Halt::Act(state) => {
                    let halt = match (self.code, self.helpers.by_strides) {
                        (Some(code), _) => code(&mut self.machine, state),
                        (None, Some(by_strides)) => by_strides(self, state),
                        (None, None) => self.interpret(state),
                    };
                    match halt {
                        Halt::Act(state) if state != automaton.floor => {
                            self.decide(state, automaton.action(state, self.machine.token()))?
                        }
                        other => Onward::Continue(other),
                    }
                }
            };
            match onward {
                Onward::Continue(next) => halt = next,
                Onward::Break(outcome) => return Ok(outcome),
            }
        }
    }

    #[inline]
    pub(super) fn verify(&mut self, state: u32) -> Result<Onward, Error> {
        self.helpers.verify.expect("a grammar with such tokens links it")(self, state)
    }

    /// Takes one action of any kind, a conflict included.
    pub(super) fn decide(&mut self, state: u32, action: Action) -> Result<Onward, Error> {
        self.check_tree()?;
        if action.operation() == Action::CONFLICT {
            return self.settle_current(state, Cut::Right);
        }
        Ok(match self.act(state, action) {
            Some(halt) => Onward::Continue(halt),
            None if action.operation() == Action::ACCEPT => Onward::Break(Outcome::Accepted),
            None => Onward::Break(Outcome::Rejected),
        })
    }

    pub(super) fn settle_current(&mut self, state: u32, cut: Cut) -> Result<Onward, Error> {
        self.found.clear();
        self.found.push(self.machine.lexer.current);
        self.settle(state, cut)
    }

    pub(super) fn settle(&mut self, state: u32, cut: Cut) -> Result<Onward, Error> {
        self.helpers.settle.expect("a grammar with conflicts links it")(self, state, cut)
    }

    #[inline]
    pub(super) fn check_tree(&self) -> Result<(), Error> {
        if self.machine.is_full() {
            self.budget.check_tree(self.machine.lexer.text, &self.machine.tree)
        } else {
            Ok(())
        }
    }
}
