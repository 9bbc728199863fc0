//! Where long runs of reductions on the real stack have led, so that no trial walks down a right recursion twice.
//!
//! This is to trials what Leo's shortcut is to the chart.

use crate::base::ids::TokenKind;
use crate::base::pair_map::PairMap;
use crate::machine::Frame;
use alloc::vec::Vec;

/// A state on top of so many of the real frames.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub state: u32,
    pub depth: u32,
}

#[derive(Clone, Copy)]
struct Shortcut {
    state: u32,
    /// The top frame. While that is the same, so are those below it.
    frame: Frame,
    epoch: u32,
    end: Point,
}

#[derive(Default)]
pub(super) struct Shortcuts {
    /// By depth and token, an index into `known`.
    indexes: PairMap,
    known: Vec<Shortcut>,
    /// For each depth, how often forks had rewritten the stack when it was first remembered; and how often so far.
    epochs: Vec<u32>,
    epoch: u32,
    /// The points of the current run.
    path: Vec<Point>,
}

impl Shortcuts {
    /// Forks have replaced all frames but the first `kept`, perhaps by others with the same marks.
    pub fn forget_above(&mut self, kept: usize) {
        self.epochs.truncate(kept);
        self.epoch = self.epoch.wrapping_add(1);
    }

    /// Notes that a run has come to `point`, and gives the furthest point that it is known to go on to.
    pub fn pass(&mut self, real: &[Frame], point: Point, token: TokenKind) -> Point {
        let known = self.indexes.get((point.depth, token.0)).map(|index| self.known[index as usize]);
        let top = point.depth as usize - 1;
        let is_valid = |known: &Shortcut| {
            (known.state, known.frame) == (point.state, real[top])
                && self.epochs.get(top) == Some(&known.epoch)
        };
        let end = known.filter(is_valid).map(|known| known.end);
        self.path.push(end.unwrap_or(point));
        end.unwrap_or(point)
    }

    #[inline]
    pub fn end_run(&mut self, real: &[Frame], token: TokenKind) {
        if !self.path.is_empty() {
            self.remember(real, token);
        }
    }

    fn remember(&mut self, real: &[Frame], token: TokenKind) {
        let end = self.path[self.path.len() - 1];
        for Point { state, depth } in self.path.drain(..) {
            // A frame without children could be popped and pushed again unseen.
            let frame = real[depth as usize - 1];
            if real.get(depth as usize).is_some_and(|above| above.mark > frame.mark) {
                let index = self.indexes.get_or_insert_with((depth, token.0), || self.known.len() as u32);
                self.epochs.resize(self.epochs.len().max(depth as usize), self.epoch);
                let shortcut = Shortcut { state, frame, epoch: self.epochs[depth as usize - 1], end };
                match self.known.get_mut(index as usize) {
                    Some(known) => *known = shortcut,
                    None => self.known.push(shortcut),
                }
            }
        }
    }
}
