//! Runs the lexer's automaton to the end of a text that is not yet complete.

use crate::base::lists::ListId;
use crate::base::pair_map::PairMap;
use crate::lexer::{Candidate, Lexer, Match, Memo};
use crate::tables::{LexerTables, START};
use alloc::vec::Vec;

/// A walk checks once in this many bytes whether an earlier walk has passed there.
const BLOCK: u32 = 64;

/// The automaton on its way through one token or skip. It goes on where it left off when more text comes.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub start: u32,
    /// The automaton's state. It is 0 in an `until` or `nested` token whose opener has ended but which is not yet
    /// closed.
    pub state: u32,
    /// The match if the text ends here.
    pub present: Match,
    at: u32,
    best: Option<Candidate>,
    /// Whether it met an earlier walk and took its end from that. `best` then means nothing.
    has_joined: bool,
    /// The last byte of the closer, if `present` is unclosed.
    awaited: Option<u8>,
}

/// Makes the walks over one text. Two that meet end alike, so a long token that fails from many positions is read once.
pub(super) struct Walker<'a> {
    pub lexer: Lexer<'a>,
    /// A number for each state under each set of tokens.
    situations: PairMap,
    /// By a situation and a position, the state in which a walk through there ended.
    ends: PairMap,
}

impl Walk {
    pub fn new(start: u32) -> Self {
        let (best, has_joined, awaited) = Default::default();
        Self { start, state: START, present: Match::Nothing, at: start, best, has_joined, awaited }
    }
}

impl<'a> Walker<'a> {
    pub fn new(tables: &'a LexerTables, text: &'a str, memo: Memo<'a>) -> Self {
        let (situations, ends) = Default::default();
        Self { lexer: Lexer::new(tables, None, text, None, memo), situations, ends }
    }

    /// Continues `walk`, and any after it past skips, and gives the first whose match more text could change. `set` is
    /// the id of `allowed`.
    pub fn go_on(&mut self, mut walk: Walk, set: ListId, allowed: &[u32]) -> Option<Walk> {
        let (tables, text) = (self.lexer.tables, self.lexer.text);
        if tables.standalone.is_some() {
            return self.go_on_alone(walk, allowed);
        }
        loop {
            let (new, earlier) = (&text.as_bytes()[walk.at as usize..], walk.best);
            self.run(&mut walk, set, allowed);
            let stays = match walk.present {
                Match::Unclosed(..) => walk.awaited.is_some_and(|last| !new.contains(&last)),
                Match::Whole(token, _) => tables.is_opener(token),
                Match::Nothing => false,
            };
            let mut read_anew = || tables.token_at(text, walk.start as usize, allowed, &mut self.lexer.memo);
            walk.present = match walk.best {
                _ if walk.has_joined => read_anew(),
                None => Match::Nothing,
                Some(best) if !best.is_void && !tables.is_opener(best.token) => {
                    Match::Whole(best.token, best.end)
                }
                best if stays && best == earlier => walk.present,
                _ => read_anew(),
            };
            if let Match::Unclosed(token, end) = walk.present {
                walk.awaited = tables.closer(token, &text[walk.start as usize..end]).bytes().next_back();
                return Some(walk);
            } else if walk.state != 0 {
                return Some(walk);
            }
            walk = Walk::new(self.skip_end(&walk)?);
        }
    }

    /// The same for a standalone lexer. While new text only lengthens the walk, `present` is not brought up to date.
    fn go_on_alone(&mut self, mut walk: Walk, allowed: &[u32]) -> Option<Walk> {
        let (tables, text) = (self.lexer.tables, self.lexer.text);
        let (escape, at) = (tables.standalone.as_ref()?.escape, text.len() as u32);
        if walk.start < walk.at && walk.at < at && self.lexer.memo.predicates.is_none() {
            let step = |state, next| tables.step(state, next, allowed).filter(|&state| state != escape);
            if let Some(state) = text[walk.at as usize..].chars().try_fold(walk.state, step) {
                return Some(Walk { state, at, ..walk });
            }
        }
        loop {
            (walk.present, walk.state) =
                tables.standalone_match(text, walk.start as usize, &mut self.lexer.memo);
            if walk.state != 0 {
                return Some(Walk { at, ..walk });
            }
            walk = Walk::new(self.skip_end(&walk)?);
        }
    }

    fn run(&mut self, walk: &mut Walk, set: ListId, allowed: &[u32]) {
        let (tables, text, mut passed) = (self.lexer.tables, self.lexer.text, Vec::new());
        // Most walks are short, and need not be remembered.
        let mut next_look = (walk.at / BLOCK + 2) * BLOCK;
        for character in text[walk.at as usize..].chars() {
            walk.state = tables.step(walk.state, character, allowed).unwrap_or(0);
            walk.at += character.len_utf8() as u32;
            if walk.state == 0 {
                break;
            }
            tables.consider(walk.state, walk.at as usize, allowed, &mut walk.best);
            if walk.at >= next_look {
                next_look += BLOCK;
                let situation =
                    self.situations.get_or_insert((walk.state, set.0), self.situations.len() as u32);
                let key = (situation, walk.at);
                if let Some(end) = self.ends.get(key) {
                    (walk.state, walk.has_joined) = (end, true);
                    break;
                }
                passed.push(key);
            }
        }
        for key in passed {
            self.ends.insert(key, walk.state);
        }
        walk.at = text.len() as u32;
    }

    /// Where the skip ends that starts where the walk does, if the parser would take one there.
    pub fn skip_end(&mut self, walk: &Walk) -> Option<u32> {
        let tables = self.lexer.tables;
        let found = match self.lexer.is_lattice() {
            true => tables.skip_at(self.lexer.text, walk.start as usize, &mut self.lexer.memo),
            false => walk.present,
        };
        match found {
            Match::Whole(token, end) if token.0 >= tables.first_skip => Some(end as u32),
            _ => None,
        }
    }
}
