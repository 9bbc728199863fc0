//! Lets tests reach on small texts what otherwise takes large ones: skimming, and the limits.

use crate::budget::Budget;
use crate::engine::{Attempt, checked_lexemes};
use crate::prefix::before_tail;
use crate::{Buffers, Error, Parser, Recovered, TokenKind, Tree, recovery};
use core::ops::Range;

/// The same parser, with its limits on links, memory and steps halved so many times.
pub fn with_halved_limits<V>(mut parser: Parser<'_, V>, halvings: u32) -> Parser<'_, V> {
    parser.budget = Budget { halvings, ..parser.budget };
    parser
}

/// What `parse` and `recover` make of a text that is no sentence.
pub struct Rejected<'a> {
    pub error: Error,
    pub recovered: Result<Recovered<'a>, Error>,
    /// How many tokens were not read again.
    pub skimmed: usize,
}

/// Reads again only the last `tail` of the tokens that the engine took. `None` unless the text is no sentence.
pub fn reject_with_tail<'a>(
    parser: Parser<'a>,
    text: &'a str,
    tokens: Option<&[(TokenKind, Range<usize>)]>,
    tail: usize,
) -> Option<Rejected<'a>> {
    let tables = &parser.program.tables;
    let lexemes = tokens.map(|tokens| checked_lexemes(tables, text, &mut tokens.iter().cloned()));
    let lexemes = lexemes.transpose().ok()?;
    let input = parser.input(text, lexemes.as_deref()).ok()?;
    let Ok(Attempt::Stopped(taken)) = input.attempt(Buffers::default(), None) else { return None };
    let settled = before_tail(&taken, tail);
    let recovered = recovery::recover_after(&input, parser.recovery, settled.to_vec()).map(|mended| {
        Recovered { tree: Tree::new(text, tables, mended.entries), errors: mended.errors, cost: mended.cost }
    });
    let skimmed = settled.iter().filter(|entry| entry.is_token()).count();
    Some(Rejected { error: input.error_after(settled), recovered, skimmed })
}
