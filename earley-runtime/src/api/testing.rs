//! For tests and benchmarks: runs one engine alone, counts steps, and lets small texts reach cases that otherwise take
//! large ones.

use crate::budget::Work;
use crate::engine::{Attempt, by_chart, checked_lexemes};
use crate::prefix::before_tail;
use crate::tree::leaves;
use crate::{Buffers, Error, Parser, Recovered, Recovery, TokenKind, Tree, recovery};
use core::ops::Range;

/// The tree, if recursive descent gets there without help.
pub fn descent_only<'a, V>(parser: Parser<'a, V>, text: &'a str) -> Option<Tree<'a>> {
    let input = parser.input(text, None).ok()?;
    let Ok(Attempt::Tree(entries)) = input.descend(input.builder(Buffers::default())) else { return None };
    Some(Tree::new(text, &input.program.tables, entries))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The automaton's tables, with forks and the chart where it needs them.
    Tables,
    /// The same, but by the ways that otherwise only long texts and long conflicts take. It runs generated code, if any.
    Detours,
    /// The pick from the finished forest of the whole text.
    Chart,
}

pub fn parse_by<'a, V>(
    parser: Parser<'a, V>,
    text: &'a str,
    mode: Mode,
    work: &mut Work,
) -> Result<Tree<'a>, Error> {
    let mut input = parser.input(text, None)?;
    let attempt = match mode {
        Mode::Tables => input.in_general(input.builder(Buffers::default()), None, work, None)?,
        Mode::Detours => {
            input.budget.takes_detours = true;
            input.in_general(input.builder(Buffers::default()), input.program.code.automaton, work, None)?
        }
        Mode::Chart => by_chart(&input, None, work, None)?,
    };
    match attempt {
        Attempt::Tree(entries) => Ok(Tree::new(text, &input.program.tables, entries)),
        Attempt::Stopped(taken) => Err(input.rejection(&taken)),
    }
}

/// The steps that mending the text takes.
pub fn recovery_steps<V>(parser: Parser<'_, V>, text: &str, strategy: Recovery) -> Result<usize, Error> {
    Ok(recovery::recover(&parser.input(text, None)?, strategy)?.steps)
}

/// The same parser, with its limits on links, memory and steps halved so many times.
pub fn with_halved_limits<V>(mut parser: Parser<'_, V>, halvings: u32) -> Parser<'_, V> {
    parser.budget.halvings = halvings;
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
    let lexemes = tokens.map(|tokens| checked_lexemes(parser.program, text, &mut tokens.iter().cloned()));
    let lexemes = lexemes.transpose().ok()?;
    let input = parser.input(text, lexemes.as_deref()).ok()?;
    let Ok(Attempt::Stopped(taken)) = input.attempt(Buffers::default(), None) else { return None };
    let settled = before_tail(&taken, tail);
    let recovered = recovery::recover_after(&input, parser.recovery, settled.to_vec(), None)
        .map(|mended| mended.with_text(text, tables));
    Some(Rejected { error: input.error_after(settled), recovered, skimmed: leaves(settled).count() })
}
