//! The result for a text, or the error that says why it has none.

use super::{Attempt, Input};
use crate::budget::{Terms, Work};
use crate::error::Error;
use crate::forest::Graph;
use crate::prefix::{Describer, TAIL, before_tail};
use crate::tables::Tables;
use crate::tree::{Buffers, Entry};
use alloc::vec::Vec;

impl Input<'_> {
    pub(crate) fn parse(&self, buffers: Buffers) -> Result<Vec<Entry>, Error> {
        match self.attempt(buffers, None)? {
            Attempt::Tree(entries) => Ok(entries),
            Attempt::Stopped(taken) => Err(self.rejection(&taken)),
        }
    }

    /// Why the text is no sentence, where an engine stopped after `taken`.
    #[cold]
    pub(crate) fn rejection(&self, taken: &[Entry]) -> Error {
        self.error_after(before_tail(taken, TAIL))
    }

    /// The same where only the text after `settled` is read.
    pub(crate) fn error_after(&self, settled: &[Entry]) -> Error {
        let (program, mut lexer) = (self.program, self.lexer.clone());
        let mut reader = program.reader(&program.tables.rules, self.entry, lexer.first_place(), self.budget);
        reader.keeps_all_moves = false;
        reader.skim(&lexer, settled);
        if let Err(limit) = reader.read_on(&mut lexer) {
            return limit;
        }
        let error = Describer::default().error(&mut reader, &mut lexer);
        let report =
            program.parts.reports.and_then(|first_report| first_report(self, &error, reader.cursor.at));
        report.unwrap_or(error)
    }

    pub(crate) fn graph(&self) -> Result<Graph, Error> {
        let Tables { names, rules, .. } = &self.program.tables;
        let mut graph = self.chart(&mut Work::default())?.ok_or_else(|| self.rejection(&[]))?;
        graph.finish(self.lexer.text, Terms { names, rules, budget: self.budget }).map(|()| graph)
    }
}
