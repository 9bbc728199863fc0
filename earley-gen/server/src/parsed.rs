//! A text with its parse.

use earley_runtime::{Error, Node, OwnedTree, Parser, Skipped};
use std::ops::Range;

pub struct Parsed<'g> {
    parser: Parser<'g>,
    tree: OwnedTree,
    errors: Vec<Error>,
}

impl<'g> Parsed<'g> {
    /// Fails only at a limit.
    pub fn new(parser: Parser<'g>, text: String) -> Result<Self, Error> {
        let (tree, errors) = parser.recover(&text)?.into_parts();
        Ok(Self { parser, tree: tree.into_owned(), errors })
    }

    /// Makes this the parse of `text`, by one edit. Fails only at a limit.
    pub fn follow(mut self, text: &str) -> Result<Self, Error> {
        let (span, replacement) = difference(self.text(), text);
        self.edit(span, replacement)?;
        Ok(self)
    }

    fn edit(&mut self, span: Range<usize>, replacement: &str) -> Result<(), Error> {
        let mut text = self.text().to_owned();
        text.replace_range(span, replacement);
        *self = Self::new(self.parser, text)?;
        Ok(())
    }

    fn text(&self) -> &str {
        self.tree.text()
    }

    pub fn node(&self) -> Node<'_> {
        self.tree.node()
    }

    pub fn skipped_at_end(&self) -> Skipped<'_> {
        self.tree.skipped_at_end()
    }

    pub fn errors(&self) -> &[Error] {
        &self.errors
    }
}

/// The least span of `old` to replace, and with what. An editor may send a whole text for one letter.
fn difference<'n>(old: &str, new: &'n str) -> (Range<usize>, &'n str) {
    let mut start = old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count();
    while !old.is_char_boundary(start) {
        start -= 1;
    }
    let from_the_end = old[start..].bytes().rev().zip(new[start..].bytes().rev());
    let mut kept = from_the_end.take_while(|(old, new)| old == new).count();
    while !old.is_char_boundary(old.len() - kept) {
        kept -= 1;
    }
    (start..old.len() - kept, &new[start..new.len() - kept])
}
