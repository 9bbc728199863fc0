//! Computes a value from a tree by generated code, from the leaves up.
//!
//! A tree lies in post-order, so one pass meets each node after its children. Their values wait on a stack for each rule.

use crate::base::ids::{NO_LABEL, NONE, TokenKind};
use crate::tables::Tables;
use crate::tree::view::View;
use crate::tree::{Entry, Node, OwnedTree, Tree, subtrees};
use alloc::vec::Vec;
use core::{fmt, mem::ManuallyDrop, ops::Range};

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

    /// As [`Tree::run_at`].
    ///
    /// # Errors
    /// With the first error of an action.
    pub fn run_at<'a, W, A>(&'a self, view: W, actions: &mut A) -> Result<W::Value, W::Error>
    where
        W: View<'a> + Run<'a, A>,
    {
        W::__run(Nodes::new(view.node()), actions)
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
    pub fn each<E>(mut self, mut reduce: impl FnMut(u32, Reduced<'_, 'a>) -> Result<(), E>) -> Result<(), E> {
        let (flat, text) = (self.root.flat, self.text);
        let (first, tables, is_mended) = (self.root.first(), &*flat.tables, flat.is_mended);
        let entries = &*flat.all_placed(first..self.root.index + 1);
        loop {
            let dropped = self.dropped.pop();
            let end = dropped.as_ref().map_or(self.root.index + 1, |dropped| dropped.start) - first;
            for (index, &entry) in
                entries[..end as usize].iter().enumerate().skip((self.next - first) as usize)
            {
                if entry.is_token() {
                    continue;
                }
                let below = &entries[index - entry.descendants() as usize..index];
                let mut span = [below.first().map_or(entry.end, |it| it.next_start()), entry.end];
                if span[0] >= span[1] {
                    span = [self.place_of_empty(first + index as u32); 2];
                }
                reduce(entry.alternative().0, Reduced { below, span, tables, text, is_mended })?;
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
    below: &'t [Entry],
    span: [u32; 2],
    tables: &'t Tables,
    is_mended: bool,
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
        self.span[0] as usize..self.span[1] as usize
    }

    #[inline(always)]
    fn entries_backwards(self) -> impl Iterator<Item = Entry> {
        subtrees(self.below, 0..self.below.len()).map(move |index| self.below[index])
    }

    #[inline(always)]
    fn leaf(self, entry: Entry) -> Leaf<'a> {
        Leaf {
            whole_text: self.text,
            start: entry.lexeme().start,
            end: entry.end,
            is_missing: entry.is_missing(),
        }
    }

    /// The token that has so many others before it, and no node.
    #[inline(always)]
    pub fn leading(self, index: usize) -> Leaf<'a> {
        self.leaf(if self.is_mended { self.among_dropped(index) } else { self.below[index] })
    }

    #[cold]
    fn among_dropped(self, index: usize) -> Entry {
        certain(
            self.entries_backwards()
                .filter(|entry| entry.is_token())
                .collect::<Vec<_>>()
                .into_iter()
                .nth_back(index),
        )
    }

    /// Nothing here can panic, so what the caller does not look at costs nothing.
    #[inline(always)]
    pub fn children_backwards(self) -> impl Iterator<Item = Found<'a>> {
        self.entries_backwards().map(move |entry| {
            if entry.is_token() {
                return Found::Token(
                    entry.label().0,
                    self.tables.rules.base(entry.token()),
                    self.leaf(entry),
                );
            }
            let rule = self.tables.names.alternative_rule.get(entry.alternative().0 as usize);
            Found::Node(entry.label().0, rule.copied().unwrap_or(NONE))
        })
    }

    /// The values of the children with this label, which are the last on the `stack` of their rule.
    #[inline(always)]
    pub fn labelled<T>(self, label: u32, stack: &mut Vec<T>) -> Vec<T> {
        let (mut count, mut rest) = (0, self.below);
        // With a branch for tokens, the next entry can be read before this one is.
        while let [before @ .., last] = rest {
            rest = before;
            if !last.is_token() {
                count += usize::from(last.label().0 == label);
                rest = &before[..before.len() - last.descendants() as usize];
            }
        }
        split_off(stack, count)
    }

    /// The same for the children of a rule that have no label.
    #[inline]
    pub fn unlabelled<T>(self, rule: u32, stack: &mut Vec<T>) -> Vec<T> {
        let is_wanted = |found: &Found<'_>| matches!(*found, Found::Node(UNLABELLED, it) if it == rule);
        split_off(stack, self.children_backwards().filter(is_wanted).count())
    }

    /// Each child with the one after it, less the text that recovery dropped.
    pub fn neighbours_backwards(self) -> impl Iterator<Item = (Found<'a>, Option<Found<'a>>)> {
        let names = &self.tables.names;
        let dropped = names.rule_of(names.error_alternative()).0;
        let kept = self
            .children_backwards()
            .filter(move |child| !matches!(*child, Found::Node(_, rule) if rule == dropped));
        kept.scan(None, |next, child| Some((child, next.replace(child))))
    }

    /// What `entry` makes of those, in order.
    pub fn listed<T>(self, entry: impl FnMut((Found<'a>, Option<Found<'a>>)) -> Option<T>) -> Vec<T> {
        in_order(self.neighbours_backwards().filter_map(entry).collect())
    }
}

#[inline(always)]
fn split_off<T>(stack: &mut Vec<T>, count: usize) -> Vec<T> {
    if count == 0 { Vec::new() } else { stack.split_off(stack.len() - count) }
}

/// As `Vec::push`, which first lays the value down in memory, to drop it if growing fails. Reading it back in other pieces
/// than it was written in stalls the processor, for about as long as all else takes for a node.
#[doc(hidden)]
#[inline(always)]
pub fn push<T>(stack: &mut Vec<T>, value: T) {
    let value = ManuallyDrop::new(value);
    if stack.len() == stack.capacity() {
        stack.reserve(1);
    }
    assert!(stack.len() < stack.capacity());
    stack.push(ManuallyDrop::into_inner(value));
}

/// The value of a child that the grammar always has.
#[doc(hidden)]
#[inline(always)]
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
