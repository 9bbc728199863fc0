//! Cuts the text between two tokens into its skips, after the parse.

use crate::base::bits;
use crate::base::ids::TokenKind;
use crate::lexer::{Lexeme, Lexer, Memo};
use crate::tables::token_roles;
use alloc::{borrow::Cow, vec::Vec};
use core::ops::Range;

impl Lexer<'_> {
    /// The skips that fill as much of `gap` as any do. `next` is the refined token after it, if that is known.
    pub(crate) fn skips_in(&mut self, gap: Range<usize>, next: Option<TokenKind>) -> Vec<Lexeme> {
        let (tables, all) = (self.tables, self.tables.set(self.tables.skips));
        let Some((context, _)) = self.context.filter(|it| it.0.skip_sets.len() > 1 && !gap.is_empty()) else {
            return self.cut_by(gap, all);
        };
        // The refinement tells which rules allow the gap, so its skips are among those that all of them have. The end of
        // the text and the gaps of the layout tell nothing, and each set is tried then.
        let allowing = context.class_sets.at(next.map_or(0, |next| context.class_of(next)));
        let (mut common, sets) = (all.to_vec(), &context.skip_sets);
        for index in (0..sets.len()).filter(|index| allowing >> index & 1 != 0) {
            common.iter_mut().zip(tables.set(sets[index])).for_each(|(word, other)| *word &= other);
        }
        let end = |skips: &[Lexeme]| skips.last().map_or(gap.start, |skip| skip.end as usize);
        let mut best = self.cut_by(gap.clone(), &common);
        for index in 0..=sets.len() {
            if end(&best) == gap.end {
                break;
            }
            let skips = self.cut_by(gap.clone(), sets.get(index).map_or(all, |&set| tables.set(set)));
            if end(&skips) > end(&best) {
                best = skips;
            }
        }
        best
    }

    fn cut_by(&mut self, Range { mut start, end }: Range<usize>, skips: &[u32]) -> Vec<Lexeme> {
        let (mut found, mut own_memo, mut competing) = (Vec::new(), Memo::default(), Cow::Borrowed(skips));
        while start < end {
            let memo = if self.tables.standalone.is_some() { &mut self.memo } else { &mut own_memo };
            let Some(skip) = self.tables.skip_in(self.text, start..end, &competing, memo) else { break };
            if self.is_ruled_out(skip.token, skip.end as usize) {
                bits::remove(competing.to_mut(), skip.token.0);
            } else {
                found.push(skip);
                (start, competing) = (skip.end as usize, Cow::Borrowed(skips));
            }
        }
        found
    }

    /// Whether a guard that ends the definition of `token` fails at the byte `end`.
    pub(crate) fn is_ruled_out(&mut self, token: TokenKind, end: usize) -> bool {
        self.context.is_some_and(|(context, _)| context.token_roles.at(token) & token_roles::GUARDED != 0)
            && self.own_guards_hold(token, end) == Some(false)
    }
}
