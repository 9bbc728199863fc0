//! Where the nodes of a graph lie in the text.

use super::graph::{Graph, Node, NodeId};
use crate::base::ids::Id;
use crate::lexer::text_start;
use alloc::vec;
use core::ops::Range;

impl Graph {
    pub(super) fn have_same_span(&self, one: NodeId, other: NodeId) -> bool {
        let (one, other) = (self.node(one), self.node(other));
        (one.start, one.end) == (other.start, other.end)
    }

    /// The bytes of a node. An empty one follows the token before it.
    pub(super) fn span(&self, node: NodeId, text: &str) -> Range<usize> {
        let Node { start, end, .. } = self.node(node);
        let end_byte = if end == 0 { text_start(text) } else { self.built[end as usize - 1].end };
        let start_byte = match self.first_bytes.get(node.index()) {
            Some(&first) if end > 0 => first,
            None if start < end => self.built[start as usize].next_start(),
            _ => end_byte,
        };
        start_byte.min(end_byte) as usize..end_byte as usize
    }

    /// Finds where the earliest token of each node in `order` starts, unless its set tells that.
    pub(super) fn find_first_bytes(&mut self) {
        let mut firsts = vec![u32::MAX; if self.has_uneven_starts { self.size().nodes } else { 0 }];
        let mut needs_pass = self.has_uneven_starts;
        while core::mem::take(&mut needs_pass) {
            for &id in &self.order {
                let mut first = if self.is_token(id) { self.token(id).next_start() } else { u32::MAX };
                for part in self.parts_of(id) {
                    first = first.min(firsts[part.index()]);
                }
                // In a cycle, a node can come before its parts.
                needs_pass |= core::mem::replace(&mut firsts[id.index()], first) != first && self.has_cycle;
            }
        }
        self.first_bytes = firsts;
    }
}
