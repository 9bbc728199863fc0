//! Goes on after errors.
//!
//! A strategy first mends the stream of tokens, without building anything. The engine then parses the mended stream,
//! and the dropped text is woven into its tree.

mod agenda;
mod closers;
mod edits;
mod escape;
mod follower;
mod habits;
mod lenient;
mod local;
mod mender;
mod minimal;
mod panic;
mod race;
mod samples;
mod shortest;
mod strings;
mod tree;
mod weave;
mod weighted;

use crate::engine::{Attempt, Input};
use crate::error::{Error, sort_by_start};
use crate::forest::Findings;
use crate::prefix::{TAIL, before_tail};
use crate::tables::Tables;
use crate::tree::{Buffers, Entry, Node, Tree};
use alloc::vec::Vec;
use core::fmt;
pub(crate) use follower::recover_scanned;
pub(crate) use lenient::first_report;
use mender::{AfterRepair, Mender};
pub(crate) use minimal::distance;
pub use samples::Samples;
pub(crate) use tree::parse_trail;

/// How [`Parser::recover`](crate::Parser::recover) goes on after an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recovery {
    /// Inserts a missing closer where the indentation calls for it. Otherwise it inserts, deletes or replaces the fewest
    /// tokens at or just before the error that let parsing go well on. If it finds none within its budget, it does as `Panic` does.
    #[default]
    Local,
    /// Takes an `%error` alternative where one fits. Otherwise it drops text up to a token at which an enclosing rule
    /// can go on.
    Panic,
    /// The fewest token edits over the whole text. That can take cubic time, so it is for texts of up to 2,000 tokens.
    Minimal,
}

/// A tree for a text that may have errors, and those errors.
pub struct Recovered<'a, V = Node<'a>> {
    tree: Tree<'a, V>,
    errors: Vec<Error>,
    cost: usize,
}

impl<'a, V> Recovered<'a, V> {
    /// It holds all of the text. An inserted token is an empty leaf that [is missing](crate::Token::is_missing), and
    /// dropped text is in a node that [is an error](Node::is_error).
    pub fn tree(&self) -> &Tree<'a, V> {
        &self.tree
    }

    /// In the order of the text. There are none if [`parse`](crate::Parser::parse) would have given the tree.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// How many tokens were inserted, deleted or replaced.
    pub fn cost(&self) -> usize {
        self.cost
    }

    /// The same without typed views, which has the same type for every grammar.
    pub fn untyped(self) -> Recovered<'a> {
        Recovered { tree: self.tree.untyped(), errors: self.errors, cost: self.cost }
    }

    /// The tree and the errors.
    pub fn into_parts(self) -> (Tree<'a, V>, Vec<Error>) {
        (self.tree, self.errors)
    }
}

impl<V> Clone for Recovered<'_, V> {
    fn clone(&self) -> Self {
        Self { tree: self.tree.clone(), errors: self.errors.clone(), cost: self.cost }
    }
}

impl<V> fmt::Debug for Recovered<'_, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { tree, errors, cost } = self;
        out.debug_struct("Recovered").field("tree", tree).field("errors", errors).field("cost", cost).finish()
    }
}

/// A [`Recovered`] without its text and tables.
#[derive(Default)]
pub(crate) struct Mended {
    pub entries: Vec<Entry>,
    pub errors: Vec<Error>,
    pub cost: usize,
    /// The steps that mending took.
    pub steps: usize,
}

impl Mended {
    /// The result for a text that is a sentence.
    fn sound(entries: Vec<Entry>, findings: Findings) -> Self {
        Self { entries, errors: findings.ambiguity.into_iter().collect(), ..Self::default() }
    }

    pub fn with_text<'a, V>(self, text: &'a str, tables: &'a Tables) -> Recovered<'a, V> {
        let tree = Tree::new(text, tables, self.entries).mended(!self.errors.is_empty());
        Recovered { tree, errors: self.errors, cost: self.cost }
    }
}

pub(crate) fn recover(input: &Input<'_>, recovery: Recovery) -> Result<Mended, Error> {
    let mut findings = Findings::default();
    match input.attempt(Buffers::default(), Some(&mut findings))? {
        Attempt::Tree(entries) => Ok(Mended::sound(entries, findings)),
        Attempt::Stopped(mut taken) => {
            taken.truncate(before_tail(&taken, TAIL).len());
            recover_after(input, recovery, taken, None)
        }
    }
}

/// Recovers from a text that is known to be no sentence. `settled` is the start of the engine's tree.
pub(crate) fn recover_after(
    input: &Input<'_>,
    recovery: Recovery,
    mut settled: Vec<Entry>,
    after_repair: AfterRepair<'_>,
) -> Result<Mended, Error> {
    let rules = &input.program.tables.rules;
    if recovery == Recovery::Minimal {
        Mender::new(input, rules).check_length()?;
        // The cheapest edits can lie anywhere, so no part of the tree is settled.
        settled.clear();
    }
    // The rules without `%error` and `%report` go first, since only their edits make a sentence.
    let mut mender = Mender { settled, ..Mender::new(input, rules) };
    mender.run(recovery, after_repair)?;
    let mut strict = mender.tree(&[], &[])?.0;
    edits::add_to_errors(&mender, &mut strict.errors);
    sort_by_start(&mut strict.errors);
    drop(mender);
    lenient::improve(input, recovery, strict)
}
