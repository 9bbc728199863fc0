//! What users see of a forest's nodes.

use super::Shared;
use super::graph::{Link, NodeId};
use crate::base::ids::{AlternativeId, LabelId, TokenKind};
use crate::tables::rule_flags;
use alloc::vec::Vec;
use core::{fmt, ops::Range};

/// A rule over one span of the text, shared by all the readings that have it.
///
/// Unlike a tree, a forest keeps the nodes of inlined rules, since readings can differ in them.
#[derive(Clone, Copy)]
pub struct Node<'f> {
    pub(super) forest: &'f Shared<'f>,
    pub(super) id: NodeId,
}

impl<'f> Node<'f> {
    /// The name of the rule.
    pub fn rule(self) -> &'f str {
        let names = &self.forest.tables.names;
        names.rules.at(names.rule_of(self.forest.any_alternative(self.id)))
    }

    /// Whether trees give this node's children to its parent.
    pub fn is_inlined(self) -> bool {
        self.forest.tables.names.is(self.forest.any_alternative(self.id), rule_flags::INLINED)
    }

    /// The bytes from the first token to the last. An empty node follows the token before it.
    pub fn span(self) -> Range<usize> {
        self.forest.span(self.id)
    }

    /// The text of the span.
    pub fn text(self) -> &'f str {
        &self.forest.text[self.span()]
    }

    /// Whether it has more than one choice.
    pub fn is_ambiguous(self) -> bool {
        self.forest.is_ambiguous(self.id)
    }

    /// Each way to cut the span into children, lazily. A repeated empty rule makes them endless.
    pub fn choices(self) -> impl Iterator<Item = Choice<'f>> {
        self.forest.families(self.id).map(move |family| {
            let children = family.children.iter().rev().map(|&link| Child::new(self.forest, link)).collect();
            Choice { reading: Reading { node: self, alternative: family.alternative }, children }
        })
    }
}

/// Two handles are equal if they point to the same node of the same forest.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.forest, other.forest) && self.id == other.id
    }
}

impl Eq for Node<'_> {}

impl core::hash::Hash for Node<'_> {
    fn hash<H: core::hash::Hasher>(&self, hasher: &mut H) {
        self.id.hash(hasher);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} at {:?}", self.rule(), self.span())
    }
}

/// A node, read by one of its rule's alternatives.
#[derive(Clone, Copy, Debug)]
pub struct Reading<'f> {
    pub(super) node: Node<'f>,
    pub(super) alternative: AlternativeId,
}

impl<'f> Reading<'f> {
    /// The node.
    pub fn node(self) -> Node<'f> {
        self.node
    }

    /// The name that `->` gives the alternative.
    pub fn alternative(self) -> Option<&'f str> {
        self.node.forest.tables.names.alternative(self.alternative)
    }

    /// The alternative's index in its rule, from zero.
    pub fn alternative_index(self) -> usize {
        self.node.forest.tables.names.alternative_index.at(self.alternative) as usize
    }
}

/// One way to make a node: an alternative, and its children.
#[derive(Clone, Debug)]
pub struct Choice<'f> {
    reading: Reading<'f>,
    children: Vec<Child<'f>>,
}

impl<'f> Choice<'f> {
    /// The node and the alternative.
    pub fn reading(&self) -> Reading<'f> {
        self.reading
    }

    /// The children, in order.
    pub fn children(&self) -> &[Child<'f>] {
        &self.children
    }
}

/// A node or a token, as one [`Choice`] holds it.
#[derive(Clone, Copy)]
pub struct Child<'f> {
    forest: &'f Shared<'f>,
    id: NodeId,
    label: LabelId,
}

impl<'f> Child<'f> {
    pub(super) fn new(forest: &'f Shared<'f>, link: Link) -> Self {
        Self { forest, id: link.right.node(), label: forest.label(link) }
    }

    /// The node, unless this is a token.
    pub fn as_node(self) -> Option<Node<'f>> {
        self.forest.is_rule(self.id).then_some(Node { forest: self.forest, id: self.id })
    }

    /// Which token it is, unless it is a node.
    pub fn kind(self) -> Option<TokenKind> {
        self.forest.token(self.id)
    }

    /// The rule's name, or the token as the grammar spells it.
    pub fn name(self) -> &'f str {
        match self.kind() {
            Some(token) => self.forest.tables.names.tokens.at(token),
            None => Node { forest: self.forest, id: self.id }.rule(),
        }
    }

    /// The label that the parent gives it.
    pub fn label(self) -> Option<&'f str> {
        self.forest.tables.names.label(self.label)
    }

    /// Its bytes in the text.
    pub fn span(self) -> Range<usize> {
        self.forest.span(self.id)
    }

    /// The text of the span.
    pub fn text(self) -> &'f str {
        &self.forest.text[self.span()]
    }
}

impl fmt::Debug for Child<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} at {:?}", self.name(), self.span())
    }
}
