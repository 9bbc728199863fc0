//! Gates: what must hold for a diagram to take an edge or to end. Guards and a rule's own skips become gates.
//!
//! As written, a gate is a formula over the grammar's guards. Once the tokens are [refined](crate::context), it is also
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
    /// Once flags and skips are known: one of the tests of the text.
    Test(u32),
    Not(Gate),
    Both(Gate, Gate),
    Either(Gate, Gate),
    /// The next token is in this set of refined tokens.
    Among(Set),
}

#[derive(Clone, Debug)]
pub struct Gates {
    formulas: Vec<Formula>,
    /// A `Numbering` would keep a grammar from being shared between threads.
    known: HashMap<Formula, Gate>,
    /// Set once the tokens are refined. Every gate is then open, shut or [`Formula::Among`].
    pub refined: Option<Refinement>,
}

/// The refined tokens, as sets.
#[derive(Clone, Debug)]
pub struct Refinement {
    pub pool: Pool,
    /// For each token as written, those that refine it.
    pub of_token: Vec<Set>,
    pub all: Set,
    /// For each set of skips, the gate of the gaps that it allows.
    pub gaps: Vec<Gate>,
}

impl Default for Gates {
    fn default() -> Self {
        let mut gates = Self { formulas: Vec::new(), known: HashMap::new(), refined: None };
        gates.add(Formula::Constant(true));
        gates.add(Formula::Constant(false));
        gates
    }
}

impl Gates {
    /// The sets of the tokens, which must be refined.
    pub fn pool(&mut self) -> &mut Pool {
        &mut self.refined.as_mut().expect("the tokens are refined").pool
    }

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
    pub fn formulas(&self) -> impl ExactSizeIterator<Item = Formula> {
        self.formulas.iter().copied()
    }

    /// The tokens before which `gate` holds. `None` if they are not refined.
    pub fn tokens(&self, gate: Gate) -> Option<Set> {
        match self.formula(gate) {
            Formula::Among(tokens) => Some(tokens),
            Formula::Constant(value) => {
                self.refined.as_ref().map(|it| if value { it.all } else { Set::EMPTY })
            }
            _ => None,
        }
    }

    /// The gate that holds before these refined tokens.
    pub fn among(&mut self, tokens: Set) -> Gate {
        match tokens {
            Set::EMPTY => Gate::SHUT,
            _ if self.tokens(Gate::OPEN) == Some(tokens) => Gate::OPEN,
            _ => self.add(Formula::Among(tokens)),
        }
    }

    pub fn both(&mut self, one: Gate, other: Gate) -> Gate {
        match (one, other) {
            (Gate::SHUT, _) | (_, Gate::SHUT) => Gate::SHUT,
            (Gate::OPEN, gate) | (gate, Gate::OPEN) => gate,
            _ if one == other => one,
            _ => self.combine(one, other, Formula::Both(one, other), Pool::intersection),
        }
    }

    pub fn either(&mut self, one: Gate, other: Gate) -> Gate {
        match (one, other) {
            (Gate::OPEN, _) | (_, Gate::OPEN) => Gate::OPEN,
            (Gate::SHUT, gate) | (gate, Gate::SHUT) => gate,
            _ if one == other => one,
            _ => self.combine(one, other, Formula::Either(one, other), |pool, one, other| {
                pool.union([one, other])
            }),
        }
    }

    pub fn not(&mut self, gate: Gate) -> Gate {
        match gate {
            Gate::OPEN => Gate::SHUT,
            Gate::SHUT => Gate::OPEN,
            _ => self.combine(Gate::OPEN, gate, Formula::Not(gate), Pool::difference),
        }
    }

    /// The gate of `formula` or, once the tokens are refined, the one that `operation` makes of the two sets.
    fn combine(
        &mut self,
        one: Gate,
        other: Gate,
        formula: Formula,
        operation: fn(&mut Pool, Set, Set) -> Set,
    ) -> Gate {
        let (Some(one), Some(other)) = (self.tokens(one), self.tokens(other)) else {
            return self.add(formula);
        };
        let tokens = operation(self.pool(), one, other);
        self.among(tokens)
    }
}
