//! What the generator makes of a grammar.

use crate::descent::{Descent, Step};
use crate::lexer::Scan;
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
}

/// The parts of the runtime that only some grammars need in order to `parse`. Generated code names those that its
/// grammar does, so that a program links no others.
#[derive(Debug)]
pub struct Parts {}

impl Parts {
    pub const ALL: Self = Self {};
}
