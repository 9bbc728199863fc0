//! The children of a node.

use super::{Entry, Flat, Node, Token};
use alloc::vec::Vec;
use core::ops::Range;

/// A node or a token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Child<'t> {
    /// A use of a rule.
    Node(Node<'t>),
    /// A leaf.
    Token(Token<'t>),
}

impl<'t> Child<'t> {
    #[inline]
    pub(super) fn new(flat: &'t Flat<'t>, index: u32, floor: u32) -> Self {
        if flat.entries[index as usize].is_token() {
            Self::Token(Token { flat, index })
        } else {
            Self::Node(Node { flat, index, floor })
        }
    }

    /// The tree, and the index of the child's entry in it.
    #[inline]
    fn handle(self) -> (&'t Flat<'t>, u32) {
        let (Self::Node(Node { flat, index, .. }) | Self::Token(Token { flat, index })) = self;
        (flat, index)
    }

    #[inline]
    pub(crate) fn entry(self) -> Entry {
        let (flat, index) = self.handle();
        flat.entries[index as usize]
    }

    /// The node, if it is one.
    #[inline]
    pub fn as_node(self) -> Option<Node<'t>> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    /// The token, if it is one.
    #[inline]
    pub fn as_token(self) -> Option<Token<'t>> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    /// The label that the parent gives this child.
    pub fn label(self) -> Option<&'t str> {
        self.handle().0.tables.names.label(self.entry().label())
    }

    /// The child's bytes in the text.
    pub fn span(self) -> Range<usize> {
        match self {
            Self::Node(node) => node.span(),
            Self::Token(token) => token.span(),
        }
    }

    /// The text of the span.
    pub fn text(self) -> &'t str {
        &self.handle().0.text[self.span()]
    }
}

/// How many children are listed without an allocation.
const INLINE: usize = 8;

/// The children of a node, in order.
#[derive(Clone)]
pub struct Children<'t> {
    flat: &'t Flat<'t>,
    floor: u32,
    /// The indexes of the last children, from the last backwards. Those of any further children are in `earlier`.
    last: [u32; INLINE],
    earlier: Vec<u32>,
    remaining: Range<usize>,
}

impl<'t> Children<'t> {
    pub(crate) fn matching(parent: Node<'t>, keep: impl Fn(Child<'t>) -> bool) -> Self {
        let (mut last, mut earlier, mut count) = ([0; INLINE], Vec::new(), 0);
        for child in parent.children_backwards().filter(|&child| keep(child)) {
            let (_, index) = child.handle();
            match last.get_mut(count) {
                Some(slot) => *slot = index,
                None => earlier.push(index),
            }
            count += 1;
        }
        Self { flat: parent.flat, floor: parent.span().start as u32, last, earlier, remaining: 0..count }
    }

    #[inline]
    fn counted_from_last(&self, count: usize) -> Child<'t> {
        let index = self.last.get(count).unwrap_or_else(|| &self.earlier[count - INLINE]);
        Child::new(self.flat, *index, self.floor)
    }
}

impl<'t> Iterator for Children<'t> {
    type Item = Child<'t>;

    #[inline]
    fn next(&mut self) -> Option<Child<'t>> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<Child<'t>> {
        self.remaining.nth_back(skipped).map(|count| self.counted_from_last(count))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl DoubleEndedIterator for Children<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.remaining.next().map(|count| self.counted_from_last(count))
    }
}

impl ExactSizeIterator for Children<'_> {}
impl core::iter::FusedIterator for Children<'_> {}
