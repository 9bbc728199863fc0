//! Cuts the text between two tokens into skips. Unlike `Skipped::pieces`, it needs no tree and heeds the skips' guards.

use super::{Cut, Kind, Piece};
use earley_runtime::__private::{Id, Match, bits};
use earley_runtime::TokenKind;
use std::ops::Range;

impl Cut<'_> {
    /// Adds the skips that fill as much of `gap` as any do, and tells where they end.
    pub(super) fn add_skips(&mut self, gap: Range<usize>, next: Option<TokenKind>) -> usize {
        let mut best = Vec::new();
        let end = |pieces: &[Piece]| pieces.last().map_or(gap.start, |piece| piece.span.end);
        for skips in if gap.is_empty() { Vec::new() } else { self.sets_of_skips(next) } {
            let pieces = self.cut_by(gap.clone(), &skips);
            if end(&pieces) > end(&best) {
                best = pieces;
            }
            if end(&best) == gap.end {
                break;
            }
        }
        let end = end(&best);
        self.pieces.append(&mut best);
        end
    }

    /// The sets that may have competed before `next`. Its refinement tells which rules allow the gap, and the skips that
    /// all of those have are the likeliest. The end of the text and the gaps of the layout tell nothing.
    fn sets_of_skips(&self, next: Option<TokenKind>) -> Vec<Vec<u32>> {
        let tables = &self.stages.program.tables;
        let all = tables.lexer.set(tables.lexer.skips).to_vec();
        let Some(context) = tables.context.as_deref().filter(|it| it.skip_sets.len() > 1) else {
            return vec![all];
        };
        let sets: Vec<Vec<u32>> =
            context.skip_sets.iter().map(|&set| tables.lexer.set(set).to_vec()).collect();
        let allowing = context.class_sets.at(next.map_or(0, |next| context.class_of(next)));
        let mut common = all.clone();
        for (_, set) in sets.iter().enumerate().filter(|(index, _)| allowing >> index & 1 != 0) {
            common.iter_mut().zip(set).for_each(|(word, other)| *word &= other);
        }
        [vec![common], sets, vec![all]].concat()
    }

    fn cut_by(&mut self, Range { mut start, end }: Range<usize>, skips: &[u32]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        while start < end
            && let Some((skip, stop)) = self.longest_skip(start, skips).filter(|&(_, stop)| stop <= end)
        {
            pieces.push(Piece { kind: Kind::Skip(Some(skip)), span: start..stop });
            start = stop;
        }
        pieces
    }

    fn longest_skip(&mut self, start: usize, skips: &[u32]) -> Option<(TokenKind, usize)> {
        let mut skips = skips.to_vec();
        loop {
            let Match::Whole(skip, end) = self.inspection.unguarded_match(start, &skips) else { return None };
            if self.own_guards_hold(skip, end) {
                return Some((skip, end));
            }
            bits::remove(&mut skips, skip.0);
        }
    }

    pub(super) fn own_guards_hold(&mut self, token: TokenKind, end: usize) -> bool {
        self.stages.grammar.tokens[token.index()].guards.is_empty()
            || self.inspection.own_guards_hold(token, end)
    }
}
