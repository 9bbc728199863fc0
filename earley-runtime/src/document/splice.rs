//! Takes over a stretch of an earlier parse, once the new one has come to the same situation before the same text.

use super::trace::{Checkpoint, Event, Trace};
use crate::machine::Frame;
use crate::tree::Entry;
use alloc::vec::Vec;
use core::ops::Range;

/// Text that no edit has touched.
#[derive(Clone)]
pub(super) struct Stretch {
    /// Where it was. It ends at `u32::MAX` if it still ends the text.
    pub old: Range<u32>,
    /// How far it has moved, modulo 2^32.
    pub shift: u32,
    /// Whether it started the text, and still does.
    pub starts_text: bool,
}

/// A stretch, with the parse that read it.
pub(super) struct Source<'a> {
    pub trace: &'a Trace,
    pub entries: &'a [Entry],
    pub stretch: Stretch,
}

/// The checkpoint at which the parses meet: its stack and its number of entries, in the old parse and in the new.
pub(super) struct Joint<'a> {
    pub frames: [&'a [Frame]; 2],
    pub entries: [u32; 2],
}

impl Joint<'_> {
    /// Whether the stacks have the same states, and each entry that a later step can label is one entry in both.
    pub fn fits(&self) -> bool {
        let [old, new] = self.frames;
        // How many entries a frame has, as far as that matters.
        let size = |side: usize, index: usize| {
            let end = self.frames[side].get(index + 1).map_or(self.entries[side], |above| above.mark);
            (end - self.frames[side][index].mark).min(2)
        };
        let is_alike =
            |index: usize| old[index].state == new[index].state && size(0, index) == size(1, index);
        old.len() == new.len() && (0..old.len()).rev().all(is_alike)
    }

    /// Where an index of the old tree is in the new.
    fn moved(&self, index: u32) -> u32 {
        match index.checked_sub(self.entries[0]) {
            Some(past) => self.entries[1] + past,
            None => self.frames[1][self.frames[0].partition_point(|frame| frame.mark < index)].mark,
        }
    }

    /// Mends the sizes of the nodes that started before the joint. `entries` are the old ones after it.
    pub fn relink(&self, entries: &mut [Entry]) {
        // No other subtree needs a look.
        let mut rest = entries.len() as u32;
        while let Some(last) = rest.checked_sub(1) {
            let entry = &mut entries[last as usize];
            rest = last.checked_sub(entry.descendants()).unwrap_or_else(|| {
                let first = self.moved(self.entries[0] + last - entry.descendants());
                entry.set_descendants(self.entries[1] + last - first);
                last
            });
        }
    }

    /// Makes old events after the joint into new ones, and gives the new `tree` their labels.
    pub fn move_events(&self, events: &mut [Event], tree: &mut [Entry]) {
        for event in events {
            match event {
                Event::Push(frame) => frame.mark = self.moved(frame.mark),
                Event::Doubt { start, end } => (*start, *end) = (self.moved(*start), self.moved(*end)),
                Event::Label { edge, is_before, label } => {
                    *edge = self.moved(*edge);
                    tree[(*edge - u32::from(*is_before)) as usize].set_label(*label);
                }
            }
        }
    }

    /// The same for checkpoints, before which the lexer has now read up to `horizon`.
    pub fn move_checkpoints(
        &self,
        checkpoints: &mut [Checkpoint],
        shift: u32,
        added_events: u32,
        horizon: u32,
    ) {
        for checkpoint in checkpoints {
            checkpoint.position = checkpoint.position.wrapping_add(shift);
            checkpoint.horizon = checkpoint.horizon.wrapping_add(shift).max(horizon);
            checkpoint.entries = checkpoint.entries - self.entries[0] + self.entries[1];
            checkpoint.events = checkpoint.events.wrapping_add(added_events);
        }
    }
}

/// The entries that these events label.
pub(super) fn late_targets(events: &[Event]) -> impl Iterator<Item = u32> {
    events.iter().filter_map(|event| match *event {
        Event::Label { edge, is_before, .. } => Some(edge - u32::from(is_before)),
        _ => None,
    })
}

impl Source<'_> {
    /// Appends what came after the checkpoint `first`, up to `last`.
    pub fn splice(
        &self,
        [first, last]: [usize; 2],
        joint: &Joint<'_>,
        tree: &mut Vec<Entry>,
        trace: &mut Trace,
    ) {
        let (old, shift) = (self.trace, self.stretch.shift);
        let copied = joint.entries[0]..old.checkpoints[last].entries;
        let entries = &self.entries[copied.start as usize..copied.end as usize];
        tree.extend(entries.iter().map(|entry| entry.shifted(shift)));
        joint.relink(&mut tree[joint.entries[1] as usize..]);

        let (checkpoints, events) = (trace.checkpoints.len(), trace.events.len());
        trace.checkpoints.extend_from_slice(&old.checkpoints[first + 1..last + 1]);
        trace.events.extend_from_slice(old.events_of(first + 1..last + 1));
        let added_events = (events as u32).wrapping_sub(old.checkpoints[first].events);
        let horizon = trace.checkpoints[checkpoints - 1].horizon;
        joint.move_checkpoints(&mut trace.checkpoints[checkpoints..], shift, added_events, horizon);
        joint.move_events(&mut trace.events[events..], tree);

        // The copies must not have the labels that the old parse gave them later.
        for index in late_targets(old.events_of(last + 1..old.checkpoints.len())) {
            if copied.contains(&index) {
                tree[joint.moved(index) as usize].remove_label();
            }
        }
    }
}
