//! The handle of a node.

use super::{Child, Children, Cursor, Entry, Event, Flat, Token, Walk, subtrees};
use alloc::vec::{Drain, Vec};
use core::ops::Range;

/// One use of a rule. Every typed view dereferences to its node.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(crate) flat: &'t Flat<'t>,
    pub(crate) index: u32,
    /// The byte at which the parent starts. It keeps the span of an empty node inside its parent's.
    pub(crate) floor: u32,
}

impl<'t> Node<'t> {
    /// The node at `index`, as the root of its subtree.
    pub(crate) fn at(flat: &'t Flat<'t>, index: u32) -> Self {
        Self { flat, index, floor: 0 }
    }

    #[inline]
    pub(crate) fn entry(self) -> Entry {
        self.flat.entries[self.index as usize]
    }

    /// The index of the subtree's first entry.
    #[inline]
    pub(crate) fn first(self) -> u32 {
        self.index - self.entry().descendants()
    }

    /// The name of the rule.
    pub fn rule(self) -> &'t str {
        let names = &self.flat.tables.names;
        names.rules.at(names.rule_of(self.entry().alternative()))
    }

    /// The name that `->` gives the alternative.
    pub fn alternative(self) -> Option<&'t str> {
        self.flat.tables.names.alternative(self.entry().alternative())
    }

    /// Whether it is a node named `%error`, which holds text that recovery dropped.
    pub fn is_error(self) -> bool {
        self.entry().alternative() == self.flat.tables.names.error_alternative()
    }

    /// Whether recovery dropped or inserted anything in it. This reads the whole subtree.
    pub fn has_errors(self) -> bool {
        let error = self.flat.tables.names.error_alternative();
        let is_mended =
            |entry: &Entry| entry.is_missing() || !entry.is_token() && entry.alternative() == error;
        self.flat.entries[self.first() as usize..=self.index as usize].iter().any(is_mended)
    }

    /// The label that the parent gives this node.
    pub fn label(self) -> Option<&'t str> {
        self.flat.tables.names.label(self.entry().label())
    }

    /// The bytes from the first token to the last, without the skipped text around them.
    #[inline]
    pub fn span(self) -> Range<usize> {
        let start = self.flat.placed(self.first()).next_start();
        let end = self.flat.placed(self.index).end;
        if start < end {
            return start as usize..end as usize;
        }
        let position = end.max(self.floor) as usize;
        position..position
    }

    /// The text of the span.
    #[inline]
    pub fn text(self) -> &'t str {
        &self.flat.text[self.span()]
    }

    /// The nodes and tokens directly below, in order.
    pub fn children(self) -> Children<'t> {
        Children::matching(self, |_| true)
    }

    /// Every token below, in order.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Token<'t>> + Clone {
        self.flat.tokens_among(self.first()..self.index)
    }

    /// A cursor that stands on this node, and never leaves its subtree.
    pub fn cursor(self) -> Cursor<'t> {
        Cursor::new(self)
    }

    /// Enters this node, visits all below it in order, and leaves it.
    pub fn walk(self) -> Walk<'t> {
        Walk::new(self)
    }

    /// Computes a value from the leaves up, without recursion.
    ///
    /// `combine` is called once for each token and node, with the values of its children.
    pub fn fold<T>(self, mut combine: impl FnMut(Child<'t>, Drain<'_, T>) -> T) -> T {
        let (mut values, mut marks) = (Vec::new(), Vec::new());
        for event in self.walk() {
            let (child, mark) = match event {
                Event::Enter(_) => {
                    marks.push(values.len());
                    continue;
                }
                Event::Token(token) => (Child::Token(token), values.len()),
                Event::Leave(node) => (Child::Node(node), marks.pop().expect("it was entered")),
            };
            let value = combine(child, values.drain(mark..));
            values.push(value);
        }
        values.pop().expect("the walk ends by leaving this node")
    }

    /// The children from last to first, which is the order that post-order gives for free.
    #[inline]
    pub(crate) fn children_backwards(self) -> impl Iterator<Item = Child<'t>> {
        let (roots, floor) =
            (subtrees(&self.flat.entries, self.first() as usize..self.index as usize), self.span().start);
        roots.map(move |index| Child::new(self.flat, index as u32, floor as u32))
    }
}

/// Two handles are equal if they point to the same node of the same tree.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.flat, other.flat) && self.index == other.index
    }
}

impl Eq for Node<'_> {}

impl core::hash::Hash for Node<'_> {
    fn hash<H: core::hash::Hasher>(&self, hasher: &mut H) {
        self.index.hash(hasher);
    }
}
