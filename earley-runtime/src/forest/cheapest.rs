//! The cheapest finite reading of every node.
//!
//! With cycles this is Knuth's A generalization of Dijkstra's algorithm (1977).

use super::graph::{Graph, Kind, Link, LinkId, NO_LINK, NodeId};
use crate::base::ids::{AlternativeId, Id};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

impl Graph {
    /// The link that starts each node's cheapest reading, and the root's cost. `cost` prices the use of an
    /// alternative at a rule node. A node that has no finite reading gets `NO_LINK`.
    pub(super) fn cheapest_links(
        &self,
        mut cost: impl FnMut(NodeId, AlternativeId) -> f64,
    ) -> (Vec<LinkId>, f64) {
        let mut chosen = vec![NO_LINK; self.size().nodes];
        let mut costs = vec![0.0; self.size().nodes];
        let mut total = |costs: &[f64], node: NodeId, link: Link| {
            let is_rule = matches!(self.node(node).kind(), Kind::Rule(_));
            let own = if is_rule { cost(node, AlternativeId(link.tag)) } else { 0.0 };
            sort_key(link.parts().fold(own, |sum, part| sum + costs[part.index()]))
        };
        let is_built = |node: NodeId| self.node(node).kind() == Kind::Built;

        if !self.has_cycle {
            for &node in &self.order {
                let is_settled = |part: NodeId| is_built(part) || chosen[part.index()] != NO_LINK;
                let usable = self.links_of(node).filter(|(_, link)| link.parts().all(is_settled));
                if let Some((key, link)) = usable.map(|(id, link)| (total(&costs, node, link), id)).min() {
                    (chosen[node.index()], costs[node.index()]) = (link, from_sort_key(key));
                }
            }
            return (chosen, costs[self.root().index()]);
        }

        let (mut uses, mut ready) = (Vec::new(), BinaryHeap::new());
        for &node in &self.order {
            for (id, link) in self.links_of(node) {
                uses.extend(link.parts().map(|part| (part, node, id)));
                if link.parts().all(is_built) {
                    ready.push(Reverse((total(&costs, node, link), node, id)));
                }
            }
        }
        uses.sort_unstable_by_key(|&(part, ..)| part);
        while let Some(Reverse((key, node, link))) = ready.pop() {
            if chosen[node.index()] != NO_LINK {
                continue;
            }
            (chosen[node.index()], costs[node.index()]) = (link, from_sort_key(key));
            let first = uses.partition_point(|&(part, ..)| part < node);
            for &(_, parent, id) in uses[first..].iter().take_while(|&&(part, ..)| part == node) {
                if self.link(id).parts().all(|part| is_built(part) || chosen[part.index()] != NO_LINK) {
                    ready.push(Reverse((total(&costs, parent, self.link(id)), parent, id)));
                }
            }
        }
        (chosen, costs[self.root().index()])
    }

    /// What that holds at most, where there is a cycle.
    pub(super) fn bytes_to_find_cheapest(&self) -> usize {
        let per_link = 2 * size_of::<(NodeId, NodeId, LinkId)>() + size_of::<(i64, NodeId, LinkId)>();
        self.size().links.saturating_mul(per_link)
            + self.size().nodes * (size_of::<LinkId>() + size_of::<f64>())
    }

    /// The graph without the uses of alternatives that `keep` refuses, if a reading is left.
    pub(super) fn filtered(&self, mut keep: impl FnMut(NodeId, AlternativeId) -> bool) -> Option<Self> {
        let (mut graph, mut links) = (self.clone(), Vec::new());
        let mut retain = |graph: &mut Self, node, keep: &mut dyn FnMut(Link) -> bool| {
            graph.take_links(node, &mut links);
            links.iter().rev().filter(|&&link| keep(link)).for_each(|&link| graph.add_link(node, link));
        };
        for &node in self.order.iter().filter(|&&node| matches!(self.node(node).kind(), Kind::Rule(_))) {
            retain(&mut graph, node, &mut |link| keep(node, AlternativeId(link.tag)));
        }
        let (chosen, _) = graph.cheapest_links(|_, _| 1.0);
        let is_alive =
            |node: NodeId| self.node(node).kind() == Kind::Built || chosen[node.index()] != NO_LINK;
        is_alive(self.root()).then(|| {
            graph.put_in_order(self.root(), |graph, node| {
                if !graph.links_of(node).all(|(_, link)| link.parts().all(is_alive)) {
                    retain(graph, node, &mut |link| link.parts().all(is_alive));
                }
                true
            });
            graph.find_exits();
            graph
        })
    }
}

/// An integer that sorts as the float does. It is its own inverse, on the bits.
fn flip(bits: i64) -> i64 {
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

fn sort_key(cost: f64) -> i64 {
    flip(cost.to_bits() as i64)
}

fn from_sort_key(key: i64) -> f64 {
    f64::from_bits(flip(key) as u64)
}
