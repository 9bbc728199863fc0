//! Follows the lexer's automaton to the end of a text that is not yet all there.

use crate::bits;
use crate::lexer::{Lexer, Match};
use crate::pair_map::PairMap;
use crate::tables::{LexerTables, Tables};
use alloc::{vec, vec::Vec};

const START: u32 = 1;

/// The automaton on its way through one token or skip.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub start: u32,
    /// 0 once it has died in the opener of an `until` or `nested` token that is not yet closed.
    pub state: u32,
    at: u32,
    /// The last byte of that token's closer.
    awaited: Option<u8>,
}

impl Walk {
    pub fn new(start: u32) -> Self {
        Self { start, state: START, at: start, awaited: None }
    }

    /// The first walk from here on, past any skips, whose match more text could change.
    pub fn go_on(mut self, lexer: &mut Lexer<'_>, tables: &Tables, allowed: &[u32]) -> Option<Self> {
        let (tables, text) = (&tables.lexer, lexer.text);
        loop {
            let new = &text[self.at as usize..];
            for character in new.chars() {
                if self.state == 0 {
                    break;
                }
                self.state = tables.step(self.state, character, allowed).unwrap_or(0);
            }
            self.at = text.len() as u32;
            let stays_unclosed = self.awaited.is_some_and(|last| !new.as_bytes().contains(&last));
            if self.state != 0 || stays_unclosed {
                return Some(self);
            }
            match tables.token_at(text, self.start as usize, allowed, &mut lexer.memo) {
                Match::Unclosed(token, end) => {
                    let awaited = tables.closer(token, &text[self.start as usize..end]).bytes().next_back();
                    return Some(Self { awaited, ..self });
                }
                _ => self = Self::new(skip_end(lexer, tables, self.start, allowed)?),
            }
        }
    }
}

/// Where the skip at `start` ends, if there is one that a parser follows.
pub(super) fn skip_end(
    lexer: &mut Lexer<'_>,
    tables: &LexerTables,
    start: u32,
    allowed: &[u32],
) -> Option<u32> {
    let found = match lexer.is_lattice() {
        true => tables.skip_at(lexer.text, start as usize, &mut lexer.memo),
        false => tables.token_at(lexer.text, start as usize, allowed, &mut lexer.memo),
    };
    match found {
        Match::Whole(token, end) if token.0 >= tables.first_skip => Some(end as u32),
        _ => None,
    }
}

/// For each state of the automaton that has been asked about: the tokens and skips that more text can make.
#[derive(Default)]
pub(super) struct Reach {
    offsets: PairMap,
    sets: Vec<u32>,
}

impl Reach {
    /// `cut` is the start of a character that the text must go on with, or is empty.
    pub fn tokens(&mut self, tables: &Tables, state: u32, cut: &[u8]) -> &[u32] {
        let width = tables.names.tokens.count().div_ceil(32) as usize;
        let key = (state, cut.iter().fold(0, |key, &byte| key << 8 | u32::from(byte)));
        let offset = self.offsets.get_or_insert_with(key, || self.sets.len() as u32) as usize;
        if offset == self.sets.len() {
            self.sets.resize(offset + width, 0);
            search(&tables.lexer, state, cut, &mut self.sets[offset..]);
        }
        &self.sets[offset..][..width]
    }
}

fn search(tables: &LexerTables, state: u32, cut: &[u8], tokens: &mut [u32]) {
    let next = |state: u32, class: u32| tables.next.at(state * tables.class_count + class);
    let mut pending: Vec<u32> = match code_points(cut) {
        None => (0..tables.class_count).map(|class| next(state, class)).collect(),
        Some((first, last)) => {
            let range = |code: u32| tables.range_start.partition_point(|&start| start <= code) - 1;
            tables.range_class[range(first)..=range(last)].iter().map(|&class| next(state, class)).collect()
        }
    };
    let mut is_seen = vec![false; tables.alive.len()];
    while let Some(state) = pending.pop() {
        if state != 0 && !core::mem::replace(&mut is_seen[state as usize], true) {
            tables.accepts[tables.accept_lists.range(state)]
                .iter()
                .for_each(|&token| bits::insert(tokens, token));
            pending.extend((0..tables.class_count).map(|class| next(state, class)));
        }
    }
}

/// The first and last character whose UTF-8 starts with `cut`.
fn code_points(cut: &[u8]) -> Option<(u32, u32)> {
    let length = cut.first()?.leading_ones();
    let known = cut[1..]
        .iter()
        .fold(u32::from(cut[0] & 0x7f >> length), |code, byte| code << 6 | u32::from(byte & 0x3f));
    let free = 6 * (length - cut.len() as u32);
    let least = [0x80, 0x800, 0x1_0000][length as usize - 2];
    Some(((known << free).max(least), (known << free | ((1 << free) - 1)).min(char::MAX as u32)))
}
