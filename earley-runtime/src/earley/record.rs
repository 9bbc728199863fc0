//! What the recogniser keeps of how its items came about: a forest, their costs, or nothing.

use super::frontier::{Item, Seed};
use crate::base::ids::RuleId;
use crate::forest::{Graph, Link, NodeId, Shortcut};
use alloc::vec::Vec;
use core::ops::Range;

/// By default a record keeps nothing.
pub(crate) trait Record {
    /// Whether an item costs so much that it pays to find out first if anything can use it.
    const IS_COSTLY: bool = false;

    /// Makes the node for a new item.
    fn add_prefix(&mut self, _span: Range<u32>) -> NodeId {
        NodeId(0)
    }

    /// Makes the node for a rule that has been completed.
    fn add_rule(&mut self, _rule: RuleId, _span: Range<u32>) -> NodeId {
        NodeId(0)
    }

    fn add_link(&mut self, _node: NodeId, _link: Link) {}

    /// Shortcuts are numbered in the order in which they are added.
    fn add_shortcut(&mut self, _shortcut: Shortcut) {}

    /// Tells whether the record takes the item over, to drop it or to hand it back in an order of its own.
    #[inline]
    fn defer(&mut self, _item: Seed) -> bool {
        false
    }

    /// Hands back a deferred item, once the recogniser has nothing else to do.
    #[inline]
    fn next_deferred(&mut self) -> Option<Item> {
        None
    }
}

/// Keeps nothing.
impl Record for () {}

/// Keeps a forest.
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
