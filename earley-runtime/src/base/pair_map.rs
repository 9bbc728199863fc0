//! A hash map from two integers to one, which is cleared in constant time. `alloc` has no hash map, and with its
//! `BTreeMap` here recovery takes 77% more instructions and every parser is 10 kB larger.

use alloc::{vec, vec::Vec};

#[derive(Clone, Copy, Default)]
struct Slot {
    key: (u32, u32),
    value: u32,
    /// A slot is in use only if this equals the map's generation, so clearing the map touches no slot.
    generation: u32,
}

#[derive(Clone)]
pub(crate) struct PairMap {
    slots: Vec<Slot>,
    used: usize,
    generation: u32,
}

impl Default for PairMap {
    fn default() -> Self {
        Self { slots: Vec::new(), used: 0, generation: 1 }
    }
}

impl PairMap {
    pub fn clear(&mut self) {
        self.used = 0;
        self.generation = self.generation.checked_add(1).unwrap_or_else(|| {
            self.slots.clear();
            1
        });
    }

    pub fn len(&self) -> usize {
        self.used
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    #[inline]
    pub fn get(&self, key: (u32, u32)) -> Option<u32> {
        let slot = self.slots.get(self.find(key))?;
        (slot.generation == self.generation).then_some(slot.value)
    }

    /// For hot loops, and for values that are costly to make. Each call inlines the whole search.
    #[inline(always)]
    pub fn get_or_insert_with(&mut self, key: (u32, u32), make: impl FnOnce() -> u32) -> u32 {
        if self.used * 2 >= self.slots.len() {
            self.grow();
        }
        let index = self.find(key);
        let slot = &mut self.slots[index];
        if slot.generation != self.generation {
            *slot = Slot { key, value: make(), generation: self.generation };
            self.used += 1;
        }
        slot.value
    }

    #[inline(never)]
    pub fn get_or_insert(&mut self, key: (u32, u32), value: u32) -> u32 {
        self.get_or_insert_with(key, || value)
    }

    /// Adds a key that is not yet there.
    #[inline]
    pub fn insert(&mut self, key: (u32, u32), value: u32) {
        self.get_or_insert(key, value);
    }

    /// Adds a key, or changes its value.
    pub fn set(&mut self, key: (u32, u32), value: u32) {
        self.insert(key, value);
        let index = self.find(key);
        self.slots[index].value = value;
    }

    /// Uses the map as a set: adds the key, and tells whether it is new.
    #[inline]
    pub fn add(&mut self, key: (u32, u32)) -> bool {
        let used = self.used;
        self.insert(key, 0);
        self.used > used
    }

    #[inline]
    fn find(&self, key: (u32, u32)) -> usize {
        let hash = (u64::from(key.0) << 32 | u64::from(key.1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mask = self.slots.len().wrapping_sub(1);
        let mut index = (hash >> 32) as usize & mask;
        while self.slots.get(index).is_some_and(|slot| slot.generation == self.generation && slot.key != key)
        {
            index = (index + 1) & mask;
        }
        index
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Slot::default(); (self.slots.len() * 2).max(32)];
        for &slot in &core::mem::replace(&mut self.slots, larger) {
            if slot.generation == self.generation {
                let index = self.find(slot.key);
                self.slots[index] = slot;
            }
        }
    }
}
