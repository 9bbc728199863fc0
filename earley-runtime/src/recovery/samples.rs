//! A short text for each token, found by a breadth-first search of the lexer's automaton. Recovery inserts these
//! texts, and the generator writes the examples in its warnings with them.

use crate::base::ids::{Id, TokenKind};
use crate::lexer::{Match, Memo};
use crate::tables::{DEAD, LexerTables, START};
use alloc::{string::String, vec, vec::Vec};
use core::ops::RangeInclusive;

#[doc(hidden)]
pub struct Samples<'g> {
    tables: &'g LexerTables,
    /// For each class of characters, the one that stands for it.
    pub characters: Vec<char>,
    /// The states that some text leads to, nearest first. Those that lie behind a skip's opener come last.
    pub states: Vec<u32>,
    /// For each state, the state and the character before it on a shortest text. A mode's first state has no character.
    before: Vec<Option<(u32, Option<char>)>>,
    /// For each token, the state in which its sample ends, or `DEAD`.
    ends: Vec<u32>,
    /// Skipped text that keeps two tokens apart. It is empty if the grammar skips nothing.
    pub(super) blank: String,
}

impl<'g> Samples<'g> {
    /// For recovery, where an inserted name is `x` and a number is `0`.
    pub(crate) fn new(tables: &'g LexerTables, token_count: u32) -> Self {
        let mut samples =
            Self::preferring(&['x'..='z', 'a'..='z', '0'..='9', ' '..='~'], tables, token_count);
        let is_skip =
            |blank: &&str| matches!(tables.skip_at(blank, 0, &mut Memo::default()), Match::Whole(..));
        samples.blank = match [" ", "\t", "\n"].into_iter().find(is_skip) {
            Some(blank) => blank.into(),
            None if tables.first_skip < token_count => samples.text(TokenKind(tables.first_skip)),
            None => String::new(),
        };
        samples
    }

    /// Uses the `preferred` characters where it can, the first of them most. `token_count` includes the skips.
    pub fn preferring(preferred: &[RangeInclusive<char>], tables: &'g LexerTables, token_count: u32) -> Self {
        let mut samples = Self {
            tables,
            characters: vec!['\0'; tables.class_count.index()],
            states: Vec::new(),
            before: vec![None; tables.alive.len()],
            ends: vec![DEAD; token_count.index()],
            blank: String::new(),
        };
        // The classes, with those first whose characters are preferred.
        let (mut classes, mut is_listed) = (Vec::new(), vec![false; tables.class_count.index()]);
        let mut offer = |character: char| {
            let class = tables.class(character);
            if !core::mem::replace(&mut is_listed[class.index()], true) {
                samples.characters[class.index()] = character;
                classes.push(class);
            }
        };
        for range in preferred.iter().chain(&[' '..=' ', '\n'..='\n', '\0'..='\x7f']) {
            for character in range.clone() {
                offer(character);
            }
        }
        for character in tables.range_start.iter().filter_map(|&code| char::from_u32(code)) {
            offer(character);
        }
        samples.search(START, &classes);
        for &first in tables.first_states() {
            if first != START && samples.before[first.index()].is_none() && !samples.states.contains(&first) {
                samples.search(first, &classes);
            }
        }
        // A text on which the token wins every tie is right in any context, so it overwrites the others.
        for most_tokens in [usize::MAX, 1] {
            for &state in samples.states[1..].iter().rev() {
                for &token in tables.accepted(state).iter().take(most_tokens) {
                    samples.ends[token.index()] = state;
                }
            }
        }
        samples
    }

    /// A skip wins as soon as its opener matches, so the search goes past an opener only when nothing else is left.
    fn search(&mut self, first: u32, classes: &[u32]) {
        let (mut queue, mut next, mut openers) = (vec![first], 0, Vec::new());
        for is_past_openers in [false, true] {
            while let Some(&state) = queue.get(next) {
                next += 1;
                if !is_past_openers && self.opened_skip(state).is_some() {
                    openers.push(state);
                    continue;
                }
                self.states.push(state);
                let mut reach = |target: u32, character| {
                    if target != DEAD && self.before[target.index()].is_none() {
                        self.before[target.index()] = Some((state, character));
                        queue.push(target);
                    }
                };
                for &class in classes {
                    reach(self.tables.next_state(state, class), Some(self.characters[class.index()]));
                }
                // A first state that has been searched from stays without a way in, so that no path is a cycle.
                if let Some(onward) = self.tables.onward(state).filter(|onward| !self.states.contains(onward))
                {
                    reach(onward, None);
                }
            }
            queue.append(&mut openers);
        }
    }

    /// The `until` or `nested` skip whose opener ends in `state`.
    pub fn opened_skip(&self, state: u32) -> Option<TokenKind> {
        let mut tokens = self.tables.accepted(state).iter().map(|&it| TokenKind(it));
        tokens.find(|&token| token.0 >= self.tables.first_skip && self.tables.is_opener(token))
    }

    /// A shortest text that leads to `state`.
    pub fn path(&self, mut state: u32) -> String {
        let mut backwards = String::new();
        while let Some((before, character)) = self.before[state.index()] {
            backwards.extend(character);
            state = before;
        }
        backwards.chars().rev().collect()
    }

    /// If it can be had, a text that no other token takes first. It is empty if the lexer never gives the token.
    pub fn text(&self, token: TokenKind) -> String {
        let text = self.path(self.ends[token.index()]);
        if self.tables.is_opener(token) { text.clone() + &self.tables.closer(token, &text) } else { text }
    }
}
