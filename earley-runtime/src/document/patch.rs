//! Puts the parse of a few tokens around one edit into the tree and the trace, where they are.

use super::reparse::Draft;
use super::splice::{Joint, late_targets};
use super::trace::Trace;
use super::window::Window;
use crate::machine::Frame;
use crate::tree::{Contents, Entry};
use alloc::vec::Vec;
use core::ops::Range;

/// What it takes to get the tree before a patch.
pub(super) struct Undo {
    /// Where the new entries are, and those that they replaced.
    range: Range<u32>,
    replaced: Vec<Entry>,
    shift: u32,
    /// The stack at the end of those, new and old.
    frames: [Vec<Frame>; 2],
    /// The entries before them that may have got another label, as they were.
    relabelled: Vec<(u32, Entry)>,
}

/// The text after the window has moved by `shift`.
pub(super) fn patch(window: Window, shift: u32, trace: &mut Trace, tree: &mut Contents) -> Undo {
    let Window { first, frames, skeleton, draft: Draft { trace: mut own, entries: mut new }, joined } =
        window;
    let (last, old_frames) = joined.unwrap_or((trace.checkpoints.len() - 1, Vec::new()));
    let (start, end) = (trace.checkpoints[first], trace.checkpoints[last]);
    let (range, entries) = (start.entries..end.entries, &mut tree.entries);

    let mut relabelled = Vec::new();
    for edge in frames.iter().map(|frame| frame.mark).chain([range.start]) {
        for index in edge.saturating_sub(1)..range.start.min(edge + 1) {
            relabelled.push((index, entries[index as usize].shifted(tree.shifts.at(index))));
        }
    }
    for index in late_targets(trace.events_of(first + 1..trace.checkpoints.len())) {
        if index < range.start {
            entries[index as usize].remove_label();
        }
    }

    let skeleton_entries = own.checkpoints[0].entries;
    let entrance = Joint { frames: [&skeleton, &frames], entries: [skeleton_entries, range.start] };
    let (replaced, new) = (tree.shifts.copy(entries, range.clone()), &mut new[skeleton_entries as usize..]);
    entrance.relink(new);
    let new_range = range.start..range.start + new.len() as u32;
    tree.shifts.splice(entries, range, new, shift);
    entrance.move_events(&mut own.events, entries);
    entrance.move_checkpoints(&mut own.checkpoints[1..], 0, start.events, 0);
    let events = start.events + own.events.len() as u32;
    trace.events.splice(start.events as usize..end.events as usize, own.events.drain(..));
    let joint = first + own.checkpoints.len() - 1;
    trace.checkpoints.splice(first + 1..last + 1, own.checkpoints.drain(1..));
    trace.end = own.end.or(trace.end);

    let mut new_frames = frames;
    trace.replay(&mut new_frames, first + 1..joint + 1);
    let exit = Joint { frames: [&old_frames, &new_frames], entries: [end.entries, new_range.end] };
    if exit.frames[0] != exit.frames[1] || exit.entries[0] != exit.entries[1] {
        exit.relink(&mut entries[new_range.end as usize..]);
    }
    let (added_events, horizon) = (events.wrapping_sub(end.events), trace.checkpoints[joint].horizon);
    exit.move_events(&mut trace.events[events as usize..], entries);
    exit.move_checkpoints(&mut trace.checkpoints[joint + 1..], shift, added_events, horizon);
    Undo { range: new_range, replaced, shift, frames: [new_frames, old_frames], relabelled }
}

impl Undo {
    /// `tree` has its true offsets.
    pub fn old_tree(&self, tree: &[Entry]) -> Vec<Entry> {
        let (start, end) = (self.range.start as usize, self.range.start as usize + self.replaced.len());
        let mut old = [&tree[..start], &self.replaced, &tree[self.range.end as usize..]].concat();
        for &(index, entry) in &self.relabelled {
            old[index as usize] = entry;
        }
        for entry in &mut old[end..] {
            *entry = entry.shifted(self.shift.wrapping_neg());
        }
        Joint { frames: [&self.frames[0], &self.frames[1]], entries: [self.range.end, end as u32] }
            .relink(&mut old[end..]);
        old
    }
}
