//! Cheapest paths in a graph (Dijkstra, 1959), and cheapest derivations in a grammar (Knuth, A Generalization of
//! Dijkstra's Algorithm, 1977). Forests, recovery, the generator's checks and the tools all search with these.

use crate::base::ids::{Id, NONE};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

/// The cost of a node that nothing leads to. All other costs are kept below it.
pub const UNREACHED: u64 = u64::MAX;

/// Dijkstra's algorithm on numbered nodes. The caller takes each node from [`settle`](Self::settle), and offers the
/// nodes that it leads to.
pub struct Agenda<Step> {
    /// For each node, the least cost that was offered.
    pub costs: Vec<u64>,
    /// For each node but a start, the last step of the way with that cost. Of equally cheap steps, it is the least.
    pub steps: Vec<Option<Step>>,
    /// The nodes in the order in which they were settled.
    pub settled: Vec<u32>,
    is_settled: Vec<bool>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<Step: Copy + Ord> Agenda<Step> {
    /// Each of `starts` costs nothing.
    pub fn new(nodes: usize, starts: impl IntoIterator<Item = u32>) -> Self {
        let (mut costs, mut queue) = (vec![UNREACHED; nodes], BinaryHeap::new());
        for start in starts {
            costs[start.index()] = 0;
            queue.push(Reverse((0, start)));
        }
        Self { costs, steps: vec![None; nodes], settled: Vec::new(), is_settled: vec![false; nodes], queue }
    }

    /// Notes that `step` leads to `node` at a total of `cost`.
    pub fn offer(&mut self, node: u32, cost: u64, step: Step) {
        let (at, cost) = (node.index(), cost.min(UNREACHED - 1));
        if !self.is_settled[at] && (cost, Some(step)) < (self.costs[at], self.steps[at]) {
            (self.costs[at], self.steps[at]) = (cost, Some(step));
            self.queue.push(Reverse((cost, node)));
        }
    }

    /// The cheapest node that is not yet settled, and its cost, which is final from now on.
    pub fn settle(&mut self) -> Option<(u32, u64)> {
        loop {
            let Reverse((cost, node)) = self.queue.pop()?;
            if !core::mem::replace(&mut self.is_settled[node.index()], true) {
                self.settled.push(node);
                return Some((node, cost));
            }
        }
    }
}

/// Finds the cheapest derivation of each node. In the result, a node's step is the index of a production, and
/// following the steps never leads into a cycle.
///
/// `production` gives the node that a production derives, and the two nodes that it is made of, each of which may be
/// [`NONE`]. `cost` prices a production from the costs of all nodes. It must give no less than the cost of a part.
pub fn cheapest_derivations(
    nodes: usize,
    productions: usize,
    production: impl Fn(usize) -> (u32, [u32; 2]),
    mut cost: impl FnMut(usize, &[u64]) -> u64,
) -> Agenda<u32> {
    let mut agenda = Agenda::new(nodes, []);
    // The uses of a node as a part form a linked list. The two uses in production `p` are `2 * p` and `2 * p + 1`.
    let (mut last_use, mut earlier_use) = (vec![NONE; nodes], vec![NONE; 2 * productions]);
    let mut unsettled_parts = vec![0_u8; productions];
    for (index, unsettled) in unsettled_parts.iter_mut().enumerate() {
        let (head, parts) = production(index);
        for usage in 2 * index..2 * index + 2 {
            if let Some(last) = last_use.get_mut(parts[usage % 2].index()) {
                earlier_use[usage] = core::mem::replace(last, usage as u32);
                *unsettled += 1;
            }
        }
        if *unsettled == 0 {
            agenda.offer(head, cost(index, &agenda.costs), index as u32);
        }
    }
    while let Some((node, _)) = agenda.settle() {
        let mut usage = last_use[node.index()];
        while usage != NONE {
            let index = usage.index() / 2;
            unsettled_parts[index] -= 1;
            if unsettled_parts[index] == 0 {
                agenda.offer(production(index).0, cost(index, &agenda.costs), index as u32);
            }
            usage = earlier_use[usage.index()];
        }
    }
    agenda
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derivations_are_cheapest_and_leave_cycles() {
        // Each is a head, its parts and its own cost. Node 3 derives only itself.
        let productions = [
            (0, [0, NONE], 0),
            (0, [NONE; 2], 9),
            (0, [1, 1], 1),
            (1, [NONE, 2], 1),
            (1, [NONE; 2], 3),
            (2, [NONE; 2], 2),
            (3, [3, 2], 0),
        ];
        let shape = |index: usize| (productions[index].0, productions[index].1);
        let found = cheapest_derivations(4, productions.len(), shape, |index, costs| {
            let (_, parts, own) = productions[index];
            own + parts.iter().filter_map(|part| costs.get(part.index())).sum::<u64>()
        });
        assert_eq!(found.costs, [7, 3, 2, UNREACHED]);
        assert_eq!(found.steps, [Some(2), Some(3), Some(5), None]);
    }
}
