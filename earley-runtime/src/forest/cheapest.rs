//! The cheapest finite reading of every node. `best`, `filter` and the way out of a cycle all rest on it.

use super::graph::{Graph, Link, LinkId, NO_LINK, NodeId, Reference};
use crate::base::ids::{AlternativeId, Id, NONE};
use crate::base::search::cheapest_derivations;
use alloc::{vec, vec::Vec};

/// Which of a node's equally cheap links wins. In a graph with a cycle it is always the oldest.
#[derive(Clone, Copy)]
pub(super) enum Tie {
    Oldest,
    /// The earlier alternative, or the longer last child.
    Leftmost,
}

/// Prices the use of an alternative at a rule node.
type Price<'a> = &'a mut dyn FnMut(NodeId, AlternativeId) -> f64;

impl Graph {
    /// The link that starts each node's cheapest reading, and the root's cost. A node that has no finite reading gets
    /// `NO_LINK`.
    pub(super) fn cheapest_links(&self, price: Price<'_>, tie: Tie) -> (Vec<LinkId>, f64) {
        if self.has_cycle {
            return self.cheapest_links_with_cycle(price);
        }
        // Each node comes after its parts, so one pass does.
        let (mut chosen, mut costs) = (vec![NO_LINK; self.size().nodes], vec![0.0; self.size().nodes]);
        for &node in &self.order {
            let mut least = None;
            for (id, link) in self.links_of(node) {
                if link.parts().any(|part| !self.is_token(part) && chosen[part.index()] == NO_LINK) {
                    continue;
                }
                let mut cost = self.own_cost(price, node, link);
                for part in link.parts() {
                    cost += costs[part.index()];
                }
                let tie_break = match tie {
                    Tie::Oldest => (None, 0),
                    Tie::Leftmost => (link.right.get().map(|child| self.node(child).start), link.tag),
                };
                let rank = (sort_key(cost), tie_break, id);
                if least.is_none_or(|least| rank < least) {
                    (least, chosen[node.index()], costs[node.index()]) = (Some(rank), id, cost);
                }
            }
        }
        (chosen, costs[self.root().index()])
    }

    fn cheapest_links_with_cycle(&self, price: Price<'_>) -> (Vec<LinkId>, f64) {
        // Each link with its node, the oldest first.
        let mut links = Vec::new();
        for &node in &self.order {
            for (link, _) in self.links_of(node) {
                links.push((link.0, node.0));
            }
        }
        links.sort_unstable();
        let link_at = |index: usize| self.link(LinkId(links[index].0));
        let inner = |part: Reference| part.get().filter(|&it| !self.is_token(it)).map_or(NONE, |it| it.0);
        let shape = |at: usize| (links[at].1, [inner(link_at(at).left), inner(link_at(at).right)]);
        let found = cheapest_derivations(self.size().nodes, links.len(), shape, |index, keys| {
            let mut cost = self.own_cost(price, NodeId(links[index].1), link_at(index));
            for part in link_at(index).parts() {
                if !self.is_token(part) {
                    cost += from_sort_key(keys[part.index()]);
                }
            }
            sort_key(cost)
        });
        let chosen = found.steps.iter().map(|step| step.map_or(NO_LINK, |it| LinkId(links[it.index()].0)));
        (chosen.collect(), from_sort_key(found.costs[self.root().index()]))
    }

    fn own_cost(&self, price: Price<'_>, node: NodeId, link: Link) -> f64 {
        if self.is_rule(node) { price(node, AlternativeId(link.tag)) } else { 0.0 }
    }

    /// For each node, a link that leads to a finite tree, or else `NO_LINK`.
    pub(super) fn finite_links(&self) -> Vec<LinkId> {
        self.cheapest_links(&mut |_, _| 1.0, Tie::Oldest).0
    }

    /// The most memory that [`cheapest_links`](Self::cheapest_links) holds where there is a cycle.
    pub(super) fn bytes_to_find_cheapest(&self) -> usize {
        // A link is listed, is in two lists of uses, and may be queued. A node has a cost, a step, a list and a rank.
        const PER_LINK: usize = 33;
        const PER_NODE: usize = 29;
        self.size().links.saturating_mul(PER_LINK).saturating_add(self.size().nodes.saturating_mul(PER_NODE))
    }

    /// The graph without the uses of alternatives that `keep` refuses, if a reading is left.
    pub(super) fn filtered(&self, keep: &mut dyn FnMut(NodeId, AlternativeId) -> bool) -> Option<Self> {
        let mut graph = self.clone();
        for &node in &self.order {
            if self.is_rule(node) {
                graph.retain_links(node, &mut |_, link| keep(node, AlternativeId(link.tag)));
            }
        }
        let finite = graph.finite_links();
        let is_alive = |node: NodeId| self.is_token(node) || finite[node.index()] != NO_LINK;
        if !is_alive(self.root()) {
            return None;
        }
        graph.rewrite(&mut |graph, node| graph.retain_links(node, &mut |_, link| link.parts().all(is_alive)));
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
