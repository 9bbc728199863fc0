//! Parse trees, and handles into them. Nothing here recurses, so a tree may be of any depth.

mod children;
mod cursor;
mod display;
mod entry;
mod node;
mod skipped;
mod token;
pub(crate) mod view;
mod walk;

use crate::lexer::text_start;
use crate::tables::Tables;
use crate::tree::view::View;
use alloc::vec::Vec;
use core::marker::PhantomData;

pub use children::{Child, Children};
pub use cursor::Cursor;
pub use display::{OneLineStep, write_one_line};
pub(crate) use entry::{Builder, Entry, NodeTag, subtrees};
pub use entry::{MAX_KINDS, MAX_LABELS};
pub use node::Node;
pub use skipped::Skipped;
pub use token::Token;
pub use walk::{Event, Walk};

/// One reading of a text: a node for each use of a rule, and a leaf for each token.
///
/// `V` is the typed view of the root. `Display` gives the one-line form, `(rule child …)`.
pub struct Tree<'a, V = Node<'a>> {
    flat: Flat<'a>,
    root: PhantomData<fn() -> V>,
}

/// The memory of a tree, for [`Parser::parse_with`](crate::Parser::parse_with) to build another in.
#[derive(Debug, Default)]
pub struct Buffers(pub(crate) Vec<Entry>);

/// What every handle points to.
#[derive(Clone)]
pub(crate) struct Flat<'a> {
    pub text: &'a str,
    pub tables: &'a Tables,
    pub entries: Vec<Entry>,
}

impl<'a, V> Tree<'a, V> {
    pub(crate) fn new(text: &'a str, tables: &'a Tables, mut entries: Vec<Entry>) -> Self {
        // Empty nodes stand after a byte-order mark, unless that is a part of the first token.
        if tables.lexer.text_start(text) < text_start(text) {
            entries.iter_mut().take_while(|entry| !entry.is_token()).for_each(|entry| entry.end = 0);
        }
        Self { flat: Flat { text, tables, entries }, root: PhantomData }
    }

    /// The root, through the typed view of its rule.
    pub fn root(&self) -> V::At<'_>
    where
        V: View<'a>,
    {
        View::__from_node(self.node())
    }

    /// The root, untyped.
    pub fn node(&self) -> Node<'_> {
        Node { flat: &self.flat, index: self.flat.entries.len() as u32 - 1, floor: 0 }
    }

    /// The same tree without typed views, which has the same type for every grammar.
    pub fn untyped(self) -> Tree<'a> {
        Tree { flat: self.flat, root: PhantomData }
    }

    /// The whole text that was parsed.
    pub fn text(&self) -> &'a str {
        self.flat.text
    }

    /// Gives up the tree, and keeps its memory.
    pub fn into_buffers(self) -> Buffers {
        Buffers(self.flat.entries)
    }

    /// The skipped text after the last token.
    pub fn skipped_at_end(&self) -> Skipped<'_> {
        Skipped::before(&self.flat, self.flat.entries.len(), self.flat.text.len())
    }
}

impl<V> Clone for Tree<'_, V> {
    fn clone(&self) -> Self {
        Self { flat: self.flat.clone(), root: PhantomData }
    }
}

/// Trees are equal if one parser gave them, for equal texts, as the same reading.
impl<V> PartialEq for Tree<'_, V> {
    fn eq(&self, other: &Self) -> bool {
        let (left, right) = (&self.flat, &other.flat);
        core::ptr::eq(left.tables, right.tables) && left.text == right.text && left.entries == right.entries
    }
}

impl<V> Eq for Tree<'_, V> {}
