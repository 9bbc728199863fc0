//! The longest match at one position, by the lexer's tables.

use super::{Lexeme, Memo};
use crate::base::bits;
use crate::base::ids::{NO_MATCH, NONE, TokenKind};
use crate::tables::{DEAD, LexerTables, START};
use alloc::borrow::Cow;
use core::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Match {
    /// A token or skip, and its end.
    Whole(TokenKind, usize),
    /// A token or skip that is never closed, and the end of its opener.
    Unclosed(TokenKind, usize),
    Nothing,
}

/// A token from a user's lexer or scanner, with its span.
pub(crate) type Given = (TokenKind, Range<usize>);

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Candidate {
    pub token: TokenKind,
    pub end: usize,
    /// A keyword or word that is only a piece of a longer word.
    pub is_void: bool,
}

impl LexerTables {
    /// The longest match among `allowed` and the skips that are in no set. It takes constant time on average, if all
    /// calls on one text share a memo.
    pub fn token_at(&self, text: &str, start: usize, allowed: &[u32], memo: &mut Memo) -> Match {
        if let Some(code) = self.standalone_code(memo) {
            return (code.token_at)(self, text, start, allowed, memo);
        }
        let mut allowed = Cow::Borrowed(allowed);
        loop {
            match self.best_match(text, start, &allowed, memo) {
                None => return Match::Nothing,
                Some(best) if best.is_void => bits::remove(allowed.to_mut(), best.token.0),
                Some(Candidate { token, end, .. }) if self.is_opener(token) => {
                    let closed =
                        memo.closers.and_then(|code| (code.end)(self, token, text, start..end, memo));
                    return closed.map_or(Match::Unclosed(token, end), |end| Match::Whole(token, end));
                }
                Some(best) => return Match::Whole(best.token, best.end),
            }
        }
    }

    /// Whether a user can name it and hand it in: it is no skip, not the end, and does not stand only in guards.
    pub(crate) fn is_own_token(&self, token: TokenKind) -> bool {
        (NO_MATCH.0 + 1..self.first_skip).contains(&token.0)
            && bits::contains(self.set(self.readable), token.0)
    }

    /// Checks a token that a user hands in after the byte `last_end`. An error says what is wrong with it.
    pub(crate) fn checked(&self, text: &str, last_end: usize, given: &Given) -> Result<Lexeme, &'static str> {
        let (token, span) = given;
        if !self.is_own_token(*token) {
            Err("is not a token of this grammar")
        } else if text.get(span.clone()).is_none() {
            Err("is not a span of whole characters in the text")
        } else if span.start < last_end {
            Err("starts before the token before it ends")
        } else {
            Ok(Lexeme { token: *token, start: span.start as u32, end: span.end as u32 })
        }
    }

    /// The longest skip.
    pub(crate) fn skip_at(&self, text: &str, start: usize, memo: &mut Memo) -> Match {
        self.token_at(text, start, self.set(self.skips), memo)
    }

    /// The longest of `skips` at the start of `gap`, unless it ends past that. Only for a standalone lexer may `memo`
    /// serve gaps with other ends too.
    pub(crate) fn skip_in(
        &self,
        text: &str,
        gap: Range<usize>,
        skips: &[u32],
        memo: &mut Memo,
    ) -> Option<Lexeme> {
        // A standalone lexer has read the gap with no regard to what follows, though a rule may look at that.
        let text = if self.standalone.is_some() { text } else { &text[..gap.end] };
        let Match::Whole(token, end) = self.token_at(text, gap.start, skips, memo) else { return None };
        (end <= gap.end).then_some(Lexeme { token, start: gap.start as u32, end: end as u32 })
    }

    #[inline]
    pub(crate) fn is_opener(&self, token: TokenKind) -> bool {
        self.opener_count > 0 && !self.closers.at(token).is_empty()
    }

    fn best_match(&self, text: &str, start: usize, allowed: &[u32], memo: &mut Memo) -> Option<Candidate> {
        if memo.is_in_use(text) {
            return self.best_by_memo(text, start, allowed, memo);
        }
        let (mut state, mut at, mut best) = (START, start, None);
        while at < text.len() {
            let (class, length) = self.class_at(text, at);
            let Some(next) = self.step_by_class(state, class, allowed) else { break };
            state = next;
            at = self.end_of_run(text.as_bytes(), at + length, state);
            self.consider(state, at, allowed, &mut best);
        }
        memo.reach(at);
        memo.count(at - start);
        best
    }

    #[cold]
    fn best_by_memo(&self, text: &str, start: usize, allowed: &[u32], memo: &mut Memo) -> Option<Candidate> {
        let mut best = None;
        for &(state, end) in &self.visits(text, start, memo) {
            self.consider(state, end as usize, allowed, &mut best);
        }
        best
    }

    /// The class and the length in bytes of the character at the byte `at`.
    #[inline(always)]
    pub(super) fn class_at(&self, text: &str, at: usize) -> (u32, usize) {
        match self.ascii_class.get(usize::from(text.as_bytes()[at])) {
            Some(&class) => (class, 1),
            None => self.class_and_length(&text[at..]),
        }
    }

    #[inline(never)]
    fn class_and_length(&self, rest: &str) -> (u32, usize) {
        rest.chars().next().map_or((0, 0), |character| (self.class(character), character.len_utf8()))
    }

    /// Updates `best` for a walk that has reached `state` at the byte `end`. An opener is beaten only by a longer
    /// opener.
    #[inline(always)]
    pub(crate) fn consider(&self, state: u32, end: usize, allowed: &[u32], best: &mut Option<Candidate>) {
        let competes = |&&token: &&u32| token >= self.first_unlisted || bits::contains(allowed, token);
        let accepted = self.accepted(state).iter().find(competes).map(|&token| TokenKind(token));
        match (accepted, &mut *best) {
            (Some(token), Some(best)) if self.is_opener(best.token) && !self.is_opener(token) => {}
            (Some(token), _) => *best = Some(Candidate { token, end, is_void: false }),
            (None, Some(best)) => {
                let voids = self.voids.at(state);
                best.is_void |= voids != NONE && bits::contains(self.set(voids), best.token.0);
            }
            (None, None) => {}
        }
    }

    /// The state after a character of `class`, which may be [`DEAD`].
    #[inline(always)]
    pub(crate) fn next_state(&self, state: u32, class: u32) -> u32 {
        self.next.at(state * self.class_count + class)
    }

    /// The state in which each mode starts.
    pub fn first_states(&self) -> &[u32] {
        self.standalone.as_ref().map_or(&[START], |it| &it.entry_state)
    }

    /// The state that `text` leads to from the state `first`.
    pub fn state_after(&self, first: u32, text: impl Iterator<Item = char>) -> u32 {
        text.fold(first, |state, character| self.next_state(state, self.class(character)))
    }

    /// Whether a token or skip that starts with `left` can go on with `next`.
    pub(crate) fn runs_on(&self, left: &str, next: char) -> bool {
        self.first_states().iter().any(|&first| self.state_after(first, left.chars().chain([next])) != DEAD)
    }

    /// The tokens and skips that end in `state`, the winner of a tie first.
    #[inline(always)]
    pub fn accepted(&self, state: u32) -> &[u32] {
        &self.accepts[self.accept_lists.range(state)]
    }

    /// The next state, unless it is dead or leads to nothing that is allowed.
    #[inline(always)]
    pub(crate) fn step(&self, state: u32, character: char, allowed: &[u32]) -> Option<u32> {
        self.step_by_class(state, self.class(character), allowed)
    }

    #[inline(always)]
    fn step_by_class(&self, state: u32, class: u32, allowed: &[u32]) -> Option<u32> {
        let next = self.next_state(state, class);
        let is_alive = |alive| alive == NONE || bits::intersects(self.set(alive), allowed);
        (next != DEAD && is_alive(self.alive.at(next))).then_some(next)
    }

    /// Passes the ASCII characters on which `state` leads to itself.
    #[inline]
    pub(super) fn end_of_run(&self, bytes: &[u8], at: usize, state: u32) -> usize {
        let row = state * self.class_count;
        let stays = |&&byte: &&u8| {
            self.ascii_class.get(byte as usize).is_some_and(|&class| self.next.at(row + class) == state)
        };
        at + bytes[at..].iter().take_while(stays).count()
    }
}
