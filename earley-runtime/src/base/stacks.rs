//! Stacks that never change and are stored once, so that one number stands for a whole stack.

use super::ids::NONE;
use super::pair_map::PairMap;
use alloc::vec::Vec;

#[derive(Clone, Default)]
pub struct Stacks {
    /// For each stack, the rest of it and its top.
    cells: Vec<(u32, u32)>,
    ids: PairMap,
}

impl Stacks {
    pub const EMPTY: u32 = NONE;

    pub fn push(&mut self, stack: u32, top: u32) -> u32 {
        let id = self.ids.get_or_insert((stack, top), self.cells.len() as u32);
        if id as usize == self.cells.len() {
            self.cells.push((stack, top));
        }
        id
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The rest of `stack`, and its top.
    pub fn pop(&self, stack: u32) -> Option<(u32, u32)> {
        self.cells.get(stack as usize).copied()
    }
}
