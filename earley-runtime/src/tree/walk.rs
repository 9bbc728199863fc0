//! Visits a subtree as a stream of events.

use super::{Child, Node, Token};
use alloc::{vec, vec::Vec};

/// A step of a [`Walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'t> {
    /// Comes before the node's children.
    Enter(Node<'t>),
    /// A leaf.
    Token(Token<'t>),
    /// Comes after the node's children.
    Leave(Node<'t>),
}

/// Visits a subtree in the order of the text, with a stack on the heap.
#[derive(Clone, Debug)]
pub struct Walk<'t> {
    /// The next event is the last.
    pending: Vec<Event<'t>>,
    /// The node just entered, whose children are not yet pending.
    entered: Option<Node<'t>>,
}

impl<'t> Walk<'t> {
    pub(super) fn new(root: Node<'t>) -> Self {
        Self { pending: vec![Event::Enter(root)], entered: None }
    }

    /// After [`Event::Enter`], goes straight to that node's [`Event::Leave`].
    pub fn skip_children(&mut self) {
        self.entered = None;
    }
}

impl<'t> Iterator for Walk<'t> {
    type Item = Event<'t>;

    fn next(&mut self) -> Option<Event<'t>> {
        if let Some(node) = self.entered.take() {
            self.pending.extend(node.children_backwards().map(|child| match child {
                Child::Node(node) => Event::Enter(node),
                Child::Token(token) => Event::Token(token),
            }));
        }
        let event = self.pending.pop()?;
        if let Event::Enter(node) = event {
            self.pending.push(Event::Leave(node));
            self.entered = Some(node);
        }
        Some(event)
    }
}

impl core::iter::FusedIterator for Walk<'_> {}
