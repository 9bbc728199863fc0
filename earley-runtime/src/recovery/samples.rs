//! A short text for each token, and the blank that keeps two tokens apart.

use crate::base::ids::{NONE, TokenKind};
use crate::lexer::{Match, Memo};
use crate::tables::LexerTables;
use alloc::{string::String, vec, vec::Vec};

pub(super) struct Samples<'g> {
    tables: &'g LexerTables,
    /// For each state of the lexer, the state and the character before it on a shortest text.
    paths: Vec<(u32, char)>,
    /// For each token, the state in which its sample ends, or 0.
    ends: Vec<u32>,
    pub blank: String,
}

impl<'g> Samples<'g> {
    pub fn new(tables: &'g LexerTables, token_count: u32) -> Self {
        let (characters, states) = (plainest_characters(tables), tables.alive.len());
        let mut samples = Self {
            tables,
            paths: vec![(NONE, ' '); states],
            ends: vec![0; token_count as usize],
            blank: String::new(),
        };
        let (mut order, mut next) = (vec![1], 0);
        while let Some(&state) = order.get(next) {
            next += 1;
            for &(class, character) in &characters {
                let target = tables.next.at(state * tables.class_count + class);
                if target != 0 && samples.paths[target as usize].0 == NONE {
                    samples.paths[target as usize] = (state, character);
                    order.push(target);
                }
            }
        }
        // A text on which the token wins every tie is right in any context, so it overwrites the others.
        for most_tokens in [usize::MAX, 1] {
            for &state in order[1..].iter().rev() {
                for &token in tables.accepts[tables.accept_lists.range(state)].iter().take(most_tokens) {
                    samples.ends[token as usize] = state;
                }
            }
        }
        let is_skip =
            |blank: &&str| matches!(tables.skip_at(blank, 0, &mut Memo::default()), Match::Whole(..));
        samples.blank = match [" ", "\t", "\n"].into_iter().find(is_skip) {
            Some(blank) => blank.into(),
            None if tables.first_skip < token_count => samples.text(TokenKind(tables.first_skip)),
            None => String::new(),
        };
        samples
    }

    pub fn text(&self, token: TokenKind) -> String {
        let (mut characters, mut state) = (Vec::new(), self.ends[token.0 as usize]);
        while let Some(&(before, character)) = self.paths.get(state as usize).filter(|path| path.0 != NONE) {
            characters.push(character);
            state = if before == 1 { 0 } else { before };
        }
        let text: String = characters.into_iter().rev().collect();
        if self.tables.is_opener(token) { text.clone() + &self.tables.closer(token, &text) } else { text }
    }

    /// Whether a token or skip that starts with `left` can go on with `next`.
    pub fn runs_on(&self, left: &str, next: char) -> bool {
        let mut state = 1;
        for character in left.chars().chain([next]) {
            state = self.tables.next.at(state * self.tables.class_count + self.tables.class(character));
        }
        state != 0
    }
}

/// A character of each class, the easiest to read first.
fn plainest_characters(tables: &LexerTables) -> Vec<(u32, char)> {
    let (mut found, mut is_known) = (Vec::new(), vec![false; tables.class_count as usize]);
    let mut offer = |code: u32| {
        let Some(character) = char::from_u32(code) else { return };
        if !core::mem::replace(&mut is_known[tables.class(character) as usize], true) {
            found.push((tables.class(character), character));
        }
    };
    for (first, last) in [(b'x', b'z'), (b'a', b'z'), (b'0', b'9'), (b' ', b'~'), (b'\n', b'\n'), (0, 0x7f)] {
        (first..=last).for_each(|byte| offer(byte.into()));
    }
    tables.range_start.iter().for_each(|&code| offer(code));
    offer(0xe000);
    found
}
