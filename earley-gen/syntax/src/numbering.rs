//! Numbers distinct values in the order in which they are first seen.
//!
//! `indexmap` does this too, but would add over a second to the cold build of every parser.

use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

pub struct Numbering<T> {
    numbers: HashMap<Rc<T>, u32>,
    /// By number. They are shared, so that one can be held while others are added.
    pub values: Vec<Rc<T>>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { numbers: HashMap::new(), values: Vec::new() }
    }
}

impl<T: Eq + Hash> Numbering<T> {
    /// The number of `value`, which is the next one if it is new.
    pub fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(Rc::new(value)).or_insert_with_key(|value| {
            self.values.push(Rc::clone(value));
            self.values.len() as u32 - 1
        })
    }
}
