//! What the generator makes of a grammar.

use super::dispatch::{ByChart, by_chart};
use crate::descent::{Descent, Step};
use crate::lexer::Scan;
use crate::lr::{Helpers, Run, read_lattice, settle};
use crate::tables::Tables;

/// A compiled grammar.
#[derive(Debug)]
pub struct Program {
    pub tables: Tables,
    pub code: Code,
    pub parts: Parts,
}

/// The parts of a parser that can be emitted as code. The tables serve without them.
#[derive(Debug, Default)]
pub struct Code {
    pub scan: Option<Scan>,
    /// Recursive descent from each entry point, if the grammar allows it.
    pub descents: &'static [fn(&mut Descent<'_>) -> Step],
    /// The steps of the LR automaton, for other grammars.
    pub automaton: Option<Run>,
}

/// The parts of the runtime that only some grammars need in order to `parse`. Generated code names those that its
/// grammar does, so that a program links no others.
#[derive(Debug)]
pub struct Parts {
    pub automaton: Helpers,
    /// If the automaton has a conflict, or there is none.
    pub by_chart: Option<ByChart>,
}

impl Parts {
    pub const ALL: Self = Self {
        automaton: Helpers { settle: Some(settle), read_lattice: Some(read_lattice) },
        by_chart: Some(by_chart),
    };
}
