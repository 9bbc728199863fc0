//! Keeps lexing linear where long matches keep failing, as by Reps ("Maximal-munch" tokenization in linear
//! time, 1998).
//!
//! Ordinary text never pays for it: the memo only counts long reads until they add up to several times the text.
//! From then on a walk of the automaton leaves a mark in each block of text, and a later walk that gets to a mark
//! in the same state takes the rest from the earlier one.

use super::standalone::Notes;
use super::{Closers, Predicates, StandaloneCode};
use crate::base::pair_map::PairMap;
use crate::tables::{DEAD, LexerTables, START};
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

/// The bytes between marks. A read that is no longer than this is too short to count.
pub(super) const BLOCK: usize = 32;
/// How many times over long reads may cover the text before the memo is used.
const REREADS: usize = 8;

/// What the lexer has learnt about one text. It is wrong for any other, even a longer one that starts the same.
pub struct Memo<'a> {
    /// The bytes of all long reads so far.
    pub read: usize,
    /// The furthest byte at which the tables have looked for a character. A document needs that.
    pub(crate) horizon: usize,
    marks: Option<Box<Marks>>,
    /// The code for `until` and `nested` tokens. It is kept here because every search for a token has the memo at hand.
    pub(crate) closers: Option<&'static Closers>,
    /// The same for a standalone lexer, with its notes and the user's answers to its predicates.
    pub(crate) standalone: Option<&'static StandaloneCode>,
    pub(super) notes: Option<Box<Notes>>,
    pub(crate) predicates: Option<Predicates<'a>>,
}

#[derive(Default)]
pub(super) struct Marks {
    /// For a state and a position, the walk that passed there.
    walk_at: PairMap,
    /// The visits of each walk.
    walks: Vec<Range<usize>>,
    visits: Vec<Visit>,
    /// For a `nested` token and a position inside it, where the innermost open bracket is closed.
    pub closed_at: PairMap,
    /// A trie that numbers the closers of `until` tokens: from a prefix and a byte to the longer prefix.
    pub prefixes: PairMap,
    /// For each closer, the latest span in which it was found not to start.
    pub absent: Vec<Range<usize>>,
}

/// A state in which some token ends, and the end.
pub(super) type Visit = (u32, u32);

impl Default for Memo<'_> {
    fn default() -> Self {
        Self::new(Some(Closers::LINKED), Some(StandaloneCode::LINKED))
    }
}

/// The marks and notes only save time, and a copy makes its own.
impl Clone for Memo<'_> {
    fn clone(&self) -> Self {
        Self { marks: None, notes: None, ..*self }
    }
}

impl Memo<'_> {
    pub(crate) fn new(
        closers: Option<&'static Closers>,
        standalone: Option<&'static StandaloneCode>,
    ) -> Self {
        Self { read: 0, horizon: 0, marks: None, closers, standalone, notes: None, predicates: None }
    }

    #[inline]
    pub(crate) fn reach(&mut self, at: usize) {
        self.horizon = self.horizon.max(at);
    }

    #[inline]
    pub(super) fn count(&mut self, bytes: usize) {
        if bytes > BLOCK {
            self.read = self.read.saturating_add(bytes);
        }
    }

    #[inline]
    pub(super) fn is_in_use(&self, text: &str) -> bool {
        self.read / REREADS > text.len()
    }

    pub(super) fn marks(&mut self) -> &mut Marks {
        self.marks.get_or_insert_default()
    }
}

impl LexerTables {
    /// In order, the visits of the walk from `start`, whatever is allowed. Of several to one state, all but the last
    /// may be left out.
    #[cold]
    pub(super) fn visits(&self, text: &str, start: usize, memo: &mut Memo) -> Vec<Visit> {
        let marks = memo.marks();
        let (mut visits, mut passed) = (Vec::new(), Vec::new());
        let (mut state, mut at) = (START, start);
        for character in text[start..].chars() {
            state = self.next_state(state, self.class(character));
            if state == DEAD {
                break;
            }
            let block = at / BLOCK;
            at += character.len_utf8();
            let here = (state, at as u32);
            if !self.accepted(state).is_empty() {
                visits.pop_if(|last: &mut Visit| last.0 == state);
                visits.push(here);
            }
            if at / BLOCK != block {
                if let Some(walk) = marks.walk_at.get(here) {
                    let earlier = &marks.visits[marks.walks[walk as usize].clone()];
                    visits.extend_from_slice(&earlier[earlier.partition_point(|visit| visit.1 <= here.1)..]);
                    break;
                }
                passed.push(here);
            }
        }
        // A shorter walk need not have gone round a loop, so the size of the grammar bounds the cost of repeating it.
        if passed.len() * BLOCK > self.alive.len() {
            marks.keep(&passed, &visits);
        }
        memo.reach(at);
        memo.count(at - start);
        visits
    }
}

impl Marks {
    fn keep(&mut self, passed: &[Visit], visits: &[Visit]) {
        let (first, mut seen) = (self.visits.len(), PairMap::default());
        for &visit in visits.iter().rev() {
            if seen.add((visit.0, 0)) {
                self.visits.push(visit);
            }
        }
        self.visits[first..].reverse();
        for &mark in passed {
            self.walk_at.insert(mark, self.walks.len() as u32);
        }
        self.walks.push(first..self.visits.len());
    }
}
