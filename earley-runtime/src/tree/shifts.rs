//! How far the text has moved under a tree's entries. A document notes that here, since rewriting the offsets of all later
//! entries would cost an edit more than all else.

use super::Entry;
use alloc::vec::Vec;
use core::ops::Range;

/// With more than these, the entries are rewritten.
const MOST_SHIFTS: usize = 64;

/// In order: the index of an entry, and what must be added to offsets from there on, modulo 2^32.
#[derive(Clone, Default)]
pub(crate) struct Shifts(Vec<(u32, u32)>);

impl Shifts {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(never)]
    pub fn at(&self, index: u32) -> u32 {
        self.0[..self.0.partition_point(|shift| shift.0 <= index)].last().map_or(0, |shift| shift.1)
    }

    /// A copy of some entries, with their true offsets.
    pub fn copy(&self, entries: &[Entry], range: Range<u32>) -> Vec<Entry> {
        range.map(|index| entries[index as usize].shifted(self.at(index))).collect()
    }

    /// Gives all entries their true offsets.
    pub fn settle(&mut self, entries: &mut [Entry]) {
        let mut end = entries.len();
        while let Some((start, shift)) = self.0.pop() {
            entries[start as usize..end].iter_mut().for_each(|entry| *entry = entry.shifted(shift));
            end = start as usize;
        }
    }

    /// Puts `new` entries, whose offsets are true, in place of a range. The text after them has moved by `shift`.
    pub fn splice(&mut self, entries: &mut Vec<Entry>, range: Range<u32>, new: &[Entry], shift: u32) {
        let before = range.start.checked_sub(1).map_or(0, |last| self.at(last));
        let (after, end) = (self.at(range.end).wrapping_add(shift), range.start + new.len() as u32);
        let unshifted = new.iter().map(|entry| entry.shifted(before.wrapping_neg()));
        entries.splice(range.start as usize..range.end as usize, unshifted);
        let later = self.0.split_off(self.0.partition_point(|it| it.0 <= range.end));
        while self.0.pop_if(|it| it.0 >= range.start).is_some() {}
        if after != before {
            self.0.push((end, after));
        }
        for &(index, old) in &later {
            self.0.push((index - range.end + end, old.wrapping_add(shift)));
        }
        if self.0.len() > MOST_SHIFTS {
            self.settle(entries);
        }
    }
}
