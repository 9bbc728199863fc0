//! The longest match at one place, by the lexer's tables.

use crate::bits;
use crate::ids::{NONE, TokenKind};
use crate::tables::LexerTables;
use alloc::borrow::Cow;

pub(crate) enum Match {
    /// A token or skip, and its end.
    Whole(TokenKind, usize),
    /// A token or skip that is never closed, and the end of its opener.
    Unclosed(TokenKind, usize),
    Nothing,
}

struct Candidate {
    token: TokenKind,
    end: usize,
    /// A keyword or word that is only a piece of a longer word.
    is_void: bool,
}

impl LexerTables {
    pub(crate) fn token_at(&self, text: &str, start: usize, allowed: &[u32]) -> Match {
        let mut allowed = Cow::Borrowed(allowed);
        loop {
            match self.best_candidate(text, start, &allowed) {
                None => return Match::Nothing,
                Some(best) if best.is_void => bits::remove(allowed.to_mut(), best.token.0),
                Some(Candidate { token, end, .. }) if self.is_opener(token) => {
                    return match self.close(token, text, start..end) {
                        Some(end) => Match::Whole(token, end),
                        None => Match::Unclosed(token, end),
                    };
                }
                Some(best) => return Match::Whole(best.token, best.end),
            }
        }
    }

    /// The longest match over all tokens, for text that the grammar cannot accept.
    pub(crate) fn any_token_at(&self, text: &str, start: usize) -> Match {
        self.token_at(text, start, &alloc::vec![u32::MAX; self.set_width as usize])
    }

    /// The longest skip.
    pub(crate) fn skip_at(&self, text: &str, start: usize) -> Match {
        // The first set is the empty one.
        self.token_at(text, start, self.set(0))
    }

    #[inline]
    pub(super) fn is_opener(&self, token: TokenKind) -> bool {
        self.opener_count > 0 && !self.closers.at(token).is_empty()
    }

    fn best_candidate(&self, text: &str, start: usize, allowed: &[u32]) -> Option<Candidate> {
        let mut best: Option<Candidate> = None;
        let (mut state, mut at) = (1, start);
        while let Some(character) = text[at..].chars().next() {
            let Some(next) = self.step(state, character, allowed) else { break };
            state = next;
            at = self.end_of_run(text.as_bytes(), at + character.len_utf8(), state);
            let accepted = self.accepts[self.accept_lists.range(state)]
                .iter()
                .find(|&&token| token >= self.first_skip || bits::contains(allowed, token))
                .map(|&token| TokenKind(token));
            match (accepted, &mut best) {
                (Some(token), Some(best)) if self.is_opener(best.token) && !self.is_opener(token) => {}
                (Some(token), _) => best = Some(Candidate { token, end: at, is_void: false }),
                (None, Some(best)) => {
                    let voids = self.voids.at(state);
                    best.is_void |= voids != NONE && bits::contains(self.set(voids), best.token.0);
                }
                (None, None) => {}
            }
        }
        best
    }

    /// The next state, unless it is dead or leads to nothing that is allowed.
    #[inline]
    pub(super) fn step(&self, state: u32, character: char, allowed: &[u32]) -> Option<u32> {
        let next = self.next.at(state * self.class_count + self.class(character));
        let is_alive = |alive| alive == NONE || bits::intersects(self.set(alive), allowed);
        (next != 0 && is_alive(self.alive.at(next))).then_some(next)
    }

    /// Passes the ASCII characters on which `state` leads to itself.
    #[inline]
    fn end_of_run(&self, bytes: &[u8], at: usize, state: u32) -> usize {
        let row = state * self.class_count;
        let stays = |&&byte: &&u8| {
            self.ascii_class.get(byte as usize).is_some_and(|&class| self.next.at(row + class) == state)
        };
        at + bytes[at..].iter().take_while(stays).count()
    }
}
