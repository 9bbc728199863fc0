//! Lists of words, each stored once, so that equal lists have equal ids. With a `BTreeMap` of vectors here, recovery
//! takes 23% more instructions and every parser is 7 kB larger.

use crate::base::ids::Id;
use crate::base::pair_map::PairMap;
use alloc::{vec, vec::Vec};

crate::__ids! {
    pub(crate) ListId;
}

pub(crate) struct Lists {
    words: Vec<u32>,
    bounds: Vec<usize>,
    /// The id of each list, by its hash and by how many earlier lists have the same hash.
    ids: PairMap,
}

impl ListId {
    pub const EMPTY: Self = Self(0);
}

impl Default for Lists {
    fn default() -> Self {
        Self { words: Vec::new(), bounds: vec![0, 0], ids: PairMap::default() }
    }
}

impl Lists {
    #[inline]
    pub fn get(&self, id: ListId) -> &[u32] {
        &self.words[self.bounds[id.index()]..self.bounds[id.index() + 1]]
    }

    /// The id that the next new list gets.
    pub fn next_id(&self) -> ListId {
        ListId::new(self.bounds.len() - 1)
    }

    pub fn intern(&mut self, list: &[u32]) -> ListId {
        if list.is_empty() {
            return ListId::EMPTY;
        }
        let mut hash = 1_u64;
        for &word in list {
            hash = (hash.rotate_left(23) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
        let (new, mut key) = (self.next_id(), ((hash >> 32) as u32, 0));
        loop {
            let id = ListId(self.ids.get_or_insert(key, new.0));
            if id == new {
                self.words.extend_from_slice(list);
                self.bounds.push(self.words.len());
            } else if self.get(id) != list {
                key.1 += 1;
                continue;
            }
            return id;
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.bounds[..]) + self.ids.bytes()
    }
}
