//! Garbage collection: drops what only dead forks held, so that long-lived forks hold little more than their trees.

use super::children::{ChildId, Kind, NO_CHILD};
use super::graph::{Graph, Link, Node, NodeId};
use crate::base::ids::{Id, NONE};
use alloc::{vec, vec::Vec};

/// With fewer children than this, a collection does not pay.
const LEAST_CHILDREN: usize = 1 << 14;

impl Graph {
    /// Whether it has doubled since the last collection, which keeps the time linear.
    pub fn is_due_for_collection(&self) -> bool {
        self.children.len() > LEAST_CHILDREN + 2 * self.kept_children
    }

    /// Keeps what the `roots` lead to, and gives those their new ids. All steps at the current position must have been
    /// taken.
    ///
    /// Which chains are live is known only at the end, so what only dead ones hold goes at the next collection.
    pub fn collect<'r>(&mut self, roots: impl Iterator<Item = &'r mut NodeId>) {
        self.collect_nodes(roots);
        self.collect_children();
        self.chain_tops.forget_nodes();
        self.kept_children = self.children.len();
    }

    fn collect_nodes<'r>(&mut self, roots: impl Iterator<Item = &'r mut NodeId>) {
        let (old_nodes, old_links) = (core::mem::take(&mut self.nodes), core::mem::take(&mut self.links));
        let mut new_ids = vec![NONE; old_nodes.len()];
        let mut keep = |nodes: &mut Vec<Node>, node: NodeId| match new_ids.get_mut(node.index()) {
            None => node,
            Some(new) => {
                if *new == NONE {
                    *new = nodes.len() as u32;
                    nodes.push(old_nodes[node.index()]);
                }
                NodeId(*new)
            }
        };
        roots.for_each(|root| *root = keep(&mut self.nodes, *root));
        self.chains.iter_mut().for_each(|chain| chain.frame = keep(&mut self.nodes, chain.frame));
        let mut node = 0;
        while node < self.nodes.len() {
            let mut next = core::mem::replace(&mut self.nodes[node].first_link, self.links.len() as u32);
            while let Some(&link) = old_links.get(next as usize) {
                let after = if link.next == NONE { NONE } else { self.links.len() as u32 + 1 };
                let below = keep(&mut self.nodes, link.below);
                self.links.push(Link { node: NodeId::new(node), below, next: after, ..link });
                next = link.next;
            }
            node += 1;
        }
    }

    /// A child comes after all that it points to, so one pass each way will do.
    fn collect_children(&mut self) {
        const LIVE: ChildId = ChildId(0);
        let (mut new_ids, old_chains) =
            (vec![NO_CHILD; self.children.len()], core::mem::take(&mut self.chains));
        self.links.iter().for_each(|link| new_ids[link.children.index()] = LIVE);
        old_chains.iter().for_each(|chain| new_ids[chain.node.index()] = LIVE);
        for (index, child) in self.children.iter().enumerate().rev() {
            if new_ids[index] == LIVE {
                let inside = if child.kind() == Kind::Node { child.inside } else { NONE };
                for part in [child.before.0, inside] {
                    new_ids.get_mut(part as usize).into_iter().for_each(|id| *id = LIVE);
                }
            }
        }
        let mut new_chains = vec![NONE; old_chains.len()];
        let mut kept = 0;
        for index in 0..self.children.len() {
            if new_ids[index] != NO_CHILD {
                let moved = |old: u32| new_ids.get(old as usize).copied().unwrap_or(NO_CHILD);
                let mut child = self.children[index];
                child.before = moved(child.before.0);
                if let Some(chain) = child.chain() {
                    if new_chains[chain] == NONE {
                        new_chains[chain] = self.chains.len() as u32;
                        self.chains.push(old_chains[chain]);
                    }
                    child.set_chain(new_chains[chain]);
                } else if child.kind() == Kind::Node {
                    child.inside = moved(child.inside).0;
                }
                (self.children[kept], new_ids[index]) = (child, ChildId::new(kept));
                kept += 1;
            }
        }
        self.children.truncate(kept);
        self.links.iter_mut().for_each(|link| link.children = new_ids[link.children.index()]);
        self.chains.iter_mut().for_each(|chain| chain.node = new_ids[chain.node.index()]);
    }
}
