//! Remembers facts about the bottom of the real stack, for as long as those frames stay.
//!
//! Generated code pops frames without telling anyone, so each fact is checked against its frame when it is read.

use crate::base::pair_map::PairMap;
use crate::machine::Frame;
use alloc::vec::Vec;

#[derive(Default)]
pub(super) struct StackMemo<T> {
    /// By the index of a frame and a key, an index into `facts`.
    indexes: PairMap,
    /// Each with its frame and that frame's epoch. While those stay the same, so do the frames below.
    facts: Vec<(T, Frame, u32)>,
    /// For each frame, how often forks had rewritten the stack when its first fact was stored.
    epochs: Vec<u32>,
    epoch: u32,
}

impl<T: Copy> StackMemo<T> {
    /// What was stored under `key` about the frames up to the index `top`.
    pub fn get(&self, real: &[Frame], top: usize, key: u32) -> Option<T> {
        let (fact, frame, epoch) = self.facts[self.indexes.get((top as u32, key))? as usize];
        (frame == real[top] && self.epochs.get(top) == Some(&epoch)).then_some(fact)
    }

    pub fn insert(&mut self, real: &[Frame], top: usize, key: u32, fact: T) {
        // A frame without children could be popped and pushed again unseen.
        if real.get(top + 1).is_some_and(|above| above.mark > real[top].mark) {
            let index = self.indexes.get_or_insert((top as u32, key), self.facts.len() as u32);
            self.epochs.resize(self.epochs.len().max(top + 1), self.epoch);
            let entry = (fact, real[top], self.epochs[top]);
            match self.facts.get_mut(index as usize) {
                Some(old) => *old = entry,
                None => self.facts.push(entry),
            }
        }
    }

    /// Forks have replaced all frames but the first `kept`, perhaps by others with the same marks.
    pub fn forget_above(&mut self, kept: usize) {
        self.epochs.truncate(kept);
        self.epoch = self.epoch.wrapping_add(1);
    }
}
