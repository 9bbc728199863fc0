//! Assigns each node to a row, and gives each row a first order.
//!
//! The depth-first search is our own: that of `petgraph` would add four crates and a copy of each graph.

use super::{Graph, Link, Member};
use itertools::Itertools;

/// Longest-path layering: each node is in the first row that its links allow. A link that closes a cycle runs
/// backwards.
pub fn ranks(graph: &Graph) -> Vec<usize> {
    let mut successors = vec![Vec::new(); graph.nodes.len()];
    graph.links.iter().for_each(|link| successors[link.from].push(link.to));
    let mut finished = vec![0; successors.len()];
    for (time, node) in post_order(successors.len(), |node| &successors[node]).into_iter().enumerate() {
        finished[node] = time;
    }
    let forwards = |&Link { from, to, label }: &Link| {
        let (from, to) = if finished[from] > finished[to] { (from, to) } else { (to, from) };
        (from, to, if label.is_some() { 2 } else { 1 })
    };
    let mut steps: Vec<_> = graph.links.iter().map(forwards).collect();
    steps.sort_by_key(|&(from, ..)| std::cmp::Reverse(finished[from]));
    let mut ranks = vec![0; successors.len()];
    for (from, to, length) in steps {
        ranks[to] = ranks[to].max(ranks[from] + length);
    }
    let last = ranks.iter().copied().max().unwrap_or(0);
    graph.last_row.iter().for_each(|&node| ranks[node] = last);
    ranks
}

/// The members of each row, in the order of the links that lead to them.
pub fn rows(members: &[Member], last_row: &[usize]) -> Vec<Vec<usize>> {
    let mut rows = vec![Vec::new(); members.iter().map(|member| member.row + 1).max().unwrap_or(0)];
    let found = post_order(members.len(), |member| &members[member].neighbours[1]);
    for &member in last_row.iter().chain(&found).unique() {
        rows[members[member].row].push(member);
    }
    rows
}

/// Depth first from the first node, without recursion.
fn post_order<'a>(count: usize, successors: impl Fn(usize) -> &'a [usize]) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; count]);
    let mut path = vec![(0, successors(0).iter())];
    is_seen[0] = true;
    while let Some((node, rest)) = path.last_mut() {
        if let Some(&next) = rest.find(|&&next| !is_seen[next]) {
            is_seen[next] = true;
            path.push((next, successors(next).iter()));
        } else {
            order.push(*node);
            path.pop();
        }
    }
    order
}
