//! What a parse leaves behind for the next: checkpoints between tokens, and what happened from each to the next.

use crate::base::ids::{LabelId, TokenKind};
use crate::lexer::{Layout, Modes};
use crate::machine::Frame;
use alloc::vec::Vec;
use core::ops::Range;

/// All that the rest of a parse depends on, besides its stack and the rest of the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Situation {
    pub state: u32,
    pub layout: Layout,
    pub modes: Option<Modes>,
}

#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    /// Where the last token ends.
    pub position: u32,
    /// The lexer had read no further than this, for any token or guard so far.
    pub horizon: u32,
    /// How many entries the tree had, and how many events the trace.
    pub entries: u32,
    pub events: u32,
    /// How many frames of the checkpoint before are still there.
    pub kept_frames: u32,
    pub situation: Situation,
    /// False if forks start right here. They look at whether a node has more children than the last.
    pub can_be_joined: bool,
}

/// Each index of an entry here is either past the checkpoint before, or else the mark of one of its frames.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Push(Frame),
    /// An entry from before the last checkpoint has got its label. It is the one at `edge`, or the one before that.
    Label {
        edge: u32,
        is_before: bool,
        label: LabelId,
    },
    Doubt {
        start: u32,
        end: u32,
    },
}

#[derive(Default)]
pub(super) struct Trace {
    /// The first is at the start of the text.
    pub checkpoints: Vec<Checkpoint>,
    pub events: Vec<Event>,
    /// If the text was accepted: its end, as the lexer refined it. The last checkpoint then stands past that.
    pub end: Option<TokenKind>,
}

impl Trace {
    /// The events that lead to the checkpoints in this range.
    pub fn events_of(&self, checkpoints: Range<usize>) -> &[Event] {
        let end_before =
            |index: usize| index.checked_sub(1).map_or(0, |last| self.checkpoints[last].events as usize);
        &self.events[end_before(checkpoints.start)..end_before(checkpoints.end)]
    }

    /// The entries of each node that the automaton has left to the chart.
    pub fn doubts(&self) -> Vec<Range<u32>> {
        let mut doubts = Vec::new();
        for event in &self.events {
            if let Event::Doubt { start, end } = *event {
                doubts.push(start..end);
            }
        }
        doubts
    }

    /// Takes the stack of the checkpoint before these to that of the last of them.
    pub fn replay(&self, frames: &mut Vec<Frame>, checkpoints: Range<usize>) {
        for index in checkpoints {
            frames.truncate(self.checkpoints[index].kept_frames as usize);
            for event in self.events_of(index..index + 1) {
                if let Event::Push(frame) = *event {
                    frames.push(frame);
                }
            }
        }
    }
}
