//! What is kept of the ways in which items came about: a forest, or nothing.

use crate::base::ids::RuleId;
use crate::forest::{Graph, Link, NodeId, Shortcut};
use alloc::vec::Vec;
use core::ops::Range;

pub(crate) trait Record {
    /// Whether an item costs so much that it pays to find out first if anything can use it.
    const IS_COSTLY: bool;

    /// The node for a new item.
    fn add_prefix(&mut self, span: Range<u32>) -> NodeId;

    /// The node for a rule that has ended.
    fn add_rule(&mut self, rule: RuleId, span: Range<u32>) -> NodeId;

    fn add_link(&mut self, node: NodeId, link: Link);

    /// Shortcuts are numbered in the order in which they are added.
    fn add_shortcut(&mut self, shortcut: Shortcut);
}

#[derive(Default)]
pub(crate) struct Derivations {
    pub graph: Graph,
    pub shortcuts: Vec<Shortcut>,
}

impl Record for Derivations {
    const IS_COSTLY: bool = true;

    #[inline]
    fn add_prefix(&mut self, span: Range<u32>) -> NodeId {
        self.graph.add_prefix(span)
    }

    #[inline]
    fn add_rule(&mut self, rule: RuleId, span: Range<u32>) -> NodeId {
        self.graph.add_rule(rule, span)
    }

    #[inline]
    fn add_link(&mut self, node: NodeId, link: Link) {
        self.graph.add_link(node, link);
    }

    #[inline]
    fn add_shortcut(&mut self, shortcut: Shortcut) {
        self.shortcuts.push(shortcut);
    }
}

#[derive(Default)]
pub(crate) struct Unrecorded;

impl Record for Unrecorded {
    const IS_COSTLY: bool = false;

    fn add_prefix(&mut self, _: Range<u32>) -> NodeId {
        NodeId(0)
    }

    fn add_rule(&mut self, _: RuleId, _: Range<u32>) -> NodeId {
        NodeId(0)
    }

    fn add_link(&mut self, _: NodeId, _: Link) {}

    fn add_shortcut(&mut self, _: Shortcut) {}
}
