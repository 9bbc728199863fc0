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
        let shape = |side: usize| {
            let frames = self.frames[side].iter().rev();
            frames.scan(self.entries[side], |end, frame| {
                Some((frame.state, (core::mem::replace(end, frame.mark) - frame.mark).min(2)))
            })
        };
        self.frames[0].len() == self.frames[1].len() && shape(0).eq(shape(1))
    }

    /// Where an index of the old tree is in the new.
    fn moved(&self, index: u32) -> u32 {
        match index.checked_sub(self.entries[0]) {
            Some(past) => self.entries[1] + past,
            None => self.frames[1][self.frames[0].partition_point(|frame| frame.mark < index)].mark,
        }
    }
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
        let (start, end) = (joint.entries[0], old.checkpoints[last].entries);
        append(&self.entries[start as usize..end as usize], shift, joint, tree);

        let horizon = trace.checkpoints.last().map_or(0, |last| last.horizon);
        let added_events = (trace.events.len() as u32).wrapping_sub(old.checkpoints[first].events);
        trace.checkpoints.extend(old.checkpoints[first + 1..=last].iter().map(|checkpoint| Checkpoint {
            position: checkpoint.position.wrapping_add(shift),
            horizon: checkpoint.horizon.wrapping_add(shift).max(horizon),
            entries: checkpoint.entries - start + joint.entries[1],
            events: checkpoint.events.wrapping_add(added_events),
            ..*checkpoint
        }));
        trace.events.extend(old.events_of(first + 1..last + 1).iter().map(|&event| match event {
            Event::Push(frame) => Event::Push(Frame { mark: joint.moved(frame.mark), ..frame }),
            Event::Doubt { start, end } => Event::Doubt { start: joint.moved(start), end: joint.moved(end) },
            Event::Label { edge, is_before, label } => {
                let edge = joint.moved(edge);
                tree[(edge - u32::from(is_before)) as usize].set_label(label);
                Event::Label { edge, is_before, label }
            }
        }));

        // The copies must not have the labels that the old parse gave them later.
        for event in old.events_of(last + 1..old.checkpoints.len()) {
            if let Event::Label { edge, is_before, .. } = *event
                && (start..end).contains(&(edge - u32::from(is_before)))
            {
                tree[joint.moved(edge - u32::from(is_before)) as usize].remove_label();
            }
        }
    }
}

fn append(entries: &[Entry], shift: u32, joint: &Joint<'_>, tree: &mut Vec<Entry>) {
    if shift == 0 && joint.entries == [0, 0] {
        return tree.extend_from_slice(entries);
    }
    tree.extend(entries.iter().map(|entry| entry.shifted(shift)));
    // Only a node that started before the joint has another number of entries. No other subtree needs a look.
    let mut rest = entries.len() as u32;
    while let Some(last) = rest.checked_sub(1) {
        let descendants = entries[last as usize].descendants();
        rest = last.checked_sub(descendants).unwrap_or_else(|| {
            let (index, first) =
                (joint.entries[1] + last, joint.moved(joint.entries[0] + last - descendants));
            tree[index as usize].set_descendants(index - first);
            last
        });
    }
}
