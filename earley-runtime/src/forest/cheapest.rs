//! The cheapest finite reading of every node. `best`, `filter` and the way out of a cycle all rest on it.

use super::graph::{Graph, Kind, Link, LinkId, NO_LINK, NodeId};
use crate::base::ids::{AlternativeId, Id, NONE};
use crate::base::search::cheapest_derivations;
use alloc::{vec, vec::Vec};

impl Graph {
    /// The link that starts each node's cheapest reading, and the root's cost. `cost` prices the use of an
    /// alternative at a rule node. A node that has no finite reading gets `NO_LINK`.
    pub(super) fn cheapest_links(
        &self,
        cost: impl FnMut(NodeId, AlternativeId) -> f64,
    ) -> (Vec<LinkId>, f64) {
        self.cheapest_links_by(cost, |_| ())
    }

    /// The same, where the least `key` breaks a tie unless the graph has a cycle.
    pub(super) fn cheapest_links_by<K: Ord>(
        &self,
        mut cost: impl FnMut(NodeId, AlternativeId) -> f64,
        key: impl Fn(Link) -> K,
    ) -> (Vec<LinkId>, f64) {
        let mut own_cost = |node: NodeId, link: Link| match self.node(node).kind() {
            Kind::Rule(_) => cost(node, AlternativeId(link.tag)),
            _ => 0.0,
        };
        let is_token = |node: NodeId| self.node(node).kind() == Kind::Token;

        // Without a cycle each node comes after its parts, so one pass does.
        if !self.has_cycle {
            let (mut chosen, mut costs) = (vec![NO_LINK; self.size().nodes], vec![0.0; self.size().nodes]);
            for &node in &self.order {
                let is_settled = |part: NodeId| is_token(part) || chosen[part.index()] != NO_LINK;
                let usable = self.links_of(node).filter(|(_, link)| link.parts().all(is_settled));
                let mut total = |link: Link| {
                    link.parts().fold(own_cost(node, link), |sum, part| sum + costs[part.index()])
                };
                if let Some((total, _, link)) =
                    usable.map(|(id, link)| (sort_key(total(link)), key(link), id)).min()
                {
                    (chosen[node.index()], costs[node.index()]) = (link, from_sort_key(total));
                }
            }
            return (chosen, costs[self.root().index()]);
        }

        let links_of = |&node: &NodeId| self.links_of(node).map(move |(link, _)| (link, node));
        let mut links: Vec<(LinkId, NodeId)> = self.order.iter().flat_map(links_of).collect();
        // Of equally cheap links the oldest wins, as above.
        links.sort_unstable();
        let parts = |link: Link| {
            [link.left, link.right].map(|part| part.get().filter(|&it| !is_token(it)).map_or(NONE, |it| it.0))
        };
        let shape = |index: usize| (links[index].1.0, parts(self.link(links[index].0)));
        let found = cheapest_derivations(self.size().nodes, links.len(), shape, |index, keys| {
            let (link, node) = (self.link(links[index].0), links[index].1);
            let keys = parts(link).into_iter().filter_map(|part| keys.get(part.index()));
            sort_key(keys.fold(own_cost(node, link), |sum, &key| sum + from_sort_key(key)))
        });
        let chosen = found.steps.iter().map(|step| step.map_or(NO_LINK, |index| links[index.index()].0));
        (chosen.collect(), from_sort_key(found.costs[self.root().index()]))
    }

    /// The most memory that [`cheapest_links`](Self::cheapest_links) holds where there is a cycle.
    pub(super) fn bytes_to_find_cheapest(&self) -> usize {
        // A link is listed, is in two lists of uses, and may be queued. A node has a cost, a step, a list and a rank.
        const PER_LINK: usize = 33;
        const PER_NODE: usize = 29;
        self.size().links.saturating_mul(PER_LINK).saturating_add(self.size().nodes.saturating_mul(PER_NODE))
    }

    /// The graph without the uses of alternatives that `keep` refuses, if a reading is left.
    pub(super) fn filtered(&self, mut keep: impl FnMut(NodeId, AlternativeId) -> bool) -> Option<Self> {
        let mut graph = self.clone();
        for &node in self.order.iter().filter(|&&node| matches!(self.node(node).kind(), Kind::Rule(_))) {
            graph.retain_links(node, |link| keep(node, AlternativeId(link.tag)));
        }
        let (chosen, _) = graph.cheapest_links(|_, _| 1.0);
        let is_alive =
            |node: NodeId| self.node(node).kind() == Kind::Token || chosen[node.index()] != NO_LINK;
        if !is_alive(self.root()) {
            return None;
        }
        let prune = |graph: &mut Self, node| {
            graph.retain_links(node, |link| link.parts().all(is_alive));
            Ok(())
        };
        graph.put_in_order(self.root(), prune).expect("pruning cannot fail");
        graph.find_exits();
        Some(graph)
    }
}

const SIGN: u64 = 1 << 63;

/// An integer that sorts as the float does.
fn sort_key(cost: f64) -> u64 {
    if cost.is_sign_negative() { !cost.to_bits() } else { cost.to_bits() | SIGN }
}

fn from_sort_key(key: u64) -> f64 {
    f64::from_bits(if key & SIGN == 0 { !key } else { key & !SIGN })
}
