//! A set of nodes. The standard B-tree would lengthen every user's build.

use super::graph::NodeId;
use crate::base::pair_map::PairMap;

/// A node that has been removed cannot be inserted again.
#[derive(Default)]
pub(super) struct NodeSet(PairMap);

impl NodeSet {
    /// Tells whether it is new.
    pub fn insert(&mut self, node: NodeId) -> bool {
        self.0.add((node.0, 0))
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }

    pub fn remove(&mut self, node: NodeId) {
        self.0.add((node.0, 1));
    }

    pub fn contains(&self, node: NodeId) -> bool {
        self.0.get((node.0, 0)).is_some() && self.0.get((node.0, 1)).is_none()
    }
}
