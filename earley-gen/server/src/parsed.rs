//! A text with its parse.

use earley_runtime::{Document, Error, Node, Parser, Skipped};
use std::ops::Range;

pub struct Parsed<'g>(Document<'g>);

impl<'g> Parsed<'g> {
    /// Fails only at a limit.
    pub fn new(parser: Parser<'g>, text: String) -> Result<Self, Error> {
        parser.document(text).map(Self)
    }

    /// Makes this the parse of `text`, by one edit. Fails only at a limit.
    pub fn follow(mut self, text: &str) -> Result<Self, Error> {
        let (span, replacement) = difference(self.0.text(), text);
        self.0.edit(span, replacement).map(|()| self)
    }

    pub fn node(&self) -> Node<'_> {
        self.0.tree().node()
    }

    pub fn skipped_at_end(&self) -> Skipped<'_> {
        self.0.tree().skipped_at_end()
    }

    pub fn errors(&self) -> &[Error] {
        self.0.errors()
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
