//! Lists the shortest sentences, each once. Every node lists its own sentences only as far as its parents ask, as in
//! the lazy algorithm of Huang and Chiang (Better k-best Parsing, 2005).
//!
//! Empty parts and cycles of chain rules are removed first. A node then asks only for what comes after a
//! shorter sentence, or asks further down a chain, so it never waits for itself.

use super::links::{self, ByHead, Link, NEVER, Part};
use super::product::{Product, ROOT};
use super::ropes::{Rope, Ropes};
use crate::sentence::MOST_TOKENS;
use earley_gen_core::graph;
use earley_gen_core::limits::{self, Passed};
use earley_runtime::TokenKind;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MOST_STEPS: usize = 1 << 25;
/// A sentence that a node keeps takes several times the memory of any other step.
const STEPS_OF_A_SENTENCE: usize = 4;
const TOO_LONG: Passed = Passed { what: "the number of tokens in a sentence", limit: MOST_TOKENS as usize };

/// A link, and which sentence of each of its parts.
type Choice = (u32, [u32; 2]);

#[derive(Default)]
struct List {
    found: Vec<Rope>,
    /// The choices that may give the next sentence, each with its length.
    candidates: BinaryHeap<Reverse<(u32, Choice)>>,
    /// The choice that was taken last, until its successors have become candidates.
    taken: Option<Choice>,
}

/// A node, and the index of a sentence of it that must be found first.
struct Wanted(u32, u32);

struct Search {
    links: Vec<Link>,
    by_head: ByHead,
    lengths: Vec<u64>,
    lists: FxHashMap<u32, List>,
    seen: FxHashSet<(u32, u32, u64)>,
    ropes: Ropes,
    has_longer: bool,
    steps: usize,
}

pub(super) fn shortest(product: &Product, most: usize) -> Result<Vec<Vec<TokenKind>>, Passed> {
    let nodes = product.nodes.len();
    let lengths = links::shortest(nodes, &product.links);
    let mut words = Vec::from_iter((lengths[ROOT as usize] == 0 && most > 0).then(Vec::new));
    let mut links = without_empty_parts(&product.links, &lengths);
    let lengths = links::shortest(nodes, &links);
    links.retain(|link| link.length(&lengths) != NEVER);
    merge_cycles(nodes, &mut links);
    let by_head = ByHead::new(nodes, &links);
    let (lists, seen, ropes, has_longer, steps) = Default::default();
    let mut search = Search { links, by_head, lengths, lists, seen, ropes, has_longer, steps };
    for index in (0..u32::MAX).take(most - words.len()) {
        match search.find(index)? {
            Some(rope) => {
                search.steps += rope.length as usize;
                words.push(search.ropes.tokens(rope));
            }
            None if search.has_longer => return Err(TOO_LONG),
            None => break,
        }
    }
    Ok(words)
}

/// A link that is left with one part has it first.
fn without_empty_parts(links: &[Link], lengths: &[u64]) -> Vec<Link> {
    let mut kept = Vec::with_capacity(links.len());
    let is_nothing = |part: Part| part == Part::NOTHING;
    for &link in links {
        let [left, right] = link.parts;
        kept.extend((!is_nothing(left) && !is_nothing(right)).then_some(link));
        for (part, other) in [(left, right), (right, left)] {
            if !is_nothing(part) && other.length(lengths) == 0 {
                kept.push(Link { parts: [part, Part::NOTHING], ..link });
            }
        }
    }
    kept
}

/// Nodes that derive just one another have the same sentences, and become one. The root is on no cycle.
fn merge_cycles(nodes: usize, links: &mut Vec<Link>) {
    let chained = |link: &Link| link.parts[0].as_node().filter(|_| link.parts[1] == Part::NOTHING);
    let (mut chains, mut merged) = (vec![Vec::new(); nodes], vec![0; nodes]);
    links.iter().for_each(|link| chains[link.head as usize].extend(chained(link)));
    for cycle in graph::components(&chains) {
        cycle.iter().for_each(|&node| merged[node as usize] = cycle[0]);
    }
    links.retain_mut(|link| {
        link.head = merged[link.head as usize];
        link.parts = link.parts.map(|part| part.as_node().map_or(part, |it| Part::node(merged[it as usize])));
        chained(link) != Some(link.head)
    });
}

impl Search {
    fn find(&mut self, index: u32) -> Result<Option<Rope>, Passed> {
        let mut pending = vec![Wanted(ROOT, index)];
        while let Some(&Wanted(node, index)) = pending.last() {
            limits::check("the number of steps to list the sentences", self.steps, MOST_STEPS)?;
            if self.get(Part::node(node), index).is_ok() {
                pending.pop();
            } else if let Err(wanted) = self.step(node) {
                pending.push(wanted);
            }
        }
        Ok(self.lists[&ROOT].found.get(index as usize).copied())
    }

    /// `None` if the part has no more sentences.
    fn get(&self, part: Part, index: u32) -> Result<Option<Rope>, Wanted> {
        let Some(node) = part.as_node() else {
            return Ok((index == 0).then(|| part.as_token().map_or(Rope::EMPTY, Rope::of)));
        };
        let list = self.lists.get(&node).ok_or(Wanted(node, index))?;
        match list.found.get(index as usize) {
            None if list.taken.is_some() || !list.candidates.is_empty() => Err(Wanted(node, index)),
            found => Ok(found.copied()),
        }
    }

    fn halves(&self, (link, indexes): Choice) -> Result<Option<(Rope, Rope)>, Wanted> {
        let [left, right] = self.links[link as usize].parts;
        Ok(self.get(left, indexes[0])?.zip(self.get(right, indexes[1])?))
    }

    fn step(&mut self, node: u32) -> Result<(), Wanted> {
        let Some(list) = self.lists.get(&node) else {
            let first = |&link: &u32| (self.links[link as usize].length(&self.lengths), (link, [0, 0]));
            self.offer(node, self.by_head.of(node).iter().map(first).collect());
            return Ok(());
        };
        if let Some((link, [left, right])) = list.taken {
            // Each pair of indexes is the successor of just one other, so none becomes a candidate twice.
            let mut next = Vec::new();
            for indexes in [[left, right + 1]].into_iter().chain((right == 0).then_some([left + 1, 0])) {
                let halves = self.halves((link, indexes))?;
                next.extend(halves.map(|(left, right)| (left.length + right.length, (link, indexes))));
            }
            self.offer(node, next);
        } else if let Some(&Reverse((length, choice))) = list.candidates.peek() {
            let (left, right) = self.halves(choice)?.expect("a candidate's parts have those sentences");
            let list = self.lists.entry(node).or_default();
            list.candidates.pop();
            list.taken = Some(choice);
            if self.seen.insert((node, length, left.joined_hash(right))) {
                self.steps += STEPS_OF_A_SENTENCE;
                list.found.push(self.ropes.join(left, right));
            }
        }
        Ok(())
    }

    fn offer(&mut self, node: u32, candidates: Vec<(u64, Choice)>) {
        let list = self.lists.entry(node).or_default();
        list.taken = None;
        self.steps += candidates.len();
        for (length, choice) in candidates {
            self.has_longer |= length > MOST_TOKENS;
            list.candidates.extend((length <= MOST_TOKENS).then_some(Reverse((length as u32, choice))));
        }
    }
}
