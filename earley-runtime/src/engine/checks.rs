//! Checks a text and the user's own tokens before any engine sees them.

use super::Program;
use crate::budget::Budget;
use crate::error::{Error, ErrorKind};
use crate::lexer::{Given, Lexeme};
use alloc::{format, vec::Vec};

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
    tokens: &mut dyn Iterator<Item = Given>,
) -> Result<Vec<Lexeme>, Error> {
    let mut lexemes = Vec::with_capacity(tokens.size_hint().0);
    let mut last_end = 0;
    for token in tokens {
        lexemes.push(program.tables.lexer.checked(text, last_end, &token).map_err(|fault| {
            let message = format!("token number {}, at bytes {:?}, {fault}", lexemes.len() + 1, token.1);
            Error::new(ErrorKind::InvalidToken, text, last_end..last_end, message)
        })?);
        last_end = token.1.end;
    }
    Ok(program.lexer(text, Some(&lexemes)).refined_tokens().unwrap_or(lexemes))
}
