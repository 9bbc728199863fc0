//! How a parse has cut a text into tokens and skips, and who competed at a place.
//!
//! The tokens are those of the parse itself, since the parser steers the lexer. The rest is worked out from them.

mod contest;
mod lattice;
mod lexer_rules;

pub use contest::{Contest, Outcome, Rival};

use earley_gen::Stages;
use earley_gen_core::grammar::Grammar;
use earley_runtime::__private::{Entry, Inspection, Lexeme, Tables};
use earley_runtime::{Error, ErrorKind, TokenKind};
use std::ops::Range;

/// A text in pieces, which cover each byte once.
pub struct Cut<'a> {
    pub pieces: Vec<Piece>,
    grammar: &'a Grammar,
    tables: &'a Tables,
    text: &'a str,
    inspection: Inspection<'a>,
    /// The tokens among the pieces, as the lexer refined them.
    lexemes: Vec<Lexeme>,
    /// What the lexer found after the last of them, unless the text has a tree.
    refused: Option<Lexeme>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub kind: Kind,
    pub span: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Token(TokenKind),
    /// Without a skip, it is what the lexer passes by itself: a byte-order mark, or indentation.
    Skip(Option<TokenKind>),
    /// The rest of a text that has been rejected. It may be empty.
    Unread,
}

impl<'a> Cut<'a> {
    pub fn new(stages: Stages<'a>, text: &'a str, mut inspection: Inspection<'a>) -> Self {
        let (grammar, tables) = (stages.grammar, &stages.program.tables);
        let (lexemes, refused) = match inspection.is_whole {
            true => (lexemes_of(&inspection.entries).collect(), None),
            false => up_to_error(grammar, &mut inspection),
        };
        let mut cut = Self { pieces: Vec::new(), grammar, tables, text, inspection, lexemes, refused };
        cut.add_pieces();
        cut
    }

    /// What `parse` gives for the text.
    pub fn error(&self) -> Option<&Error> {
        self.inspection.error.as_ref()
    }

    /// The index of the piece that holds this byte.
    pub fn piece_at(&self, byte: usize) -> Option<usize> {
        let index = self.pieces.partition_point(|piece| piece.span.end <= byte);
        (index < self.pieces.len()).then_some(index).or_else(|| self.piece_at_error())
    }

    /// The index of the piece at which no token could be taken.
    pub fn piece_at_error(&self) -> Option<usize> {
        let is_stuck = self.refused.is_some() && self.error().is_some_and(|it| it.kind() != ErrorKind::Limit);
        is_stuck.then(|| self.pieces.len() - 1)
    }

    /// How the grammar spells the piece's token or skip.
    pub fn name(&self, kind: Kind) -> Option<&'a str> {
        let (Kind::Token(token) | Kind::Skip(Some(token))) = kind else { return None };
        Some(self.tables.names.tokens.at(token))
    }

    fn add_pieces(&mut self) {
        let (mut at, length) = (self.inspection.text_start(), self.text.len());
        self.pieces.extend((at > 0).then_some(Piece { kind: Kind::Skip(None), span: 0..at }));
        for index in 0..self.lexemes.len() {
            let lexeme = self.lexemes[index];
            // A layout token at the start of the text stands before a byte-order mark or after it.
            let span = at.max(lexeme.start as usize)..at.max(lexeme.end as usize);
            self.add_whole_gap(at..span.start, Some(lexeme.token));
            at = span.end;
            self.pieces.push(Piece { kind: Kind::Token(self.tables.rules.base(lexeme.token)), span });
        }
        let Some(refused) = self.refused else { return self.add_whole_gap(at..length, None) };
        let fault = self.error().filter(|it| it.kind() != ErrorKind::Limit).map_or(0, |it| it.span().start);
        let end = self.add_skips(at..fault.max(refused.start as usize).max(at), Some(refused.token));
        self.pieces.push(Piece { kind: Kind::Unread, span: end..length });
    }

    /// Tells where they end.
    fn add_skips(&mut self, gap: Range<usize>, next: Option<TokenKind>) -> usize {
        let skips = self.inspection.skips_in(gap.clone(), next);
        self.pieces
            .extend(skips.iter().map(|it| Piece { kind: Kind::Skip(Some(it.token)), span: it.span() }));
        skips.last().map_or(gap.start, |skip| skip.end as usize)
    }

    fn add_whole_gap(&mut self, gap: Range<usize>, next: Option<TokenKind>) {
        let end = self.add_skips(gap.clone(), next);
        self.pieces.extend((end < gap.end).then_some(Piece { kind: Kind::Skip(None), span: end..gap.end }));
    }
}

pub(crate) fn lexemes_of(entries: &[Entry]) -> impl Iterator<Item = Lexeme> {
    entries.iter().filter(|entry| entry.is_token()).map(|leaf| leaf.lexeme())
}

/// The tokens before the error, and what the lexer found after them. An engine may have handed over only the first ones.
fn up_to_error(grammar: &Grammar, inspection: &mut Inspection<'_>) -> (Vec<Lexeme>, Option<Lexeme>) {
    let (mut prefix, passed) = inspection.prefix(inspection.entries.len());
    let (mut lexemes, mut positions) =
        (Vec::from_iter(lexemes_of(&inspection.entries[..passed])), Vec::new());
    let refused = inspection.read_on(&mut prefix, &mut |at, kernel, taken| {
        positions.push(lattice::Position { at, kernel, taken: taken.to_vec() });
    });
    if grammar.is_scannerless {
        lexemes.extend(lattice::path(&positions, &mut prefix));
    } else {
        lexemes.extend(positions.into_iter().flat_map(|position| position.taken));
    }
    (lexemes, Some(refused))
}
