//! The result for a text, or the error that says why it has none.

use super::Attempt;
use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::budget::Work;
use crate::engine::Input;
use crate::error::Error;
use crate::forest::Graph;
use crate::prefix::{Describer, Reader};
use crate::recovery;
use crate::tree::{Buffers, Entry};
use alloc::vec::Vec;
use core::ops::Range;

impl Input<'_> {
    pub(crate) fn parse(&self, buffers: Buffers) -> Result<Vec<Entry>, Error> {
        match self.attempt(buffers, None)? {
            Attempt::Tree(entries) => Ok(entries),
            Attempt::Stopped(taken) => Err(self.rejection(&taken)),
        }
    }

    /// Why the text is no sentence.
    #[cold]
    pub(crate) fn rejection(&self, _taken: &[Entry]) -> Error {
        let (tables, mut lexer) = (&self.program.tables, self.lexer.clone());
        let mut reader = Reader::new(tables, &tables.rules, self.entry, lexer.first_place(), self.budget);
        reader.keeps_all_moves = false;
        if let Err(limit) = reader.read_on(&mut lexer) {
            return limit;
        }
        let error = Describer::default().error(&mut reader, &mut lexer);
        recovery::first_report(self, &error, reader.cursor.at).unwrap_or(error)
    }

    pub(crate) fn graph(&self) -> Result<Graph, Error> {
        let mut graph = self.chart(&mut Work::default())?.ok_or_else(|| self.rejection(&[]))?;
        graph.finish(&self.program.tables.rules, self.lexer.text, self.budget).map(|()| graph)
    }

    /// Every token by longest match.
    pub(crate) fn lex(self) -> Result<Vec<(TokenKind, Range<usize>)>, Error> {
        let (tables, mut lexer) = (&self.program.tables, self.lexer);
        let (all, mut tokens) = (tables.lexer.all_tokens(), Vec::new());
        loop {
            lexer.scan(&all);
            match lexer.current.token {
                END => return Ok(tokens),
                NO_MATCH => return Err(Describer::default().unmatched(tables, &mut lexer, &all)),
                token => tokens.push((token, lexer.current.span())),
            }
        }
    }
}
