//! Computes a value from a tree by generated code, from the leaves up.
//!
//! A tree lies in post-order, so one pass meets each node after its children. Their values wait on a stack for each rule.

use crate::base::ids::{NO_LABEL, TokenKind};
use crate::tree::view::View;
use crate::tree::{Child, Node, OwnedTree, Tree};
use alloc::vec::Vec;
use core::{fmt, ops::Range};

/// The view of a rule whose nodes the actions `A` can turn into values. Only generated code may implement it.
pub trait Run<'a, A> {
    /// What the actions make of this rule.
    type Value;
    /// What they fail with.
    type Error;

    #[doc(hidden)]
    fn __run(nodes: Nodes<'_, 'a>, actions: &mut A) -> Result<Self::Value, Self::Error>;
}

impl<'a, V> Tree<'a, V> {
    /// Calls an action for each node, children first and from left to right, and gives the value of the root.
    ///
    /// # Errors
    /// With the first error of an action.
    pub fn run<A>(&self, actions: &mut A) -> Result<V::Value, V::Error>
    where
        V: Run<'a, A>,
    {
        V::__run(Nodes::with_text(self.node(), self.text()), actions)
    }

    /// Like [`run`](Self::run), for one node and what is below it.
    ///
    /// # Errors
    /// With the first error of an action.
    ///
    /// # Panics
    /// If the node is of another text.
    pub fn run_at<'t, W, A>(&self, view: W, actions: &mut A) -> Result<W::Value, W::Error>
    where
        W: View<'t> + Run<'a, A>,
    {
        assert!(core::ptr::eq(&*view.node().flat.text, self.text()), "the node is of another text");
        W::__run(Nodes::with_text(view.node(), self.text()), actions)
    }
}

impl<V> OwnedTree<V> {
    /// As [`Tree::run`].
    ///
    /// # Errors
    /// With the first error of an action.
    pub fn run<'a, A>(&'a self, actions: &mut A) -> Result<V::Value, V::Error>
    where
        V: Run<'a, A>,
    {
        V::__run(Nodes::new(self.node()), actions)
    }
}

/// A token as an action gets it. It borrows from the text, not from the tree.
#[derive(Clone, Copy)]
pub struct Leaf<'a> {
    pub(crate) whole_text: &'a str,
    pub(crate) start: u32,
    pub(crate) end: u32,
    is_missing: bool,
}

impl<'a> Leaf<'a> {
    /// The text of the span.
    #[inline]
    pub fn text(self) -> &'a str {
        &self.whole_text[self.span()]
    }

    /// The token's bytes in the text.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether recovery inserted it. Its span is then empty.
    #[inline]
    pub fn is_missing(self) -> bool {
        self.is_missing
    }
}

impl fmt::Debug for Leaf<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.text(), out)
    }
}

/// The nodes of a subtree, children first, without the text that recovery dropped.
#[doc(hidden)]
pub struct Nodes<'t, 'a> {
    root: Node<'t>,
    text: &'a str,
    next: u32,
    /// The entries of each outermost `%error` node that is still to come, the nearest last.
    dropped: Vec<Range<u32>>,
    /// Where each empty node that is still to come sits, the nearest last. Only its ancestors can tell.
    empty_places: Option<Vec<(u32, u32)>>,
}

impl<'t> Nodes<'t, 't> {
    pub fn new(root: Node<'t>) -> Self {
        Self::with_text(root, &root.flat.text)
    }
}

impl<'t, 'a> Nodes<'t, 'a> {
    fn with_text(root: Node<'t>, text: &'a str) -> Self {
        let (mut dropped, mut index) = (Vec::new(), root.index);
        while root.flat.is_mended && index > root.first() {
            index -= 1;
            let node = Node::at(root.flat, index);
            if !node.entry().is_token() && node.is_error() {
                dropped.push(node.first()..index + 1);
                index = node.first();
            }
        }
        Self { root, text, next: root.first(), dropped, empty_places: None }
    }

    /// Calls `reduce` with each node and its alternative, up to its first error.
    #[inline]
    pub fn each<E>(mut self, mut reduce: impl FnMut(u32, Reduced<'t, 'a>) -> Result<(), E>) -> Result<(), E> {
        let flat = self.root.flat;
        loop {
            let dropped = self.dropped.pop();
            let end = dropped.as_ref().map_or(self.root.index + 1, |dropped| dropped.start);
            for (index, entry) in (self.next..).zip(&flat.entries[self.next as usize..end as usize]) {
                if !entry.is_token() {
                    let mut node = Node::at(flat, index);
                    if flat.entries[node.first() as usize].next_start() >= entry.end {
                        node.floor = self.place_of_empty(index);
                    }
                    reduce(entry.alternative().0, Reduced { node, text: self.text })?;
                }
            }
            let Some(dropped) = dropped else { return Ok(()) };
            self.next = dropped.end;
        }
    }

    #[cold]
    fn place_of_empty(&mut self, index: u32) -> u32 {
        let places = self.empty_places.get_or_insert_with(|| empty_places(self.root));
        while let Some((empty, place)) = places.pop() {
            if empty == index {
                return place;
            }
        }
        unreachable!("each empty node is listed")
    }
}

/// The index and the place of each empty node, from the last to the first.
fn empty_places(root: Node<'_>) -> Vec<(u32, u32)> {
    // The first entry and the start of each ancestor.
    let (mut places, mut open) = (Vec::new(), Vec::<(u32, u32)>::new());
    for index in (root.first()..=root.index).rev().filter(|&it| !root.flat.entries[it as usize].is_token()) {
        while open.pop_if(|(first, _)| *first > index).is_some() {}
        let node = Node { index, floor: open.last().map_or(root.floor, |&(_, start)| start), ..root };
        let span = node.span();
        places.extend(span.is_empty().then_some((index, span.start as u32)));
        open.push((node.first(), span.start as u32));
    }
    places
}

/// A node whose children have their values.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Reduced<'t, 'a> {
    node: Node<'t>,
    text: &'a str,
}

#[doc(hidden)]
pub const UNLABELLED: u32 = NO_LABEL.0;

/// What a child is: its label, and its rule or its token.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Found<'a> {
    Node(u32, u32),
    Token(u32, TokenKind, Leaf<'a>),
}

impl<'a> Reduced<'_, 'a> {
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.node.span()
    }

    #[inline]
    pub fn children_backwards(self) -> impl Iterator<Item = Found<'a>> {
        self.node.children_backwards().map(move |child| {
            let entry = child.entry();
            match child {
                Child::Node(node) => {
                    Found::Node(entry.label().0, node.flat.tables.names.rule_of(entry.alternative()).0)
                }
                Child::Token(token) => {
                    let (start, end, is_missing) = (entry.lexeme().start, entry.end, entry.is_missing());
                    Found::Token(entry.label().0, token.kind(), Leaf { whole_text: self.text, start, end, is_missing })
                }
            }
        })
    }

    /// The values of the children with this label, which are the last on the `stack` of their rule.
    #[inline]
    pub fn labelled<T>(self, label: u32, stack: &mut Vec<T>) -> Vec<T> {
        let count = self.node.children_backwards().filter(|child| child.entry().label().0 == label).count();
        stack.split_off(stack.len() - count)
    }

    /// The same for the children of a rule that have no label.
    #[inline]
    pub fn unlabelled<T>(self, rule: u32, stack: &mut Vec<T>) -> Vec<T> {
        let is_wanted = |found: &Found<'_>| matches!(*found, Found::Node(UNLABELLED, it) if it == rule);
        stack.split_off(stack.len() - self.children_backwards().filter(is_wanted).count())
    }

    /// Each child with the one after it, less the text that recovery dropped.
    pub fn neighbours_backwards(self) -> impl Iterator<Item = (Found<'a>, Option<Found<'a>>)> {
        let names = &self.node.flat.tables.names;
        let dropped = names.rule_of(names.error_alternative()).0;
        let kept = self.children_backwards().filter(move |child| !matches!(*child, Found::Node(_, rule) if rule == dropped));
        kept.scan(None, |next, child| Some((child, next.replace(child))))
    }

    /// What `entry` makes of those, in order.
    pub fn listed<T>(self, entry: impl FnMut((Found<'a>, Option<Found<'a>>)) -> Option<T>) -> Vec<T> {
        in_order(self.neighbours_backwards().filter_map(entry).collect())
    }
}

/// The value of a child that the grammar always has.
#[doc(hidden)]
#[inline]
pub fn certain<T>(value: Option<T>) -> T {
    value.expect("the grammar always has this child")
}

/// The values of children that were gathered from the last to the first.
#[doc(hidden)]
#[inline]
pub fn in_order<T>(mut values: Vec<T>) -> Vec<T> {
    values.reverse();
    values
}

/// The values of children that the grammar always has so many of.
#[doc(hidden)]
#[inline]
pub fn exactly<T, const COUNT: usize>(values: Vec<T>) -> [T; COUNT] {
    certain(values.try_into().ok())
}
