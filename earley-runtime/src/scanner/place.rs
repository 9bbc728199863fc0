//! What a scanner sees when it is asked.

use crate::base::bits;
use crate::base::ids::{NO_MATCH, TokenKind};
use crate::lexer::{Hosted, Lexeme};
use crate::tables::Tables;
use core::{cell::Cell, fmt, ops::Range};

/// A place between two tokens, at which a [`Scanner`](crate::Scanner) is asked for the next.
pub struct Place<'a> {
    pub(super) text: &'a str,
    pub(super) tables: &'a Tables,
    pub(super) position: u32,
    /// Its start is the end of the skips, even if it is `END` or `NO_MATCH`.
    pub(super) lexed: Lexeme,
    pub(super) wanted: Wanted<'a>,
    /// See [`Hosted::trusted`].
    pub(super) trusted: Cell<u64>,
}

#[derive(Clone, Copy)]
pub(super) enum Wanted<'a> {
    /// A parser's set.
    Among(&'a [u32]),
    /// A guard's token.
    Only(TokenKind),
}

impl<'a> Place<'a> {
    /// The whole text.
    #[inline]
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// Where the last token ends.
    #[inline]
    pub fn position(&self) -> usize {
        self.position as usize
    }

    /// Where the skipped text after the last token ends. While a layout token is due, that is the
    /// [`position`](Self::position).
    #[inline]
    pub fn start(&self) -> usize {
        self.lexed.start as usize
    }

    /// Whether the grammar can take `token` here. For a guard, only its token is accepted.
    ///
    /// A yes may prove wrong. The scanner is then asked again, and gets a no.
    #[inline]
    pub fn accepts(&self, token: TokenKind) -> bool {
        let is_accepted = match self.wanted {
            Wanted::Only(wanted) => return token == wanted,
            Wanted::Among(_) if token.0 >= self.tables.lexer.first_skip => false,
            Wanted::Among(allowed) => {
                bits::contains(allowed, token.0)
                    && self.tables.forms_of(token).any(|form| bits::contains(allowed, form))
            }
        };
        if is_accepted {
            self.trusted.set(self.trusted.get() | Hosted::bit(token));
        }
        is_accepted
    }

    /// What the generated lexer finds at [`start`](Self::start): the longest acceptable token, or else the longest of
    /// all. For the first token of a guard, it is the token that the guard stands before.
    #[inline]
    pub fn lexed(&self) -> Option<(TokenKind, Range<usize>)> {
        (self.lexed.token.0 > NO_MATCH.0).then(|| (self.lexed.token, self.lexed.span()))
    }
}

impl fmt::Debug for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Place")
            .field("position", &self.position())
            .field("start", &self.start())
            .field("lexed", &self.lexed())
            .finish_non_exhaustive()
    }
}
