//! The handles of a token, and of the skipped text around it.

use super::{Entry, Flat};
use crate::base::ids::TokenKind;
use crate::lexer::{Match, Memo, text_start};
use core::ops::Range;

/// A leaf of a tree.
#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub(super) flat: &'t Flat<'t>,
    pub(super) index: u32,
}

impl<'t> Token<'t> {
    #[inline]
    pub(crate) fn entry(self) -> Entry {
        self.flat.entries[self.index as usize]
    }

    /// Which token of the grammar this is.
    #[inline]
    pub fn kind(self) -> TokenKind {
        self.flat.tables.rules.base(self.entry().token())
    }

    /// The token as the grammar spells it: `NUMBER`, or `"+"` with its quotes.
    pub fn name(self) -> &'t str {
        self.flat.tables.names.tokens.at(self.kind())
    }

    /// Whether recovery inserted it. Its span is then empty.
    pub fn is_missing(self) -> bool {
        self.entry().is_missing()
    }

    /// The label that the parent gives this token.
    pub fn label(self) -> Option<&'t str> {
        self.flat.tables.names.label(self.entry().label())
    }

    /// The token's bytes in the text.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.entry().lexeme().span()
    }

    /// The text of the span.
    #[inline]
    pub fn text(self) -> &'t str {
        &self.flat.text[self.span()]
    }

    /// The skipped text between the token before and this one.
    pub fn skipped_before(self) -> Skipped<'t> {
        Skipped {
            next: Some(self.entry().token()),
            ..Skipped::before(self.flat, self.index as usize, self.span().start)
        }
    }

    /// The skipped text between this token and the next, or the end of the text.
    pub fn skipped_after(self) -> Skipped<'t> {
        let next = self.flat.entries[self.index as usize + 1..].iter().find(|entry| entry.is_token());
        let end = next.map_or(self.flat.text.len(), |entry| entry.next_start() as usize);
        Skipped {
            flat: self.flat,
            start: self.span().end,
            end,
            next: next.map(|entry| entry.token()),
            skip: None,
        }
    }
}

/// Two handles are equal if they point to the same leaf of the same tree.
impl PartialEq for Token<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.flat, other.flat) && self.index == other.index
    }
}

impl Eq for Token<'_> {}

impl core::hash::Hash for Token<'_> {
    fn hash<H: core::hash::Hasher>(&self, hasher: &mut H) {
        self.index.hash(hasher);
    }
}

/// The text between two tokens: blanks and comments, and before the first token any byte-order mark.
#[derive(Clone, Copy)]
pub struct Skipped<'t> {
    flat: &'t Flat<'t>,
    start: usize,
    end: usize,
    /// The token after it, whose refinement tells which rules' skips it can be made of.
    next: Option<TokenKind>,
    /// For a piece, the skip that matched it.
    skip: Option<TokenKind>,
}

impl<'t> Skipped<'t> {
    /// From the last token before the entry `index`, up to `end`.
    pub(super) fn before(flat: &'t Flat<'t>, index: usize, end: usize) -> Self {
        let previous = flat.entries[..index].iter().rfind(|entry| entry.is_token());
        Self { flat, start: previous.map_or(0, |entry| entry.end as usize), end, next: None, skip: None }
    }

    /// Its bytes in the text.
    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }

    /// The text of the span.
    pub fn text(self) -> &'t str {
        &self.flat.text[self.span()]
    }

    /// For one of the [`pieces`](Self::pieces), the name of its skip, if that has one: `COMMENT` after
    /// `%skip COMMENT = …;`.
    pub fn name(self) -> Option<&'t str> {
        Some(self.flat.tables.names.tokens.at(self.skip?)).filter(|name| !name.starts_with(['"', '/']))
    }

    /// The text cut into one piece for each match of a `%skip`. What no skip matches stays in one piece.
    pub fn pieces(self) -> impl Iterator<Item = Self> {
        let (tables, whole) = (self.flat.tables, self.flat.tables.lexer.skips);
        let fitting = tables.context.as_ref().and_then(|context| {
            let sets = context.class_sets.at(self.next.map_or(0, |next| context.class_of(next)));
            let mut sets = (0..).zip(context.skip_sets.iter()).filter(|(index, _)| sets >> index & 1 != 0);
            let is_skipped =
                |piece: Self| piece.skip.is_some() || piece.start < text_start(self.flat.text) as usize;
            sets.find(|&(_, &skips)| self.pieces_by(skips).all(is_skipped))
        });
        self.pieces_by(fitting.map_or(whole, |(_, &skips)| skips))
    }

    fn pieces_by(self, skips: u32) -> impl Iterator<Item = Self> {
        let Self { flat, mut start, end, .. } = self;
        let (lexer, mut memo) = (&flat.tables.lexer, Memo::default());
        core::iter::from_fn(move || {
            if start == end {
                return None;
            }
            let text = &flat.text[..end];
            let (skip, piece_end) = match lexer.token_at(text, start, lexer.set(skips), &mut memo) {
                _ if start < text_start(text) as usize => (None, text_start(text) as usize),
                Match::Whole(skip, end) => (Some(skip), end),
                Match::Unclosed(..) | Match::Nothing => (None, end),
            };
            Some(Self { start: core::mem::replace(&mut start, piece_end), end: piece_end, skip, ..self })
        })
    }
}
