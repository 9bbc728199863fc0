//! Gates: what must hold for a diagram to take an edge or to end. Guards and a rule's own skips become gates.
//!
//! As written, a gate is a formula over the grammar's guards. Once the tokens are [refined](crate::refine), it is also
//! the set of the refined tokens before which it holds.

use crate::grammar::{GuardId, Settings};
use crate::sets::{Pool, Set};
use std::collections::HashMap;

/// An index into [`Gates`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Gate(pub u32);

impl Gate {
    pub const OPEN: Self = Self(0);
    /// No edge has this gate, since the edge is left out instead.
    pub const SHUT: Self = Self(1);
}

/// A formula comes after its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Constant(bool),
    /// A guard as written, with the flags that the groups around it set.
    Guard(GuardId, Settings),
    /// Once flags and skips are known: an index into the tests of the text, and the result that is demanded.
    Test(u32, bool),
    Both(Gate, Gate),
    Either(Gate, Gate),
    /// The next token is in this set of the gates' pool.
    Among(Set),
}

#[derive(Clone, Debug)]
pub struct Gates {
    formulas: Vec<Formula>,
    /// A `Numbering` would keep a grammar from being shared between threads.
    known: HashMap<Formula, Gate>,
    /// Set once the tokens are refined. Every gate is then open or [`Formula::Among`].
    pub pool: Option<Pool>,
}

impl Default for Gates {
    fn default() -> Self {
        let mut gates = Self { formulas: Vec::new(), known: HashMap::new(), pool: None };
        [true, false].into_iter().for_each(|value| _ = gates.add(Formula::Constant(value)));
        gates
    }
}

impl Gates {
    pub fn add(&mut self, formula: Formula) -> Gate {
        *self.known.entry(formula).or_insert_with(|| {
            self.formulas.push(formula);
            Gate(self.formulas.len() as u32 - 1)
        })
    }

    pub fn formula(&self, gate: Gate) -> Formula {
        self.formulas[gate.0 as usize]
    }

    /// All formulas, in the order of their gates.
    pub fn formulas(&self) -> impl Iterator<Item = Formula> {
        self.formulas.iter().copied()
    }

    /// The refined tokens before which `gate` holds. `None` if it is open, or the tokens are not refined.
    pub fn tokens(&self, gate: Gate) -> Option<Set> {
        if let Formula::Among(tokens) = self.formula(gate) { Some(tokens) } else { None }
    }

    pub fn both(&mut self, one: Gate, other: Gate) -> Gate {
        match (one, other) {
            (Gate::SHUT, _) | (_, Gate::SHUT) => Gate::SHUT,
            (Gate::OPEN, gate) | (gate, Gate::OPEN) => gate,
            _ if one == other => one,
            _ => match (self.tokens(one), self.tokens(other), &mut self.pool) {
                (Some(one), Some(other), Some(pool)) => {
                    let tokens = pool.intersection(one, other);
                    self.add(Formula::Among(tokens))
                }
                _ => self.add(Formula::Both(one, other)),
            },
        }
    }

    pub fn either(&mut self, one: Gate, other: Gate) -> Gate {
        match (one, other) {
            (Gate::OPEN, _) | (_, Gate::OPEN) => Gate::OPEN,
            (Gate::SHUT, gate) | (gate, Gate::SHUT) => gate,
            _ if one == other => one,
            _ => match (self.tokens(one), self.tokens(other), &mut self.pool) {
                (Some(one), Some(other), Some(pool)) => {
                    let tokens = pool.union([one, other]);
                    self.add(Formula::Among(tokens))
                }
                _ => self.add(Formula::Either(one, other)),
            },
        }
    }
}
