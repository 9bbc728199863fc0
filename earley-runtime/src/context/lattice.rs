//! Guards and a rule's own skips without a scanner. Each set of skips goes its own way through the text.

use super::probes::Site;
use crate::base::bits;
use crate::base::ids::{END, TokenKind};
use crate::lexer::{Lexeme, Lexer, Match};
use alloc::vec::Vec;

impl Lexer<'_> {
    /// Lists the `allowed` tokens after the byte `at`, in the order of the classes of their gaps.
    pub(super) fn every_refined_token(&mut self, at: u32, allowed: &[u32], found: &mut Vec<Lexeme>) {
        let context = self.context_tables();
        found.clear();
        self.add_tokens(at, at as usize, 0, allowed, found);
        for (set, &skips) in context.skip_sets.iter().enumerate() {
            let class = context.class_sets.iter().position(|&sets| sets == 1 << set).unwrap_or(0) as u32;
            let mut start = at as usize;
            while let Match::Whole(_, end) =
                self.after_gap(start, class, |lexer| lexer.match_at(start, lexer.tables.set(skips)))
            {
                start = end;
                self.add_tokens(at, start, class, allowed, found);
            }
        }
    }

    /// Notes that what `read` leaves open at `start` follows a gap of `class`. Other sets of skips may lead there too.
    fn after_gap(&mut self, start: usize, class: u32, read: impl FnOnce(&mut Self) -> Match) -> Match {
        let known = self.unfinished.as_ref().map_or(0, |it| it.openings.len());
        let found = read(self);
        self.set_class_of_openings(known, start, class);
        found
    }

    /// Sets the class of the gap before the openings at `start`, except in the first `known` of all.
    pub(super) fn set_class_of_openings(&mut self, known: usize, start: usize, class: u32) {
        let Some(unfinished) = &mut self.unfinished else { return };
        for opening in unfinished.openings[known..].iter_mut().filter(|it| it.start as usize == start) {
            opening.class = class;
        }
    }

    /// Adds the tokens at `start`, after a gap of `class` from the byte `at` on.
    fn add_tokens(&mut self, at: u32, start: usize, class: u32, allowed: &[u32], found: &mut Vec<Lexeme>) {
        let (context, first) = (self.context_tables(), found.len());
        if self.unfinished.is_some() {
            self.after_gap(start, class, |lexer| lexer.match_unguarded(start, allowed));
        }
        if start == self.text.len() {
            found.push(Lexeme { token: END, start: start as u32, end: start as u32 });
        } else {
            self.tables.every_token_at(self.text, start, allowed, found, &mut self.memo);
        }
        for lexeme in found.split_off(first) {
            if self.is_ruled_out(lexeme.token, lexeme.end as usize) {
                continue;
            }
            let root = context.refinement.get((lexeme.token.0 * context.class_count + class) as usize);
            let site = Site { next: Some(start as u32), ..Site::after(at as usize) };
            self.any_result(root.copied().unwrap_or(lexeme.token.0), site, &mut |token| {
                if bits::contains(allowed, token) {
                    found.push(Lexeme { token: TokenKind(token), ..lexeme });
                }
                false
            });
        }
    }
}
