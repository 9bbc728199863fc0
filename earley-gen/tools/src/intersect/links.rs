//! A binarised grammar, whose nodes are numbers. Each link derives one node from at most two parts.

use earley_runtime::__private::{NONE, UNREACHED, cheapest_derivations};
use earley_runtime::TokenKind;

/// The length of what derives nothing. Other lengths stop growing just below it.
pub(super) const NEVER: u64 = UNREACHED;

/// A node, a token or nothing, in 32 bits, since there are millions of links.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Part(u32);

impl Part {
    pub const NOTHING: Self = Self(u32::MAX);
    const FIRST_TOKEN: u32 = 1 << 31;

    pub fn node(node: u32) -> Self {
        Self(node)
    }

    pub fn token(token: TokenKind) -> Self {
        Self(Self::FIRST_TOKEN + token.0)
    }

    pub fn as_node(self) -> Option<u32> {
        (self.0 < Self::FIRST_TOKEN).then_some(self.0)
    }

    pub fn as_token(self) -> Option<TokenKind> {
        self.0.checked_sub(Self::FIRST_TOKEN).filter(|_| self != Self::NOTHING).map(TokenKind)
    }

    /// The length of its shortest sentence, given that of each node.
    pub fn length(self, lengths: &[u64]) -> u64 {
        self.as_node().map_or(u64::from(self != Self::NOTHING), |node| lengths[node as usize])
    }
}

/// One way to derive the node `head`.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub head: u32,
    /// Free for the caller to use, such as for an alternative or a label.
    pub tag: u32,
    pub parts: [Part; 2],
}

impl Link {
    pub fn nodes(&self) -> impl Iterator<Item = u32> + use<> {
        self.parts.into_iter().filter_map(Part::as_node)
    }

    pub fn length(&self, lengths: &[u64]) -> u64 {
        match self.parts.map(|part| part.length(lengths)) {
            [NEVER, _] | [_, NEVER] => NEVER,
            [left, right] => left.saturating_add(right).min(NEVER - 1),
        }
    }
}

/// For each node, the indexes of the links that derive it. All the lists share one allocation.
pub(super) struct ByHead {
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl ByHead {
    pub fn new(nodes: usize, links: &[Link]) -> Self {
        // A counting sort. Each list is filled from its end, which leaves its start behind.
        let (mut starts, mut members) = (vec![0; nodes + 1], vec![0; links.len()]);
        links.iter().for_each(|link| starts[link.head as usize] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        for (index, link) in links.iter().enumerate().rev() {
            starts[link.head as usize] -= 1;
            members[starts[link.head as usize] as usize] = index as u32;
        }
        Self { starts, members }
    }

    pub fn of(&self, node: u32) -> &[u32] {
        &self.members[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

/// For each node, the length of its shortest sentence.
pub(super) fn shortest(nodes: usize, links: &[Link]) -> Vec<u64> {
    let shape =
        |index: usize| (links[index].head, links[index].parts.map(|part| part.as_node().unwrap_or(NONE)));
    cheapest_derivations(nodes, links.len(), shape, |index, lengths| links[index].length(lengths)).costs
}
