//! The forest as productions whose total size stays cubic, for the command to print.
//!
//! A node's choices can be exponentially many. Where its first children have a choice of their own, they get
//! a production of their own.

use super::graph::NodeId;
use super::{Child, Forest, Node, Reading, Shared};
use crate::base::ids::AlternativeId;
use crate::base::pair_map::PairMap;
use alloc::{vec, vec::Vec};
use core::ops::Range;

pub struct Production<'f> {
    /// Its index among the productions.
    pub id: u32,
    /// The node that this is, or whose first children it is.
    pub node: Node<'f>,
    pub is_whole_node: bool,
    /// Counted in tokens, or without a scanner in bytes.
    pub tokens: Range<u32>,
    pub alternatives: Vec<(Option<Reading<'f>>, Vec<Part<'f>>)>,
}

pub struct Part<'f> {
    /// `None` for a prefix: some first children that have a production of their own.
    pub child: Option<Child<'f>>,
    /// `None` for a token.
    pub production: Option<u32>,
    pub tokens: Range<u32>,
}

/// The root's production comes first.
pub fn productions<'f, V>(forest: &'f Forest<'_, V>) -> Vec<Production<'f>> {
    let forest = &forest.shared;
    let tokens = &*forest.token_spans();
    let mut found = vec![(forest.root(), forest.root())];
    let mut indexes = PairMap::default();
    indexes.insert((forest.root().0, 0), 0);
    let mut productions = Vec::new();
    while let Some(&(id, owner)) = found.get(productions.len()) {
        let node = Node { forest, id: owner };
        let mut alternatives = Vec::new();
        if id == owner {
            for link in forest.links(id) {
                let reading = Reading { node, alternative: AlternativeId(link.tag) };
                alternatives
                    .extend(sequences(forest, tokens, link.left.node()).map(|parts| (Some(reading), parts)));
            }
        } else {
            alternatives.extend(sequences(forest, tokens, id).map(|parts| (None, parts)));
        }
        alternatives.sort_by_cached_key(|(reading, parts)| {
            (
                reading.map(|reading| reading.alternative),
                parts.iter().map(|part| part.tokens.end).collect::<Vec<_>>(),
            )
        });
        for part in alternatives.iter_mut().flat_map(|(_, parts)| parts) {
            let Some(id) = part.production.map(NodeId) else { continue };
            part.production = Some(indexes.get_or_insert_with((id.0, 0), || {
                found.push((id, if part.child.is_some() { id } else { owner }));
                found.len() as u32 - 1
            }));
        }
        productions.push(Production {
            id: productions.len() as u32,
            node,
            is_whole_node: id == owner,
            tokens: tokens(id),
            alternatives,
        });
    }
    productions
}

/// The sequences of children that `prefix` stands for. Each part's `production` is for now the id of its node.
fn sequences<'f>(
    forest: &'f Shared<'f>,
    tokens: &dyn Fn(NodeId) -> Range<u32>,
    prefix: NodeId,
) -> impl Iterator<Item = Vec<Part<'f>>> {
    forest.links(prefix).map(move |mut link| {
        let mut parts = Vec::new();
        while let Some(right) = link.right.get() {
            let child = Child::new(forest, link);
            let production = child.as_node().map(|_| right.0);
            parts.push(Part { child: Some(child), production, tokens: tokens(right) });
            let Some(left) = link.left.get() else { break };
            let mut links = forest.links(left);
            let (Some(only), None) = (links.next(), links.next()) else {
                parts.push(Part { child: None, production: Some(left.0), tokens: tokens(left) });
                break;
            };
            link = only;
        }
        parts.reverse();
        parts
    })
}
