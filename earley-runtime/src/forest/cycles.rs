//! Keeps a pick out of cycles: finds the nodes whose every reading leads back to a node that is still open.

use super::graph::{Graph, Link, NodeId};
use crate::base::pair_map::PairMap;
use crate::tables::RuleTables;
use alloc::{vec, vec::Vec};

/// The nodes that a pick must not enter.
#[derive(Default)]
pub(super) struct DeadEnds(PairMap);

impl DeadEnds {
    pub fn set(&mut self, node: NodeId, is_dead: bool) {
        self.0.set((0, node.0), is_dead.into());
    }

    fn contains(&self, node: NodeId) -> bool {
        self.0.get((0, node.0)) == Some(1)
    }

    /// Whether `link` needs one of them.
    pub fn block(&self, link: Link) -> bool {
        self.0.len() > 0 && (self.contains(link.left.node()) || self.contains(link.right.node()))
    }
}

impl Graph {
    /// Whether `node` has a reading that enters no cycle through its ancestors.
    pub(super) fn has_way_out(&self, rules: &RuleTables, node: NodeId, ancestors: &[NodeId]) -> bool {
        self.leads_past(node, &self.dead_ends(rules, node, ancestors))
    }

    /// Whether every reading of `node` has its rule again over the same span.
    pub(super) fn must_repeat(&self, rules: &RuleTables, node: NodeId) -> bool {
        !self.leads_past(node, &self.repeating(rules, node, &[node]))
    }

    /// The last of `ancestors` that have the span of `node`, the nearest first.
    pub(super) fn with_span_of(&self, node: NodeId, ancestors: &[NodeId]) -> Vec<NodeId> {
        let last_other = ancestors.iter().rposition(|&ancestor| !self.have_same_span(ancestor, node));
        let mut found = ancestors[last_other.map_or(0, |index| index + 1)..].to_vec();
        found.reverse();
        found
    }

    /// The nodes below `node` that have no reading without its rule, or an ancestor's, over the same span.
    pub(super) fn dead_ends(&self, rules: &RuleTables, node: NodeId, ancestors: &[NodeId]) -> DeadEnds {
        if !self.has_cycle && !self.has_variants {
            return DeadEnds::default();
        }
        let mut open = self.with_span_of(node, ancestors);
        open.push(node);
        let dead = self.repeating(rules, node, &open);
        // With precedence, every reading of a span may pass through its own rule again, as another variant.
        if self.leads_past(node, &dead) { dead } else { self.needing(node, &|part| open.contains(&part)) }
    }

    fn leads_past(&self, node: NodeId, dead_ends: &DeadEnds) -> bool {
        self.links_of(node).any(|(_, link)| !dead_ends.block(link))
    }

    /// The nodes below `node`, over its span, that have no reading without the rule of an `open` node.
    fn repeating(&self, rules: &RuleTables, node: NodeId, open: &[NodeId]) -> DeadEnds {
        let written = |node| self.written_rule(rules, node);
        self.needing(node, &|part| open.iter().any(|&other| written(other) == written(part)))
    }

    /// The nodes below `node`, over its span, that have no reading without a barred node.
    fn needing(&self, node: NodeId, is_barred: &dyn Fn(NodeId) -> bool) -> DeadEnds {
        let (mut dead, mut pending, mut undecided) = (DeadEnds::default(), vec![node], Vec::new());
        while let Some(parent) = pending.pop() {
            for part in self.parts_of(parent) {
                if self.have_same_span(part, node) && !self.is_token(part) && !dead.contains(part) {
                    dead.set(part, true);
                    if !is_barred(part) {
                        pending.push(part);
                        undecided.push(part);
                    }
                }
            }
        }
        let mut has_changed = true;
        while core::mem::take(&mut has_changed) {
            for &node in undecided.iter().rev() {
                if dead.contains(node) && self.leads_past(node, &dead) {
                    dead.set(node, false);
                    has_changed = true;
                }
            }
        }
        dead
    }
}
