//! A set of nodes, and sorting. Every user compiles this crate, and the standard B-trees and sorts would be
//! compiled anew for each type that they hold.

use super::graph::NodeId;
use crate::pair_map::PairMap;
use alloc::vec::Vec;

/// A node that has been removed cannot be inserted again.
#[derive(Default)]
pub(super) struct NodeSet(PairMap);

impl NodeSet {
    /// Tells whether it is new.
    pub fn insert(&mut self, node: NodeId) -> bool {
        self.0.add((node.0, 0))
    }

    pub fn remove(&mut self, node: NodeId) {
        self.0.add((node.0, 1));
    }

    pub fn contains(&self, node: NodeId) -> bool {
        self.0.get((node.0, 0)).is_some() && self.0.get((node.0, 1)).is_none()
    }
}

/// A stable sort.
pub(crate) fn sort_by_key<T: Copy>(items: &mut [T], key: impl Fn(&T) -> u64) {
    let mut keys = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        keys.push((key(item), index));
    }
    keys.sort_unstable();
    let unsorted = items.to_vec();
    for (place, &(_, index)) in keys.iter().enumerate() {
        items[place] = unsorted[index];
    }
}
