//! Runs one engine alone, so that tests can compare them and count their steps.

use crate::earley::{Mode, Work};
use crate::{Buffers, Error, Parser, Recovery, Tree, recovery};

/// The tree, if recursive descent gets there without help.
pub fn descent_only<'a, V>(parser: Parser<'a, V>, text: &'a str) -> Option<Tree<'a>> {
    let input = parser.input(text, None).ok()?;
    let (step, tree) = input.descend(input.builder(Buffers::default()));
    step.map(|()| Tree::new(text, &input.program.tables, tree.entries))
}

pub fn earley_only<'a, V>(
    parser: Parser<'a, V>,
    text: &'a str,
    mode: Mode,
    work: &mut Work,
) -> Result<Tree<'a>, Error> {
    let input = parser.input(text, None)?;
    let entries = input
        .earley(input.builder(Buffers::default()), mode, work, None)?
        .ok_or_else(|| input.rejection())?;
    Ok(Tree::new(text, &input.program.tables, entries))
}

/// The steps that mending the text takes.
pub fn recovery_steps<V>(parser: Parser<'_, V>, text: &str, strategy: Recovery) -> Result<usize, Error> {
    Ok(recovery::recover(&parser.input(text, None)?, strategy)?.steps)
}
