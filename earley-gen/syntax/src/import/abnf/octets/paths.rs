//! Expressions over characters that share their parts, since the product uses each part many times.

use super::decoder::State;
use crate::import::CharSet;
use crate::import::elimination::{Algebra, Bounded};
use crate::limits;
use crate::numbering::Numbering;
use crate::syntax::Times;

/// The number of a [`Node`]. It is higher than those of the node's parts.
pub(super) type Path = u32;
pub(super) const EMPTY: Path = 0;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Node {
    Empty,
    /// An item of the grammar that stays as it is, by its number in the product.
    Item(usize),
    Characters(CharSet),
    /// The children of a rule that starts or ends inside a character.
    Part(Call, State),
    Sequence([Path; 2]),
    Choice([Path; 2]),
    Repeat(Path, Times),
}

/// The index of a rule, and the state in which it starts.
pub(super) type Call = (usize, State);

pub(super) struct Paths {
    pub nodes: Numbering<Node>,
    work: usize,
}

impl Paths {
    pub fn new() -> Self {
        let mut nodes = Numbering::default();
        nodes.number(Node::Empty);
        Self { nodes, work: 0 }
    }

    pub fn spend(&mut self, work: usize) -> Bounded<()> {
        self.work += work;
        limits::check("the work of turning octets into characters", self.work, limits::OCTET_STEPS)
    }

    pub fn add(&mut self, node: Node) -> Bounded<Path> {
        self.spend(1)?;
        Ok(match node {
            Node::Sequence([EMPTY, only] | [only, EMPTY]) | Node::Repeat(only @ EMPTY, _) => only,
            Node::Choice([one, other]) if one == other => one,
            _ => self.nodes.number(node),
        })
    }
}

impl Algebra<Path> for Paths {
    fn either(&mut self, one: Path, other: Path) -> Bounded<Path> {
        self.add(Node::Choice([one, other]))
    }

    fn through(&mut self, entrance: Path, round: Option<Path>, exit: Path) -> Bounded<Path> {
        let rounds = self.add(Node::Repeat(round.unwrap_or(EMPTY), Times::ANY))?;
        let start = self.add(Node::Sequence([entrance, rounds]))?;
        self.add(Node::Sequence([start, exit]))
    }
}
