//! The tokens and skips that more text can make of an unfinished one.

use crate::base::lists::{ListId, Lists};
use crate::base::pair_map::PairMap;
use crate::tables::LexerTables;
use alloc::{vec, vec::Vec};

/// The first bytes of a character whose other bytes are still to come. Mostly there are none.
#[derive(Clone, Copy, Default)]
pub(super) struct CutCharacter {
    padded: [u8; 4],
    length: usize,
}

impl CutCharacter {
    pub fn new(bytes: &[u8]) -> Self {
        let mut padded = [0; 4];
        padded[..bytes.len()].copy_from_slice(bytes);
        Self { padded, length: bytes.len() }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.padded[..self.length]
    }
}

/// A memo of [`reachable_tokens`].
#[derive(Default)]
pub(super) struct Reachable {
    lists: Lists,
    ids: PairMap,
}

impl Reachable {
    pub fn from(&mut self, tables: &LexerTables, state: u32, cut: CutCharacter) -> &[u32] {
        let find = || self.lists.intern(&reachable_tokens(tables, state, cut.bytes())).0;
        let id = self.ids.get_or_insert_with((state, u32::from_le_bytes(cut.padded)), find);
        self.lists.get(ListId(id))
    }
}

/// The tokens and skips that more text can make from `state`, in the order of the grammar. `cut` is the start of a
/// character that the text must go on with, or is empty.
pub(super) fn reachable_tokens(tables: &LexerTables, state: u32, cut: &[u8]) -> Vec<u32> {
    let (mut pending, mut is_seen, mut tokens) = (Vec::new(), vec![false; tables.alive.len()], Vec::new());
    let add_successors = |pending: &mut Vec<u32>, state, classes: &[u32]| {
        pending.extend(tables.onward(state));
        for &class in classes {
            pending.push(tables.next_state(state, class));
        }
    };
    let all: Vec<u32> = (0..tables.class_count).collect();
    add_successors(&mut pending, state, classes_of(tables, cut).unwrap_or(&all));
    while let Some(state) = pending.pop() {
        if state != 0 && !core::mem::replace(&mut is_seen[state as usize], true) {
            tokens.extend_from_slice(tables.accepted(state));
            add_successors(&mut pending, state, &all);
        }
    }
    tokens.sort_unstable();
    tokens.dedup();
    tokens
}

/// The classes of the characters whose UTF-8 starts with `cut`, unless that is empty.
fn classes_of<'t>(tables: &'t LexerTables, cut: &[u8]) -> Option<&'t [u32]> {
    let length = cut.first()?.leading_ones();
    let mut known = u32::from(cut[0] & 0x7f >> length);
    for byte in &cut[1..] {
        known = known << 6 | u32::from(byte & 0x3f);
    }
    let free = 6 * (length - cut.len() as u32);
    let least = [0x80, 0x800, 0x1_0000][length as usize - 2];
    let (first, last) =
        ((known << free).max(least), (known << free | ((1 << free) - 1)).min(char::MAX as u32));
    let range = |code: u32| tables.range_start.partition_point(|&start| start <= code);
    Some(&tables.range_class[range(first) - 1..range(last)])
}
