//! A binarised grammar, which intersection and sampling work on: its nodes are numbers, and each link derives one
//! node from at most two parts.

use earley_runtime::__private::{NONE, UNREACHED, cheapest_derivations};
use earley_runtime::TokenKind;

/// The length of what derives nothing. Other lengths stop growing just below it.
pub(crate) const NEVER: u64 = UNREACHED;

/// A node, a token or nothing, in 32 bits, since there are millions of links.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Part(u32);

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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Link {
    pub head: u32,
    /// Free for the caller to use, such as for an alternative or a label.
    pub tag: u32,
    pub parts: [Part; 2],
}

impl Link {
    pub fn nodes(&self) -> impl Iterator<Item = u32> + Clone + use<> {
        self.parts.into_iter().filter_map(Part::as_node)
    }

    pub fn length(&self, lengths: &[u64]) -> u64 {
        match self.parts.map(|part| part.length(lengths)) {
            [NEVER, _] | [_, NEVER] => NEVER,
            [left, right] => left.saturating_add(right).min(NEVER - 1),
        }
    }
}

/// For each node, a list of indexes of links. All the lists share one allocation.
pub(crate) struct Lists {
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl Lists {
    /// The links that derive each node.
    pub fn by_head(nodes: usize, links: &[Link]) -> Self {
        Self::new(nodes, (0..).zip(links).map(|(index, link)| (link.head, index)))
    }

    /// The links of which each node is a part, twice if it is both.
    pub fn by_part(nodes: usize, links: &[Link]) -> Self {
        Self::new(nodes, (0..).zip(links).flat_map(|(index, link)| link.nodes().map(move |it| (it, index))))
    }

    fn new(nodes: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; nodes + 1];
        pairs.clone().for_each(|(node, _)| starts[node as usize + 1] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        let (mut members, mut ends) = (vec![0; starts[nodes] as usize], starts.clone());
        for (node, link) in pairs {
            members[ends[node as usize] as usize] = link;
            ends[node as usize] += 1;
        }
        Self { starts, members }
    }

    pub fn of(&self, node: u32) -> &[u32] {
        &self.members[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

/// For each node, the length of its shortest sentence, and the index of a link that derives it without a cycle.
pub(crate) fn shortest(nodes: usize, links: &[Link]) -> (Vec<u64>, Vec<Option<u32>>) {
    let shape =
        |index: usize| (links[index].head, links[index].parts.map(|part| part.as_node().unwrap_or(NONE)));
    let found =
        cheapest_derivations(nodes, links.len(), shape, |index, lengths| links[index].length(lengths));
    (found.costs, found.steps)
}
