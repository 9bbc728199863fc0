//! Tells a repair that restores the start of a string from one that hides the rest of the text in it.
//!
//! Almost anything parses as the text of a string, so getting far in one shows nothing.

use super::mender::Mender;
use crate::base::bits;
use crate::base::ids::TokenKind;
use crate::error::first_line_end;
use crate::lexer::Lexer;
use crate::prefix::{Advance, Cursor};

/// A string of several lines must end within so many tokens, and then so many must parse.
const LONGEST_STRING: usize = 256;
const TOKENS_AFTER: usize = 32;

/// Whether it is a pattern that comes only after a rule's own skips.
fn is_string_text(lexer: &Lexer<'_>, token: TokenKind) -> bool {
    !bits::contains(lexer.strays(), lexer.base(token).0)
}

impl Mender<'_> {
    /// Whether an edit that leads to `cursor` opens a string that takes further lines, with no sign that it should.
    pub(super) fn hides_lines(&mut self, mut cursor: Cursor) -> bool {
        if self.lexer.context.is_none() || !self.is_in_string(cursor) || self.is_in_string(self.reader.cursor)
        {
            return false;
        }
        let mut last_hidden = None;
        for count in 0..LONGEST_STRING + TOKENS_AFTER {
            if count > last_hidden.unwrap_or(0) + TOKENS_AFTER {
                return false;
            }
            match self.reader.advance(&mut self.lexer, cursor) {
                Advance::Read(next) => cursor = next,
                Advance::Accepted => return false,
                Advance::Stuck => break,
            }
            let lexeme = self.reader.taken.0;
            let text = self.lexer.text.as_bytes().get(lexeme.span()).unwrap_or_default();
            if is_string_text(&self.lexer, lexeme.token) && first_line_end(text).is_some() {
                last_hidden = Some(count);
            }
        }
        last_hidden.is_some()
    }

    fn is_in_string(&mut self, cursor: Cursor) -> bool {
        bits::members(self.reader.expected(cursor.kernel))
            .any(|token| is_string_text(&self.lexer, TokenKind(token)))
    }
}
