//! Runs one engine alone, so that tests can compare them and count their steps.

use crate::budget::Work;
use crate::engine::{Attempt, by_chart};
use crate::{Buffers, Error, Parser, Recovery, Tree, recovery};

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
    /// The pick from the finished forest of the whole text.
    Chart,
}

pub fn parse_by<'a, V>(
    parser: Parser<'a, V>,
    text: &'a str,
    mode: Mode,
    work: &mut Work,
) -> Result<Tree<'a>, Error> {
    let input = parser.input(text, None)?;
    let attempt = match mode {
        Mode::Tables => input.in_general(input.builder(Buffers::default()), None, work, None)?,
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
