//! Dropping. Rust's own way recurses as deep as the value is, so a struct on a cycle first empties its fields.

use alloc::{boxed::Box, vec::Vec};
use core::mem::take;

/// How deep dropping recurses before it puts the rest aside.
const DEPTH: u32 = 48;

/// What has been put aside.
#[derive(Default)]
pub struct Pile(Vec<Box<dyn Dismantle>>);

pub trait Dismantle: 'static {
    /// Leaves it no deeper than a default of its variant.
    fn hollow(&mut self, pile: &mut Pile, depth: u32);

    /// Leaves it no deeper than a default.
    #[inline]
    fn reset(&mut self, pile: &mut Pile, depth: u32) {
        self.hollow(pile, depth);
    }
}

impl Pile {
    #[inline]
    pub fn dismantle(root: &mut impl Dismantle) {
        let mut pile = Self::default();
        root.hollow(&mut pile, 0);
        if pile.0.capacity() > 0 {
            pile.work_off();
        }
    }

    #[cold]
    fn work_off(mut self) {
        while let Some(mut value) = self.0.pop() {
            value.hollow(&mut self, 0);
        }
    }

    /// Drops the value, now or later.
    #[inline]
    pub fn discard(&mut self, mut value: impl Dismantle, depth: u32) {
        if depth < DEPTH { value.hollow(self, depth + 1) } else { self.0.push(Box::new(value)) }
    }
}

impl<T: Dismantle> Dismantle for Vec<T> {
    #[inline]
    fn hollow(&mut self, pile: &mut Pile, depth: u32) {
        if self.is_empty() {
            return;
        }
        if depth >= DEPTH {
            return pile.discard(take(self), depth);
        }
        take(self).iter_mut().for_each(|item| item.hollow(pile, depth + 1));
    }
}

impl<T: Dismantle> Dismantle for Option<T> {
    #[inline]
    fn hollow(&mut self, pile: &mut Pile, depth: u32) {
        if let Some(value) = self.take() {
            pile.discard(value, depth);
        }
    }
}

impl<T: Dismantle> Dismantle for Box<T> {
    #[inline]
    fn hollow(&mut self, pile: &mut Pile, depth: u32) {
        T::hollow(self, pile, depth);
    }

    #[inline]
    fn reset(&mut self, pile: &mut Pile, depth: u32) {
        T::reset(self, pile, depth);
    }
}
