//! Bit sets of one width, each stored once. Most states share their sets, and the tables hold this very pool.

use crate::graph;
use std::collections::HashMap;

/// A set in a [`Pool`]: the offset of its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set(pub u32);

impl Set {
    pub const EMPTY: Self = Self(0);
}

/// In a pool this wide, the sets of one member overlap. Apart, those of a word list would take its length squared.
const WIDE: usize = 64;

#[derive(Clone, Debug)]
pub struct Pool {
    pub width: usize,
    pub words: Vec<u32>,
    /// By the hash of their words. A collision moves on to the next number.
    known: HashMap<u64, Set>,
    /// Once it has this many words, a new set comes out empty.
    pub room: usize,
}

impl Pool {
    pub fn new(members: usize) -> Self {
        let width = members.div_ceil(32).max(1);
        let mut pool = Self { width, words: Vec::new(), known: HashMap::new(), room: usize::MAX };
        pool.of([]);
        if width >= WIDE {
            // Each bit stands between zeros, and where a set starts decides in which word it falls.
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
        let mut sets: Vec<Set> = sets.into_iter().filter(|&set| set != Set::EMPTY).collect();
        sets.sort();
        sets.dedup();
        if sets.len() <= 1 {
            return sets.pop().unwrap_or(Set::EMPTY);
        }
        let mut words = vec![0; self.width];
        for set in sets {
            words.iter_mut().zip(self.get(set)).for_each(|(into, from)| *into |= from);
        }
        self.intern(&words)
    }

    pub fn intersection(&mut self, left: Set, right: Set) -> Set {
        let words: Vec<u32> =
            self.get(left).iter().zip(self.get(right)).map(|(left, right)| left & right).collect();
        self.intern(&words)
    }

    pub fn overlap(&self, left: Set, right: Set) -> bool {
        self.get(left).iter().zip(self.get(right)).any(|(left, right)| left & right != 0)
    }

    pub fn difference(&mut self, left: Set, right: Set) -> Set {
        let words: Vec<u32> =
            self.get(left).iter().zip(self.get(right)).map(|(left, right)| left & !right).collect();
        self.intern(&words)
    }

    /// For each node, the union of the `own` members and sets of all that it reaches, itself included.
    pub fn closure(
        &mut self,
        successors: &[Vec<u32>],
        mut own: impl FnMut(&mut Self, usize) -> Set,
    ) -> Vec<Set> {
        let mut sets = vec![Set::EMPTY; successors.len()];
        for component in graph::components(successors) {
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

pub fn members(words: &[u32]) -> Vec<u32> {
    let mut members = Vec::new();
    for (base, &word) in (0..).step_by(32).zip(words) {
        let mut rest = word;
        while rest != 0 {
            members.push(base + rest.trailing_zeros());
            rest &= rest - 1;
        }
    }
    members
}

/// The items in order, each once.
pub fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
