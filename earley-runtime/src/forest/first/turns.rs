//! Left recursion that is a loop, as in ANTLR. The innermost node is chosen first, then each turn around it, and another
//! turn wins over leaving the loop. Each of these choices is a [`Frame`](super::frame::Frame) of its own.

use super::moves::{Moves, Rival, Stage};
use crate::error::Error;
use crate::forest::graph::{Graph, NodeId};
use crate::forest::meter::Meter;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};

/// The nodes along the left edges of some rivals.
pub(super) struct Spine {
    rivals: Vec<Rival>,
    /// For each node, those that can be a turn around it.
    turns: BTreeMap<NodeId, Vec<NodeId>>,
}

impl Spine {
    /// Also gives the nodes that can be innermost.
    pub fn new(
        graph: &Graph,
        meter: &mut Meter<'_>,
        rivals: Vec<Rival>,
        held: usize,
    ) -> Result<(Self, Vec<Rival>), Error> {
        let mut pending: Vec<NodeId> = rivals.iter().map(|rival| rival.node).collect();
        let (mut spine, mut seen, mut innermost) =
            (Self { rivals, turns: BTreeMap::new() }, BTreeSet::new(), vec![]);
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            let rival = spine.rival(node);
            let moves = Moves::all(graph, meter, core::slice::from_ref(&rival), Stage::Turn, held)?;
            for first in moves.starts.iter().flat_map(|&start| moves.leaving(start)) {
                let operand = moves.list[first].link.right.node();
                spine.turns.entry(operand).or_default().push(node);
                pending.push(operand);
            }
            let is_innermost = graph.links_of(node).any(|(_, link)| !meter.config.rules.is_turn(link.tag));
            innermost.extend(is_innermost.then_some(rival));
        }
        Ok((spine, innermost))
    }

    /// The nodes that can be a turn around one of `winners`. If there is none, those are among the rivals.
    pub fn around(&self, winners: &[Rival]) -> Vec<Rival> {
        let turns = winners.iter().filter_map(|winner| self.turns.get(&winner.node)).flatten();
        turns.collect::<BTreeSet<_>>().into_iter().map(|&node| self.rival(node)).collect()
    }

    fn rival(&self, node: NodeId) -> Rival {
        let known = self.rivals.binary_search_by_key(&node, |rival| rival.node);
        known.map_or(Rival { node, ancestors: Vec::new() }, |index| self.rivals[index].clone())
    }
}
