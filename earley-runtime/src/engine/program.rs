//! What the generator makes of a grammar.

use super::Input;
use super::doubts::ByChart;
use crate::budget::Budget;
use crate::error::Error;
use crate::forest::Weigh;
use crate::lexer::{Closers, ContextCode, Lexeme, Lexer, Memo, Scan, StandaloneCode};
use crate::lr::Helpers;
use crate::machine::{Machine, Run, Step};
use crate::prefix::{GateStep, LatticeStep, Reader};
use crate::tables::{RuleTables, Tables};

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
    pub descents: &'static [fn(&mut Machine<'_>) -> Step],
    /// The steps of the LR automaton, for other grammars. If the tables have a resolved one, they are its steps.
    pub automaton: Option<Run>,
}

/// The parts of the runtime that only some grammars need in order to `parse`. Generated code names those that its
/// grammar does, so that a program links no others.
#[derive(Debug)]
pub struct Parts {
    pub automaton: Helpers,
    /// If the automaton has a conflict, or there is none.
    pub by_chart: Option<ByChart>,
    /// If it has probabilities or a `%dprec`.
    pub weigh: Option<Weigh>,
    /// If the grammar has an `until` or `nested` token.
    pub closers: Option<&'static Closers>,
    /// If its lexer is that of ANTLR or lex.
    pub standalone: Option<&'static StandaloneCode>,
    /// If it has guards that look at the text, layout or a rule's own skips.
    pub context: Option<&'static ContextCode>,
    /// In the same case.
    pub reader_gates: Option<GateStep>,
    /// If it has a `%report`.
    pub reports: Option<FirstReport>,
    /// If it is scannerless.
    pub reader_lattice: Option<LatticeStep>,
}

/// Finds the `%report` that replaces a text's first error, given that error and the reader's position there.
pub type FirstReport = fn(&Input<'_>, &Error, u32) -> Option<Error>;

impl Program {
    /// A lexer at the start of `text`, or of the tokens that are `given` for it.
    pub(crate) fn lexer<'a>(&'a self, text: &'a str, given: Option<&'a [Lexeme]>) -> Lexer<'a> {
        let context = self.tables.context.as_deref().zip(self.parts.context);
        let memo = Memo::new(self.parts.closers, self.parts.standalone);
        Lexer::new(&self.tables.lexer, context, text, given, memo)
    }

    /// A reader that starts at the position `at`. `rules` are the strict or the lenient ones.
    pub(crate) fn reader<'g>(
        &'g self,
        rules: &'g RuleTables,
        entry: u32,
        at: u32,
        budget: Budget,
    ) -> Reader<'g> {
        let parts = (self.parts.reader_lattice, self.parts.reader_gates);
        Reader::new(&self.tables, rules, parts, entry, at, budget)
    }
}
