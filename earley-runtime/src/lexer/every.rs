//! For scannerless grammars: every token that matches, at every length.
//!
//! A skip still takes its longest match, or a comment could end early and show its text as tokens. A word and
//! its keywords keep their rule too.

use super::{Lexeme, Match, Memo};
use crate::base::bits;
use crate::base::ids::{END, NONE, TokenKind};
use crate::tables::{LexerTables, START};
use alloc::vec::Vec;
use core::ops::Range;

impl LexerTables {
    /// Lists the `allowed` tokens that start at `at`, or after any of the skips that follow it. The end of the
    /// text is one of them.
    #[inline]
    pub(crate) fn every_token(
        &self,
        text: &str,
        mut at: usize,
        allowed: &[u32],
        found: &mut Vec<Lexeme>,
        memo: &mut Memo,
    ) {
        found.clear();
        while at < text.len() {
            if !self.every_token_at(text, at, allowed, found, memo) {
                return;
            }
            match self.skip_at(text, at, memo) {
                Match::Whole(_, end) => at = end,
                Match::Unclosed(..) | Match::Nothing => return,
            }
        }
        let end = Lexeme { token: END, start: at as u32, end: at as u32 };
        found.extend(bits::contains(allowed, END.0).then_some(end));
    }

    /// Tells whether a skip matches too.
    #[inline]
    pub(crate) fn every_token_at(
        &self,
        text: &str,
        start: usize,
        allowed: &[u32],
        found: &mut Vec<Lexeme>,
        memo: &mut Memo,
    ) -> bool {
        let (earlier, mut has_skip) = (found.len(), false);
        // With the memo, the walk stops at the last allowed match, and the memo tells what comes after that.
        let (mut stop, mut rest) = (text.len(), Vec::new());
        if memo.is_in_use(text) {
            rest = self.visits(text, start, memo);
            let is_wanted = |&token: &u32| token < self.first_skip && bits::contains(allowed, token);
            let last = rest.iter().rfind(|visit| self.accepted(visit.0).iter().any(is_wanted));
            stop = last.map_or(start, |visit| visit.1 as usize);
        }
        let (mut state, mut end) = (START, start);
        for character in text[start..stop].chars() {
            let Some(next) = self.step(state, character, allowed) else { break };
            (state, end) = (next, end + character.len_utf8());
            has_skip |= self.list(state, start as u32..end as u32, allowed, found, earlier);
        }
        memo.reach(end);
        memo.count(end - start);
        for &(state, end) in rest.iter().filter(|visit| visit.1 as usize > stop) {
            has_skip |= self.list(state, start as u32..end, allowed, found, earlier);
        }
        if self.opener_count > 0 {
            self.close_openers(text, earlier, found, memo);
        }
        has_skip
    }

    /// Adds the tokens that end in `state`, and tells whether a skip does. The `earlier` ones are of other walks.
    #[inline(always)]
    fn list(
        &self,
        state: u32,
        Range { start, end }: Range<u32>,
        allowed: &[u32],
        found: &mut Vec<Lexeme>,
        earlier: usize,
    ) -> bool {
        let voids = self.voids.at(state);
        if voids != NONE {
            let is_void = |lexeme: &mut Lexeme| bits::contains(self.set(voids), lexeme.token.0);
            found.extract_if(earlier.., is_void).for_each(drop);
        }
        let mut has_skip = false;
        for &token in self.accepted(state) {
            if token >= self.first_skip {
                has_skip = true;
            } else if bits::contains(allowed, token) {
                found.push(Lexeme { token: TokenKind(token), start, end });
            }
        }
        has_skip
    }

    /// Replaces the openers in `found[first..]` by whole tokens. Only a token's longest opener counts, and only if it
    /// is closed.
    fn close_openers(&self, text: &str, first: usize, found: &mut Vec<Lexeme>, memo: &mut Memo) {
        let mut closed = Vec::new();
        for mut lexeme in found.split_off(first).into_iter().rev() {
            if self.is_opener(lexeme.token) {
                let code = memo.closers.filter(|_| !closed.contains(&lexeme.token));
                closed.push(lexeme.token);
                let end = code.and_then(|code| (code.end)(self, lexeme.token, text, lexeme.span(), memo));
                let Some(end) = end else { continue };
                lexeme.end = end as u32;
            }
            found.push(lexeme);
        }
    }
}
