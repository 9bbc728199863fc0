//! The forest as productions whose total size stays cubic, for the command to print.
//!
//! A node's choices can be exponentially many. Where its first children have a choice of their own, they get
//! a production of their own.

use super::graph::{NO_LINK, NodeId};
use super::node_set::NodeSet;
use super::{Child, Forest, Node, Reading, Shared};
use crate::base::ids::AlternativeId;
use alloc::{vec, vec::Vec};
use core::ops::Range;

pub struct Production<'f> {
    pub id: u32,
    /// The node that this is, or whose first children it is.
    pub node: Node<'f>,
    pub is_whole_node: bool,
    /// Counted in tokens, or without a scanner in bytes.
    pub tokens: Range<u32>,
    pub alternatives: Vec<(Option<Reading<'f>>, Vec<Part<'f>>)>,
}

pub struct Part<'f> {
    /// `None` for some first children.
    pub child: Option<Child<'f>>,
    /// `None` for a token.
    pub production: Option<u32>,
    pub tokens: Range<u32>,
}

/// The root's production comes first.
pub fn productions<'f, V>(forest: &'f Forest<'_, V>) -> Vec<Production<'f>> {
    let forest = &forest.shared;
    let graph = &forest.graph;
    let mut found = vec![(graph.root(), graph.root())];
    let mut seen = NodeSet::default();
    seen.insert(graph.root());
    let mut productions = Vec::new();
    while let Some(&(id, owner)) = found.get(productions.len()) {
        let node = Node { forest, id: owner };
        let mut alternatives = Vec::new();
        if id == owner {
            for (_, link) in graph.links_of(id) {
                let reading = Reading { node, alternative: AlternativeId(link.tag) };
                alternatives.extend(sequences(forest, link.left.node()).map(|parts| (Some(reading), parts)));
            }
        } else {
            alternatives.extend(sequences(forest, id).map(|parts| (None, parts)));
        }
        alternatives.sort_by_cached_key(|(reading, parts)| {
            (
                reading.map(|reading| reading.alternative),
                parts.iter().map(|part| part.tokens.end).collect::<Vec<_>>(),
            )
        });
        for part in alternatives.iter().flat_map(|(_, parts)| parts) {
            let new = part.production.map(NodeId).filter(|&id| seen.insert(id));
            found.extend(new.map(|id| (id, if part.child.is_some() { id } else { owner })));
        }
        productions.push(Production {
            id: id.0,
            node,
            is_whole_node: id == owner,
            tokens: tokens(forest, id),
            alternatives,
        });
    }
    productions
}

fn sequences<'f>(forest: &'f Shared<'f>, prefix: NodeId) -> impl Iterator<Item = Vec<Part<'f>>> {
    let graph = &forest.graph;
    graph.links_of(prefix).map(move |(_, mut link)| {
        let mut parts = Vec::new();
        while let Some(right) = link.right.get() {
            let child = Child::new(forest, link);
            let production = child.as_node().map(|_| right.0);
            parts.push(Part { child: Some(child), production, tokens: tokens(forest, right) });
            let Some(left) = link.left.get() else { break };
            let first = graph.node(left).first_link;
            if graph.next_link(first) != NO_LINK {
                parts.push(Part { child: None, production: Some(left.0), tokens: tokens(forest, left) });
                break;
            }
            link = graph.link(first);
        }
        parts.reverse();
        parts
    })
}

fn tokens(forest: &Shared<'_>, node: NodeId) -> Range<u32> {
    if forest.tables.lexer.is_scannerless == 1 {
        let span = forest.graph.span(node, forest.text);
        return span.start as u32..span.end as u32;
    }
    let node = forest.graph.node(node);
    node.start..node.end
}
