//! Left recursion that is a loop, as in ANTLR. The innermost node is chosen first, then each turn around it, and another
//! turn wins over leaving the loop. Each of these choices is a [`Frame`](super::frame::Frame) of its own.

use super::Search;
use super::moves::{Moves, Rival, Stage};
use crate::base::pair_map::PairMap;
use crate::base::pairs::with_key;
use crate::error::Error;
use crate::forest::graph::NodeId;
use alloc::vec::Vec;

/// The nodes along the left edges of some rivals.
pub(super) struct Spine {
    rivals: Vec<Rival>,
    /// Sorted: a node, and one that can be a turn around it.
    turns: Vec<(u32, u32)>,
}

impl Spine {
    /// Also gives the nodes that can be innermost.
    pub fn new(search: &mut Search<'_, '_>, rivals: Vec<Rival>) -> Result<(Self, Vec<Rival>), Error> {
        let mut pending: Vec<NodeId> = rivals.iter().map(|rival| rival.node).collect();
        let (mut spine, mut seen, mut innermost) =
            (Self { rivals, turns: Vec::new() }, PairMap::default(), Vec::new());
        while let Some(node) = pending.pop() {
            if !seen.add((0, node.0)) {
                continue;
            }
            let rival = spine.rival(node);
            let moves = Moves::all(search, core::slice::from_ref(&rival), Stage::Turn)?;
            for &start in &moves.starts {
                for first in moves.leaving(start) {
                    spine.turns.push((first.child().0, node.0));
                    pending.push(first.child());
                }
            }
            if search.graph.links_of(node).any(|(_, link)| !search.meter.config.rules.is_turn(link.tag)) {
                innermost.push(rival);
            }
        }
        spine.turns.sort_unstable();
        Ok((spine, innermost))
    }

    /// The nodes that can be a turn around one of `winners`. If there is none, those are among the rivals.
    pub fn around(&self, winners: &[Rival]) -> Vec<Rival> {
        let mut turns = Vec::new();
        for winner in winners {
            for &(_, turn) in with_key(&self.turns, winner.node.0) {
                turns.push(self.rival(NodeId(turn)));
            }
        }
        turns.sort_unstable();
        turns.dedup();
        turns
    }

    fn rival(&self, node: NodeId) -> Rival {
        let known = self.rivals.binary_search_by_key(&node, |rival| rival.node);
        known.map_or(Rival { node, ancestors: Vec::new() }, |index| self.rivals[index].clone())
    }
}
