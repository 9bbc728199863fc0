//! Where values wait for their parents.

use super::{Reduced, certain};
use alloc::vec::Vec;
use core::mem::ManuallyDrop;

/// The values of one rule's nodes whose parents are still to come.
#[doc(hidden)]
pub struct Stack<T> {
    values: Vec<T>,
    /// For each value, the index of its node's first entry. That tells whose child it is without a walk over the tree,
    /// which would miss the cache at each child of a large node.
    starts: Vec<u32>,
}

impl<T> Stack<T> {
    pub const EMPTY: Self = Self { values: Vec::new(), starts: Vec::new() };

    /// `Vec::push` alone would first lay the value down in memory, to drop it if growing fails. Reading it back in other
    /// pieces than it was written in stalls the processor, for about as long as all else takes for a node.
    #[inline(always)]
    pub fn push(&mut self, node: Reduced<'_, '_>, value: T) {
        let value = ManuallyDrop::new(value);
        if self.values.len() == self.values.capacity() {
            self.values.reserve(1);
        }
        assert!(self.values.len() < self.values.capacity());
        self.values.push(ManuallyDrop::into_inner(value));
        self.starts.push(node.start);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> T {
        self.starts.pop();
        certain(self.values.pop())
    }

    /// Takes the last `count` values.
    #[inline(always)]
    pub fn pop_many(&mut self, count: usize) -> Vec<T> {
        let left = self.values.len() - count;
        self.starts.truncate(left);
        if count == 0 { Vec::new() } else { self.values.split_off(left) }
    }

    /// Takes the values of all the node's children that are left.
    #[inline(always)]
    pub fn pop_children(&mut self, node: Reduced<'_, '_>) -> Vec<T> {
        self.pop_many(self.starts.iter().rev().take_while(|&&start| start >= node.start).count())
    }
}
