//! For the generator's checks: how a text is cut into tokens.

use crate::engine::checked_lexemes;
use crate::{Parser, TokenKind};
use alloc::vec::Vec;
use core::ops::Range;

/// What the parser makes of a text, without the cost of describing an error.
pub struct Cut {
    /// The tokens before the first error.
    pub tokens: Vec<(TokenKind, Range<usize>)>,
    pub is_sentence: bool,
    pub steps: usize,
}

/// Reads `text`, or the tokens that are `given` for it. `None` at a limit, or if those do not fit the text.
pub fn cut(parser: Parser<'_>, text: &str, given: Option<&[(TokenKind, Range<usize>)]>) -> Option<Cut> {
    let checked = |tokens: &[_]| checked_lexemes(parser.program, text, &mut tokens.iter().cloned());
    let given = given.map(checked).transpose().ok()?;
    let input = parser.input(text, given.as_deref()).ok()?;
    let (program, mut lexer) = (input.program, input.lexer);
    let mut reader = program.reader(&program.tables.rules, input.entry, lexer.first_position(), input.budget);
    let is_sentence = reader.read_on(&mut lexer).ok()?;
    let mut tokens = Vec::with_capacity(reader.trail.len());
    for step in &reader.trail {
        tokens.push((lexer.base(step.lexeme.token), step.lexeme.span()));
    }
    Some(Cut { tokens, is_sentence, steps: reader.recogniser.steps })
}
