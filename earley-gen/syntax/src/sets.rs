//! Sets of tokens, as bit sets of one width that are each stored once, since most states share their sets.
//!
//! The runtime's tables hold this very pool of words. `fixedbitset` allocates each set apart, so it cannot serve.

use crate::graph;
use std::collections::HashMap;

/// A set in a [`Pool`]: the offset of its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set(pub u32);

impl Set {
    pub const EMPTY: Self = Self(0);
}

/// From this many words per set on, all sets with one member share their storage. Stored apart, those of a grammar with
/// a long word list would take space quadratic in its length.
const WIDE: usize = 64;

#[derive(Clone, Debug)]
pub struct Pool {
    /// The number of words in each set.
    pub width: usize,
    pub words: Vec<u32>,
    /// The sets by the hash of their words. On a collision, the next hash value is tried.
    known: HashMap<u64, Set>,
    /// A limit on `words`. Once it is reached, each new set comes out empty, and the caller must report that.
    pub room: usize,
}

impl Pool {
    pub fn new(members: usize) -> Self {
        let width = members.div_ceil(32).max(1);
        let mut pool = Self { width, words: Vec::new(), known: HashMap::new(), room: usize::MAX };
        pool.of([]);
        if width >= WIDE {
            // Each of the 32 bits gets a word with zeros on both sides. The offset of a set picks the word's index.
            pool.words.resize(33 * width, 0);
            (0..32).for_each(|bit| pool.words[(bit + 1) * width] = 1 << bit);
        }
        pool
    }

    pub fn get(&self, set: Set) -> &[u32] {
        &self.words[set.0 as usize..][..self.width]
    }

    pub fn contains(&self, set: Set, member: u32) -> bool {
        self.words[(set.0 + member / 32) as usize] >> (member % 32) & 1 != 0
    }

    pub fn members(&self, set: Set) -> Vec<u32> {
        members(self.get(set))
    }

    pub fn of(&mut self, members: impl IntoIterator<Item = u32>) -> Set {
        let mut words = vec![0; self.width];
        for member in members {
            words[member as usize / 32] |= 1 << (member % 32);
        }
        self.intern(&words)
    }

    pub fn union(&mut self, sets: impl IntoIterator<Item = Set>) -> Set {
        // Most unions are of one set, many times over.
        let (mut last, mut words) = (Set::EMPTY, Vec::new());
        for set in sets {
            if set != last && set != Set::EMPTY {
                if last != Set::EMPTY {
                    if words.is_empty() {
                        words = self.get(last).to_vec();
                    }
                    combine(&mut words, self.get(set), |one, other| one | other);
                }
                last = set;
            }
        }
        if words.is_empty() { last } else { self.intern(&words) }
    }

    pub fn intersection(&mut self, left: Set, right: Set) -> Set {
        if left == right || left == Set::EMPTY {
            left
        } else {
            self.combined(left, right, |one, other| one & other)
        }
    }

    pub fn overlap(&self, left: Set, right: Set) -> bool {
        let (left, right, mut at) = (self.get(left), self.get(right), 0);
        while at < left.len() && left[at] & right[at] == 0 {
            at += 1;
        }
        at < left.len()
    }

    pub fn difference(&mut self, left: Set, right: Set) -> Set {
        if right == Set::EMPTY { left } else { self.combined(left, right, |one, other| one & !other) }
    }

    fn combined(&mut self, left: Set, right: Set, operation: fn(u32, u32) -> u32) -> Set {
        let mut words = self.get(left).to_vec();
        combine(&mut words, self.get(right), operation);
        if words == self.get(left) { left } else { self.intern(&words) }
    }

    /// For each node, the union of the `own` sets of all the nodes that it reaches, itself included. This is the
    /// digraph algorithm of DeRemer and Pennello, which gives FIRST, FOLLOW and the LALR lookaheads.
    pub fn closure(
        &mut self,
        successors: &[Vec<u32>],
        mut own: impl FnMut(&mut Self, usize) -> Set,
    ) -> Vec<Set> {
        self.masked_closure(successors, &HashMap::new(), &mut own)
    }

    /// As [`closure`](Self::closure), but a node with one of the `masks` keeps only the members of that.
    pub fn masked_closure(
        &mut self,
        successors: &[Vec<u32>],
        masks: &HashMap<u32, Set>,
        own: &mut dyn FnMut(&mut Self, usize) -> Set,
    ) -> Vec<Set> {
        let mut sets = vec![Set::EMPTY; successors.len()];
        for component in graph::components(successors) {
            if !masks.is_empty() && component.iter().any(|node| masks.contains_key(node)) {
                component.iter().for_each(|&node| sets[node as usize] = own(self, node as usize));
                self.spread(&component, successors, masks, &mut sets);
                continue;
            }
            let mut parts = Vec::new();
            for &node in &component {
                parts.push(own(self, node as usize));
                parts.extend(successors[node as usize].iter().map(|&successor| sets[successor as usize]));
            }
            let union = self.union(parts);
            component.into_iter().for_each(|node| sets[node as usize] = union);
        }
        sets
    }

    /// Lets the nodes of a cycle with masks inherit from one another until nothing changes.
    fn spread(
        &mut self,
        component: &[u32],
        successors: &[Vec<u32>],
        masks: &HashMap<u32, Set>,
        sets: &mut [Set],
    ) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &node in component.iter().rev() {
                let inherited = successors[node as usize].iter().map(|&successor| sets[successor as usize]);
                let union = self.union(inherited.chain([sets[node as usize]]));
                let kept = masks.get(&node).map_or(union, |&mask| self.intersection(union, mask));
                has_changed |=
                    std::mem::replace(&mut sets[node as usize], kept) != kept && component.len() > 1;
            }
        }
    }

    /// Cuts `whole` into parts that each lie inside or outside each of `cuts`.
    pub fn partition(&mut self, whole: Set, cuts: impl IntoIterator<Item = Set>) -> Vec<Set> {
        let mut parts = vec![whole];
        for cut in distinct(cuts.into_iter().collect()) {
            for part in std::mem::take(&mut parts) {
                parts.push(self.intersection(part, cut));
                parts.push(self.difference(part, cut));
            }
            parts.retain(|&part| part != Set::EMPTY);
        }
        parts
    }

    pub fn intern(&mut self, words: &[u32]) -> Set {
        // Wide sets are mostly zeros, and passing over those is quicker than mixing them in.
        let (mut hash, mut members, mut last) = (1_u64, 0, 0);
        for (at, &word) in words.iter().enumerate() {
            if word != 0 {
                hash = (hash.rotate_left(5) ^ ((at as u64) << 32 | u64::from(word)))
                    .wrapping_mul(0x517c_c1b7_2722_0a95);
                (members, last) = (members + word.count_ones(), at);
            }
        }
        if members == 1 && self.width >= WIDE {
            return Set(((words[last].trailing_zeros() as usize + 1) * self.width - last) as u32);
        }
        while let Some(&set) = self.known.get(&hash) {
            if self.get(set) == words {
                return set;
            }
            hash = hash.wrapping_add(1);
        }
        if self.words.len() >= self.room {
            return Set::EMPTY;
        }
        let set = Set(self.words.len() as u32);
        self.words.extend_from_slice(words);
        self.known.insert(hash, set);
        set
    }
}

/// An index, since a build script runs unoptimised, and iterators then take five times as long.
fn combine(words: &mut [u32], others: &[u32], operation: fn(u32, u32) -> u32) {
    let mut at = 0;
    while at < words.len() {
        words[at] = operation(words[at], others[at]);
        at += 1;
    }
}

pub fn members(words: &[u32]) -> Vec<u32> {
    let mut members = Vec::new();
    for (index, &word) in words.iter().enumerate() {
        let mut rest = word;
        while rest != 0 {
            members.push(32 * index as u32 + rest.trailing_zeros());
            rest &= rest - 1;
        }
    }
    members
}

/// Sorts the items and drops the repeats.
pub fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
