//! Cuts the text between two tokens into its skips, after the parse.

use crate::base::bits;
use crate::base::ids::TokenKind;
use crate::lexer::{Lexeme, Lexer, Match, Memo};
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
        let sets = || context.skip_sets.iter().map(|&set| tables.set(set));
        let (allowing, mut common) =
            (context.class_sets.at(next.map_or(0, |next| context.class_of(next))), all.to_vec());
        for (_, set) in sets().enumerate().filter(|(index, _)| allowing >> index & 1 != 0) {
            common.iter_mut().zip(set).for_each(|(word, other)| *word &= other);
        }
        let end = |skips: &[Lexeme]| skips.last().map_or(gap.start, |skip| skip.end as usize);
        let mut best = self.cut_by(gap.clone(), &common);
        for set in sets().chain([all]) {
            if end(&best) == gap.end {
                break;
            }
            let skips = self.cut_by(gap.clone(), set);
            if end(&skips) > end(&best) {
                best = skips;
            }
        }
        best
    }

    fn cut_by(&mut self, Range { mut start, end }: Range<usize>, skips: &[u32]) -> Vec<Lexeme> {
        // A memo holds for one text, and this one ends with the gap.
        let (mut found, mut memo) = (Vec::new(), Memo::default());
        let mut competing = Cow::Borrowed(skips);
        while start < end {
            // A standalone lexer has read the gap with no regard to what follows, though a rule may look at that.
            let longest = match self.tables.standalone {
                Some(_) => self.tables.token_at(self.text, start, &competing, &mut self.memo),
                None => self.tables.token_at(&self.text[..end], start, &competing, &mut memo),
            };
            match longest {
                Match::Whole(skip, stop) if self.is_ruled_out(skip, stop) => {
                    bits::remove(competing.to_mut(), skip.0)
                }
                Match::Whole(token, stop) if stop <= end => {
                    found.push(Lexeme { start: start as u32, token, end: stop as u32 });
                    (start, competing) = (stop, Cow::Borrowed(skips));
                }
                _ => break,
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
