//! Puts the parse of a few tokens around one edit into the tree and the trace, where they are.

use super::reparse::Draft;
use super::splice::{Joint, late_targets};
use super::trace::{Event, Trace};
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
    let ([start, end], own_start) = ([first, last].map(|index| trace.checkpoints[index]), own.checkpoints[0]);
    let (range, entries) = (start.entries..end.entries, &mut tree.entries);

    let labelled = late_targets(trace.events_of(first + 1..trace.checkpoints.len()))
        .filter(|&index| index < range.start);
    let entrance = Joint { frames: [&skeleton, &frames], entries: [own_start.entries, range.start] };
    let edges = frames.iter().map(|frame| frame.mark).chain([range.start]);
    let near_edges = edges.flat_map(|edge| [edge.wrapping_sub(1), edge]).filter(|&index| index < range.start);
    let relabelled =
        near_edges.map(|index| (index, entries[index as usize].shifted(tree.shifts.at(index)))).collect();
    labelled.for_each(|index| entries[index as usize].remove_label());

    let (replaced, new) = (tree.shifts.copy(entries, range.clone()), &mut new[own_start.entries as usize..]);
    entrance.relink(new);
    let new_range = range.start..range.start + new.len() as u32;
    tree.shifts.splice(entries, range, new, shift);
    entrance.move_events(&mut own.events[own_start.events as usize..], entries);
    entrance.move_checkpoints(&mut own.checkpoints[1..], 0, start.events.wrapping_sub(own_start.events), 0);
    let own_events = own.events.len() as u32 - own_start.events;
    trace
        .events
        .splice(start.events as usize..end.events as usize, own.events.drain(own_start.events as usize..));
    let joint = first + own.checkpoints.len() - 1;
    trace.checkpoints.splice(first + 1..=last, own.checkpoints.drain(1..));
    trace.end = own.end.or(trace.end);

    let mut new_frames = frames;
    trace.replay(&mut new_frames, first + 1..joint + 1);
    let exit = Joint { frames: [&old_frames, &new_frames], entries: [end.entries, new_range.end] };
    if exit.frames[0] != exit.frames[1] || exit.entries[0] != exit.entries[1] {
        exit.relink(&mut entries[new_range.end as usize..]);
    }
    let (events, horizon) = (start.events + own_events, trace.checkpoints[joint].horizon);
    exit.move_events(&mut trace.events[events as usize..], entries);
    exit.move_checkpoints(
        &mut trace.checkpoints[joint + 1..],
        shift,
        events.wrapping_sub(end.events),
        horizon,
    );
    Undo { range: new_range, replaced, shift, frames: [new_frames, old_frames], relabelled }
}

impl Undo {
    /// `tree` has its true offsets.
    pub fn old_tree(&self, tree: &[Entry]) -> Vec<Entry> {
        let mut old = [&tree[..self.range.start as usize], &self.replaced].concat();
        self.relabelled.iter().for_each(|&(index, entry)| old[index as usize] = entry);
        let end = old.len();
        old.extend(
            tree[self.range.end as usize..].iter().map(|entry| entry.shifted(self.shift.wrapping_neg())),
        );
        Joint { frames: [&self.frames[0], &self.frames[1]], entries: [self.range.end, end as u32] }
            .relink(&mut old[end..]);
        old
    }
}

/// Whether the tree is the automaton's own, so that a patch finishes it.
pub(super) fn has_no_doubts(trace: &Trace) -> bool {
    !trace.events.iter().any(|event| matches!(event, Event::Doubt { .. }))
}
