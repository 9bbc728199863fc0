//! Takes a text through the automaton, and sees to whatever is not a plain step.

use super::forks::Forks;
use super::machine::{Frame, Halt, Machine, Run};
use super::probe::Probe;
use super::tokens::ReadLattice;
use crate::budget::{Budget, Work};
use crate::error::Error;
use crate::lexer::{Lexeme, Lexer, Scan};
use crate::tables::{Action, AutomatonTables, Tables};
use crate::tree::Builder;
use alloc::{boxed::Box, vec::Vec};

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
}

/// Where the driver goes on, or how the text has ended.
pub(super) type Onward = core::ops::ControlFlow<Outcome, Halt>;

/// Follows all ways from a state until one is left.
pub type Fork = fn(&mut Driver<'_>, u32) -> Result<Onward, Error>;

/// What is linked only for a grammar that needs it.
#[derive(Clone, Copy, Debug)]
pub struct Helpers {
    /// If the automaton has a conflict.
    pub fork: Option<Fork>,
    /// If the grammar is scannerless.
    pub read_lattice: Option<ReadLattice>,
}

pub struct Driver<'a> {
    pub(crate) machine: Machine<'a>,
    pub(crate) work: Work,
    pub(super) tables: &'a Tables,
    pub(super) automaton: &'a AutomatonTables,
    /// For each reduction, the alternative that it makes a node of, or `NONE`.
    pub(super) nodes: &'a [u32],
    pub(super) goal: Goal,
    pub(super) budget: Budget,
    pub(super) scan: Scan,
    pub(super) helpers: Helpers,
    /// Room for the tokens that can come next, and for those of them that match.
    pub(super) allowed: Vec<u32>,
    pub(super) found: Vec<Lexeme>,
    pub(super) probe: Probe,
    pub(super) forks: Option<Box<Forks>>,
    /// Some node of the tree has a choice that the forks could not make.
    pub(super) is_in_doubt: bool,
}

impl<'a> Driver<'a> {
    #[inline]
    pub(crate) fn new(
        tables: &'a Tables,
        (lexer, scan): (Lexer<'a>, Scan),
        tree: Builder,
        mut helpers: Helpers,
        goal: Goal,
        budget: Budget,
    ) -> Self {
        let (automaton, most_entries) = (&tables.automaton, budget.entries(lexer.text));
        helpers.read_lattice = helpers.read_lattice.filter(|_| lexer.is_lattice());
        let (work, allowed, found, probe, forks, is_in_doubt) = Default::default();
        Self {
            machine: Machine { lexer, tree, frames: Vec::with_capacity(32), most_entries },
            work,
            tables,
            automaton,
            nodes: if goal == Goal::Sole {
                &automaton.reduction_alternative
            } else {
                &automaton.reduction_node
            },
            goal,
            budget,
            scan,
            helpers,
            allowed,
            found,
            probe,
            forks,
            is_in_doubt,
        }
    }

    /// Without `code`, the tables take every step.
    pub(crate) fn run(&mut self, entry: u32, code: Option<Run>) -> Result<Outcome, Error> {
        let start = self.automaton.entry_state.at(entry);
        self.machine.frames.push(Frame { state: start, mark: 0 });
        let mut halt = Halt::Read(start);
        let outcome = loop {
            let onward = match halt {
                Halt::Read(state) => Onward::Continue(self.read(state)),
                Halt::Verify(state) => self.verify(state)?,
                Halt::Act(state) => {
                    let halt = match code {
                        Some(code) => code(&mut self.machine, state),
                        None => self.interpret(state),
                    };
                    match halt {
                        Halt::Act(state) => self.decide(state)?,
                        other => Onward::Continue(other),
                    }
                }
            };
            match onward {
                Onward::Continue(next) => halt = next,
                Onward::Break(outcome) => break outcome,
            }
        };
        self.work.steps += self.machine.tree.entries.len() + self.machine.lexer.memo.read;
        self.check_tree()?;
        Ok(if outcome == Outcome::Accepted && self.is_in_doubt { Outcome::Unsettled } else { outcome })
    }

    /// Takes one action, whatever it is.
    fn decide(&mut self, state: u32) -> Result<Onward, Error> {
        self.check_tree()?;
        let mut action = self.automaton.action(state, self.machine.token());
        if action.operation() == Action::CONFLICT {
            let Some(winner) = self.winner(state, action) else {
                self.found.clear();
                self.found.push(self.machine.lexer.current);
                return self.fork(state);
            };
            action = winner;
        }
        Ok(match self.act(state, action) {
            Some(halt) => Onward::Continue(halt),
            None if action.operation() == Action::ACCEPT => Onward::Break(Outcome::Accepted),
            None => Onward::Break(Outcome::Rejected),
        })
    }

    /// `found` holds the tokens that come next.
    pub(super) fn fork(&mut self, state: u32) -> Result<Onward, Error> {
        self.helpers.fork.map_or(Ok(Onward::Break(Outcome::Unsettled)), |fork| fork(self, state))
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
