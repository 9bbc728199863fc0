//! What a user's function is asked about a predicate of an ANTLR grammar.

use crate::base::ids::TokenKind;
use crate::lexer::Lexeme;
use core::{ops::Range, panic::RefUnwindSafe};

/// The bounds keep a `Parser` what it is without one: free to share between threads, and to unwind through.
pub(crate) type Predicates<'a> = &'a (dyn Fn(&Predicate<'_>) -> bool + Sync + RefUnwindSafe);

/// A predicate `{…}?` of an ANTLR grammar, at a place in a text. See [`Parser::predicates`](crate::Parser::predicates).
#[derive(Clone, Debug)]
pub struct Predicate<'a> {
    pub(super) code: &'a str,
    pub(super) text: &'a str,
    pub(super) span: Range<usize>,
    pub(super) previous: Option<Lexeme>,
}

impl<'a> Predicate<'a> {
    /// What stands between its braces, without the white space around that.
    pub fn code(&self) -> &'a str {
        self.code
    }

    /// The whole text.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// In a lexer rule, what that has matched so far. In a parser rule, the skipped text before the next token.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The last token before the span that is not hidden.
    pub fn previous(&self) -> Option<(TokenKind, Range<usize>)> {
        self.previous.map(|lexeme| (lexeme.token, lexeme.span()))
    }
}
