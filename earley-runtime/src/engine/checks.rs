//! Checks a text and the user's own tokens before any engine sees them.

use super::Program;
use crate::base::ids::TokenKind;
use crate::budget::Budget;
use crate::error::{Error, ErrorKind};
use crate::lexer::Lexeme;
use alloc::{format, vec::Vec};
use core::ops::Range;

/// Offsets have 32 bits, one of which some structures use as a flag.
const MAX_TEXT: usize = (1 << 31) - 1;

/// Each byte counts as a step, so that a budget also bounds the lexer's work.
pub(crate) fn check_length(length: usize, budget: Budget) -> Result<(), Error> {
    if length > MAX_TEXT {
        return Err(Error::limit(
            "",
            0,
            format_args!("the text is longer than the limit of {MAX_TEXT} bytes"),
        ));
    }
    budget.check("", 0, length, 0)
}

pub(crate) fn checked_lexemes(
    program: &Program,
    text: &str,
    tokens: &mut dyn Iterator<Item = (TokenKind, Range<usize>)>,
) -> Result<Vec<Lexeme>, Error> {
    let mut lexemes = Vec::with_capacity(tokens.size_hint().0);
    let mut last_end = 0;
    for (token, span) in tokens {
        let fault = if !program.tables.lexer.is_own_token(token) {
            "is not a token of this grammar"
        } else if text.get(span.clone()).is_none() {
            "is not a span of whole characters in the text"
        } else if span.start < last_end {
            "starts before the token before it ends"
        } else {
            last_end = span.end;
            lexemes.push(Lexeme { token, start: span.start as u32, end: span.end as u32 });
            continue;
        };
        let message = format!("token number {}, at bytes {span:?}, {fault}", lexemes.len() + 1);
        return Err(Error::new(ErrorKind::InvalidToken, text, last_end..last_end, message));
    }
    Ok(program.lexer(text, Some(&lexemes)).refined_tokens().unwrap_or(lexemes))
}
