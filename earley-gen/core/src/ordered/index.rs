//! The part of a sorted map that is the same for every type.

use std::cmp::Ordering;

/// A block of an [`Index`] is split past this length.
const BLOCK: usize = 128;

/// Slots in the order of their keys, in blocks so that an insertion moves few of them. No block is empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Index(Vec<Vec<u32>>);

/// A block, and a place in it.
pub(super) type Place = (usize, usize);

impl Index {
    /// `compare` tells how a slot's key compares with the one that is sought.
    pub fn find(&self, compare: &dyn Fn(u32) -> Ordering) -> Result<Place, Place> {
        let block = self.0.partition_point(|slots| compare(slots[0]).is_le()).saturating_sub(1);
        let found = self.0.get(block).map_or(Err(0), |slots| slots.binary_search_by(|&slot| compare(slot)));
        found.map(|at| (block, at)).map_err(|at| (block, at))
    }

    pub fn slot(&self, (block, at): Place) -> usize {
        self.0[block][at] as usize
    }

    pub fn insert(&mut self, (block, at): Place, slot: usize) {
        let Some(slots) = self.0.get_mut(block) else { return self.0.push(vec![slot as u32]) };
        slots.insert(at, slot as u32);
        if slots.len() > BLOCK {
            let later = slots.split_off(BLOCK / 2);
            self.0.insert(block + 1, later);
        }
    }

    pub fn remove(&mut self, (block, at): Place) -> usize {
        let slot = self.0[block].remove(at);
        if self.0[block].is_empty() {
            self.0.remove(block);
        }
        slot as usize
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    pub fn slots(&self) -> Vec<u32> {
        self.0.concat()
    }
}
