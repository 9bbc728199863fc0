//! The handle of a token.

use super::{Entry, Flat, Skipped};
use crate::base::ids::TokenKind;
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
        self.flat.placed(self.index).lexeme().span()
    }

    /// The text of the span.
    #[inline]
    pub fn text(self) -> &'t str {
        &self.flat.text[self.span()]
    }

    /// The skipped text between the token before and this one.
    pub fn skipped_before(self) -> Skipped<'t> {
        let gap = Skipped::before(self.flat, self.index as usize, self.span().start);
        Skipped { next: Some(self.entry().token()), ..gap }
    }

    /// The skipped text between this token and the next, or the end of the text.
    pub fn skipped_after(self) -> Skipped<'t> {
        let (flat, start) = (self.flat, self.span().end);
        let token = flat.tokens_among(self.index + 1..flat.entries.len() as u32).next();
        let end = token.map_or(flat.text.len(), |token| token.span().start);
        Skipped { flat, start, end, next: token.map(|token| token.entry().token()), skip: None }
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
