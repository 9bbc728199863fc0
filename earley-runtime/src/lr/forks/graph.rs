//! The graph-structured stack of all forks. A node is a state at a position, and each of its links leads to a frame
//! below it.
//!
//! The real stack is the graph's bottom. Its frames are nodes without being copied.

use super::chains::{Chain, Tops};
use super::children::{Child, ChildId};
use super::enclosed::Enclosed;
use crate::base::ids::{Id, NONE};
use crate::lexer::Lexeme;
use crate::tables::{AutomatonTables, state_flags};
use alloc::vec::Vec;

crate::__ids! {
    pub(super) NodeId;
}

impl NodeId {
    const REAL: u32 = 1 << 31;

    #[inline]
    pub fn real(frame: usize) -> Self {
        Self(Self::REAL | frame as u32)
    }

    /// Which frame of the real stack it is, if any.
    #[inline]
    pub fn as_real(self) -> Option<usize> {
        (self.0 & Self::REAL != 0).then_some((self.0 & !Self::REAL) as usize)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Unknown,
    /// Exactly one path leads from the node to the real stack.
    Straight,
    Branched,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub state: u32,
    pub first_link: u32,
    /// The byte at its position. Only an observer needs it.
    pub at: u32,
    /// Whether a link leads to it from a node at the same position, over empty children.
    pub is_under_empty: bool,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub node: NodeId,
    pub below: NodeId,
    /// All that was read since `below`.
    pub children: ChildId,
    /// Whether its reductions have been made again for a doubt. A doubt in its children does not show that, since those may
    /// have been marked as a part of another reading.
    pub has_spread_doubt: bool,
    /// The node's next link, or `NONE`.
    pub next: u32,
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    pub children: Vec<Child>,
    pub lexemes: Vec<Lexeme>,
    pub chains: Vec<Chain>,
    pub chain_tops: Tops,
    pub enclosed: Enclosed,
    /// The current position, counted from 1 at the conflict, with its byte and its first node and link.
    pub position: u32,
    pub at: u32,
    pub first_node: usize,
    pub first_link: usize,
    /// The links before this one have had their reductions, except those in `stale`, which have changed since.
    pub next_link: usize,
    pub stale: Vec<u32>,
    /// The links before this one had their reductions that need no token before the next token was read.
    pub reduced_unread: usize,
    /// For each state, its latest node.
    latest: Vec<u32>,
    /// How many children the last collection left.
    pub kept_children: usize,
    pub steps: usize,
    pub merges: usize,
    pub doubts: usize,
    /// Buffers for two lists of children, for the pairs that are yet to be compared, and for what is yet to be written.
    pub lists: [Vec<Child>; 2],
    pub pairs: Vec<[Child; 2]>,
    pub tasks: Vec<(ChildId, u32)>,
}

impl Graph {
    pub fn clear(&mut self, states: usize, at: u32) {
        self.nodes.clear();
        self.links.clear();
        self.children.clear();
        self.lexemes.clear();
        self.chains.clear();
        self.enclosed.clear();
        self.chain_tops.forget_nodes();
        self.stale.clear();
        self.latest.resize(states, NONE);
        (self.position, self.kept_children) = (0, 0);
        self.next_position(at);
    }

    pub fn next_position(&mut self, at: u32) {
        (self.position, self.at) = (self.position + 1, at);
        self.reduced_unread = self.links.len();
        (self.first_node, self.first_link, self.next_link) =
            (self.nodes.len(), self.links.len(), self.links.len());
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.links[..])
            + size_of_val(&self.children[..])
            + size_of_val(&self.lexemes[..])
            + size_of_val(&self.chains[..])
            + size_of_val(&self.enclosed.tree.entries[..])
            + self.chain_tops.bytes()
    }

    #[inline]
    pub fn state(&self, node: NodeId) -> u32 {
        self.nodes[node.index()].state
    }

    #[inline]
    pub fn is_current(&self, node: NodeId) -> bool {
        (self.first_node..self.nodes.len()).contains(&node.index())
    }

    #[inline]
    pub fn child(&self, id: ChildId) -> Child {
        self.children[id.index()]
    }

    #[inline]
    pub fn add_child(&mut self, child: Child) -> ChildId {
        self.children.push(child);
        ChildId::new(self.children.len() - 1)
    }

    /// The node of `state` at the current position. A new one has no link yet.
    #[inline]
    pub fn node(&mut self, state: u32) -> NodeId {
        let latest = NodeId(self.latest[state as usize]);
        if self.is_current(latest) && self.state(latest) == state {
            return latest;
        }
        self.latest[state as usize] = self.nodes.len() as u32;
        let (at, shape) = (self.at, Shape::Unknown);
        self.nodes.push(Node { state, first_link: NONE, at, is_under_empty: false, shape });
        NodeId::new(self.nodes.len() - 1)
    }

    /// The nodes of the current position that look at the next token, with their states.
    #[inline]
    pub fn tops(&self, automaton: &AutomatonTables) -> impl Iterator<Item = (NodeId, u32)> {
        let nodes = (self.first_node..).zip(&self.nodes[self.first_node..]);
        let looking = nodes.filter(|(_, node)| !automaton.is(node.state, state_flags::REDUCES_AT_ONCE));
        looking.map(|(index, node)| (NodeId::new(index), node.state))
    }

    pub fn links_of(&self, node: NodeId) -> impl Iterator<Item = &Link> {
        let first = self.links.get(self.nodes[node.index()].first_link as usize);
        core::iter::successors(first, |link| self.links.get(link.next as usize))
    }

    /// The link of a node that has just one.
    #[inline]
    pub fn sole_link(&self, node: NodeId) -> Option<Link> {
        Some(self.links[self.nodes[node.index()].first_link as usize]).filter(|link| link.next == NONE)
    }

    /// The top of the only stack, if just one is left.
    pub fn sole_stack(&mut self, automaton: &AutomatonTables) -> Option<NodeId> {
        let mut tops = self.tops(automaton);
        let (Some((top, _)), None) = (tops.next(), tops.next()) else { return None };
        drop(tops);
        let (first, mut shape) = (self.sole_link(top)?.below, Shape::Straight);
        let mut last = first;
        while let Some(node) = self.nodes.get(last.index()) {
            let link = self.sole_link(last).filter(|_| node.shape == Shape::Unknown);
            let Some(link) = link else {
                shape = if node.shape == Shape::Straight { Shape::Straight } else { Shape::Branched };
                break;
            };
            last = link.below;
        }
        // Noting the shape in each node saves walking a deep stack again at each token.
        let mut node = first;
        while node != last {
            self.nodes[node.index()].shape = shape;
            node = self.links[self.nodes[node.index()].first_link as usize].below;
        }
        (shape == Shape::Straight).then_some(top)
    }
}
