//! For scannerless grammars: every token that matches, at every length.
//!
//! A skip still takes its longest match, or a comment could end early and show its text as tokens. A word and
//! its keywords keep their rule too.

use super::{Lexeme, Match};
use crate::bits;
use crate::ids::{END, NONE, TokenKind};
use crate::tables::LexerTables;
use alloc::vec::Vec;

impl LexerTables {
    /// Lists the `allowed` tokens that start at `at`, or after any of the skips that follow it. The end of the
    /// text is one of them. Gives the place after those skips.
    #[inline]
    pub(crate) fn every_token(
        &self,
        text: &str,
        mut at: usize,
        allowed: &[u32],
        found: &mut Vec<Lexeme>,
    ) -> usize {
        found.clear();
        while at < text.len() {
            if !self.every_token_at(text, at, allowed, found) {
                return at;
            }
            match self.skip_at(text, at) {
                Match::Whole(_, end) => at = end,
                Match::Unclosed(..) | Match::Nothing => return at,
            }
        }
        found.extend(bits::contains(allowed, END.0).then_some(Lexeme {
            token: END,
            start: at as u32,
            end: at as u32,
        }));
        at
    }

    /// Tells whether a skip matches too.
    #[inline]
    fn every_token_at(&self, text: &str, start: usize, allowed: &[u32], found: &mut Vec<Lexeme>) -> bool {
        let (earlier, mut has_skip) = (found.len(), false);
        let mut state = 1;
        for (offset, character) in text[start..].char_indices() {
            let Some(next) = self.step(state, character, allowed) else { break };
            state = next;
            let voids = self.voids.at(state);
            if voids != NONE {
                let is_void = |lexeme: &Lexeme| {
                    lexeme.start as usize == start && bits::contains(self.set(voids), lexeme.token.0)
                };
                found.retain(|lexeme| !is_void(lexeme));
            }
            let end = (start + offset + character.len_utf8()) as u32;
            for &token in &self.accepts[self.accept_lists.range(state)] {
                if token >= self.first_skip {
                    has_skip = true;
                } else if bits::contains(allowed, token) {
                    found.push(Lexeme { token: TokenKind(token), start: start as u32, end });
                }
            }
        }
        if self.opener_count > 0 {
            self.close_openers(text, earlier, found);
        }
        has_skip
    }

    /// From `first` on, each `until` or `nested` token keeps its longest opener, if that is closed.
    fn close_openers(&self, text: &str, first: usize, found: &mut Vec<Lexeme>) {
        let mut closed = Vec::new();
        for mut lexeme in found.split_off(first).into_iter().rev() {
            if self.is_opener(lexeme.token) {
                let opener = lexeme.start as usize..lexeme.end as usize;
                let end = if closed.contains(&lexeme.token) {
                    None
                } else {
                    self.close(lexeme.token, text, opener)
                };
                closed.push(lexeme.token);
                let Some(end) = end else { continue };
                lexeme.end = end as u32;
            }
            found.push(lexeme);
        }
    }
}
