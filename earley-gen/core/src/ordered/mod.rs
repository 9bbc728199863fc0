//! A sorted map, a sorted set and sorting, which cost little to compile.
//!
//! Every user builds this crate unoptimised. The standard B-trees and sorts are compiled anew for each type that
//! they hold, which came to a quarter of its code. Here one copy orders indexes, through a `dyn` comparison.

mod index;
mod map;
mod set;

pub use map::OrderedMap;
pub use set::OrderedSet;
use std::cmp::Ordering;

/// Stable sorting.
pub trait Order<T> {
    fn order_by(&mut self, compare: &dyn Fn(&T, &T) -> Ordering);

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(&T::cmp);
    }

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(&|left, right| key(left).cmp(&key(right)));
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, compare: &dyn Fn(&T, &T) -> Ordering) {
        for (left, right) in swaps(self.len(), &|left, right| compare(&self[left], &self[right])) {
            self.swap(left, right);
        }
    }
}

/// The swaps that sort `length` items.
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut swaps = Vec::new();
    if (1..length).all(|at| compare(at - 1, at).is_le()) {
        return swaps;
    }
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|&left, &right| compare(left, right));
    for first in 0..length {
        let mut at = first;
        while sources[at] != first {
            let source = std::mem::replace(&mut sources[at], at);
            swaps.push((at, source));
            at = source;
        }
        sources[at] = at;
    }
    swaps
}

/// The items in order, each once.
pub fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.order();
    items.dedup();
    items
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    fn numbers(count: usize, below: u64) -> impl Iterator<Item = u64> {
        let next = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        std::iter::successors(Some(count as u64), next).take(count).map(move |state| (state >> 33) % below)
    }

    #[test]
    fn the_map_agrees_with_the_standard_one_across_many_blocks() {
        let (mut ours, mut standard) = (OrderedMap::new(), BTreeMap::new());
        for (step, key) in numbers(20_000, 2_000).enumerate() {
            match step % 3 {
                0 if step < 9_000 => assert_eq!(ours.insert(key, step), standard.insert(key, step)),
                1 if step < 9_000 => {
                    assert_eq!(ours.entry(key).or_insert(step), standard.entry(key).or_insert(step))
                }
                _ => assert_eq!(ours.remove(&key), standard.remove(&key)),
            }
            assert_eq!((ours.len(), ours.get(&(key + 1))), (standard.len(), standard.get(&(key + 1))));
            assert!(step % 500 != 0 || ours.iter().eq(&standard));
        }
        assert!(ours.into_iter().eq(standard));
    }

    #[test]
    fn sorting_agrees_with_the_standard_stable_sort() {
        for count in 0..200 {
            let mut ours: Vec<(usize, u64)> = numbers(count, 10).enumerate().collect();
            let mut standard = ours.clone();
            ours.order_by_key(|&(_, key)| key);
            standard.sort_by_key(|&(_, key)| key);
            assert_eq!(ours, standard);
        }
    }
}
