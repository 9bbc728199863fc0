//! Where two trees of a document differ.
//!
//! Offsets are compared as if the edited bytes were in neither text. So a node that only holds an edit has not changed.

use super::edits::Edits;
use crate::tree::Entry;
use alloc::vec::Vec;
use core::ops::Range;

const OLD: usize = 0;
const NEW: usize = 1;

/// Converts between offsets in either text and offsets without the edited bytes.
struct Offsets<'a> {
    edits: &'a [[Range<usize>; 2]],
    /// For each edit, how many unedited bytes come before it.
    unedited: Vec<u32>,
}

impl Offsets<'_> {
    fn without_edits(&self, side: usize, offset: u32) -> u32 {
        match self.edits.partition_point(|edit| edit[side].start <= offset as usize) {
            0 => offset,
            count => self.unedited[count - 1] + offset.saturating_sub(self.edits[count - 1][side].end as u32),
        }
    }

    /// The offset in the new text. If there are edits at just that place, it is before them or `is_after` them.
    fn with_edits(&self, offset: u32, is_after: bool) -> usize {
        match self.unedited.partition_point(|&edit| edit < offset || is_after && edit == offset) {
            0 => offset as usize,
            count => self.edits[count - 1][NEW].end + (offset - self.unedited[count - 1]) as usize,
        }
    }
}

/// In order, with none that touch.
pub(super) fn changed_ranges(trees: [&[Entry]; 2], Edits(edits): &Edits) -> Vec<Range<usize>> {
    let (mut offsets, mut changed, mut edited) = (Offsets { edits, unedited: Vec::new() }, Vec::new(), 0);
    for [old, _] in edits {
        let at = (old.start - edited) as u32;
        offsets.unedited.push(at);
        changed.push((at, at));
        edited += old.len();
    }
    let span = |side: usize, index: usize| {
        let entry = trees[side].get(index)?;
        let start = trees[side][index - entry.descendants() as usize].next_start().min(entry.end);
        Some(offsets.without_edits(side, start)..offsets.without_edits(side, entry.end))
    };
    // Both trees are sorted by their ends, with inner entries first. So equal entries meet as in a merge.
    let mut next = [0, 0];
    loop {
        let (side, span) = match (span(OLD, next[OLD]), span(NEW, next[NEW])) {
            (None, None) => break,
            (Some(old), Some(new)) if old == new && trees[OLD][next[OLD]].is_like(trees[NEW][next[NEW]]) => {
                next = [next[OLD] + 1, next[NEW] + 1];
                continue;
            }
            (Some(old), Some(new)) if new.end < old.end || new.end == old.end && new.start > old.start => {
                (NEW, new)
            }
            (Some(old), _) => (OLD, old),
            (None, Some(new)) => (NEW, new),
        };
        changed.push((span.start, span.end));
        next[side] += 1;
    }
    changed.sort_unstable();
    let mut ranges = Vec::<Range<usize>>::new();
    for &(start, end) in &changed {
        let range = offsets.with_edits(start, false)..offsets.with_edits(end, true);
        match ranges.last_mut() {
            Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
            _ => ranges.push(range),
        }
    }
    ranges
}
