//! Where two trees of a document differ.
//!
//! Offsets are compared as if the edited bytes were in neither text. So a node that only holds an edit has not changed.

use super::edits::Edits;
use crate::tree::Entry;
use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};
use core::ops::Range;

const OLD: usize = 0;
const NEW: usize = 1;

struct Offsets<'a> {
    edits: &'a [[Range<usize>; 2]],
    /// For each edit, how many unedited bytes come before it.
    unedited: Vec<usize>,
}

impl Offsets<'_> {
    fn without_edits(&self, side: usize, offset: u32) -> usize {
        let before = self.edits.partition_point(|edit| edit[side].start <= offset as usize).checked_sub(1);
        before.map_or(offset as usize, |it| {
            self.unedited[it] + (offset as usize).saturating_sub(self.edits[it][side].end)
        })
    }

    /// The range of the new text, with the edits at its ends.
    fn with_edits(&self, range: &Range<usize>) -> Range<usize> {
        let after = |count: usize, offset: usize| {
            count
                .checked_sub(1)
                .map_or(offset, |last| self.edits[last][NEW].end + offset - self.unedited[last])
        };
        after(self.unedited.partition_point(|&it| it < range.start), range.start)
            ..after(self.unedited.partition_point(|&it| it <= range.end), range.end)
    }
}

/// In order, with none that touch.
pub(super) fn changed_ranges(trees: [&[Entry]; 2], Edits(edits): &Edits) -> Vec<Range<usize>> {
    let unedited = edits
        .iter()
        .scan(0, |edited, [old, _]| Some(old.start - core::mem::replace(edited, *edited + old.len())));
    let offsets = Offsets { edits, unedited: unedited.collect() };
    let span = |side: usize, index: usize| {
        let entry = trees[side].get(index)?;
        let start = trees[side][index - entry.descendants() as usize].next_start().min(entry.end);
        Some(offsets.without_edits(side, start)..offsets.without_edits(side, entry.end))
    };
    let mut changed: Vec<Range<usize>> = offsets.unedited.iter().map(|&at| at..at).collect();
    // Both trees are in the order of their ends, so equal entries meet as in a merge.
    let mut next = [0, 0];
    loop {
        let spans = [OLD, NEW].map(|side| span(side, next[side]));
        let order = |side: usize| {
            spans[side].as_ref().map_or((usize::MAX, Reverse(0)), |span| (span.end, Reverse(span.start)))
        };
        let side = match order(OLD).cmp(&order(NEW)) {
            Ordering::Equal if spans[OLD].is_none() => break,
            Ordering::Equal if trees[OLD][next[OLD]].is_like(trees[NEW][next[NEW]]) => {
                next = next.map(|index| index + 1);
                continue;
            }
            Ordering::Greater => NEW,
            _ => OLD,
        };
        changed.extend(spans[side].clone());
        next[side] += 1;
    }
    changed.sort_by_key(|range| range.start);
    changed.dedup_by(|later, earlier| {
        let touches = later.start <= earlier.end;
        earlier.end = if touches { earlier.end.max(later.end) } else { earlier.end };
        touches
    });
    changed.iter().map(|range| offsets.with_edits(range)).collect()
}
