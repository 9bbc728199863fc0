//! Which engine a grammar gets, and why.

use super::descent::{Conflict, Greed, plan};
use super::{Lookahead, Plan};
use crate::diagram::Diagrams;
use crate::grammar::Grammar;
use crate::syntax::Engine;

pub enum Choice {
    Descent(Plan),
    /// The Earley engine, as the grammar demands.
    Demanded,
    Scannerless,
    /// The first LL(1) conflict of each rule that has one. There is at least one.
    Conflicts(Vec<Conflict>),
}

pub fn choose_engine(grammar: &Grammar, written: &Diagrams, sets: &mut Lookahead) -> Choice {
    if grammar.engine == Some(Engine::Earley) {
        Choice::Demanded
    } else if grammar.is_scannerless {
        Choice::Scannerless
    } else {
        plan(grammar, written, sets, Greed::Conflict).map_or_else(Choice::Conflicts, Choice::Descent)
    }
}

impl Choice {
    pub fn plan(&self) -> Option<&Plan> {
        if let Self::Descent(plan) = self { Some(plan) } else { None }
    }
}
