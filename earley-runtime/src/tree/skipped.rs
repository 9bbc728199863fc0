//! The skipped text between tokens. A tree does not hold it, so it is cut into pieces when it is asked for.

use super::Flat;
use crate::base::ids::{NONE, TokenKind};
use crate::base::stacks::Stacks;
use crate::lexer::{Anchor, ContextCode, Lexer, Memo, Modes};
use alloc::vec::Vec;
use core::ops::Range;

/// The text between two tokens: blanks and comments, and before the first token any byte-order mark.
#[derive(Clone, Copy)]
pub struct Skipped<'t> {
    pub(super) flat: &'t Flat<'t>,
    pub(super) start: usize,
    pub(super) end: usize,
    /// The token after it, whose refinement tells which rules' skips it can be made of.
    pub(super) next: Option<TokenKind>,
    /// For a piece, the skip that matched it.
    pub(super) skip: Option<TokenKind>,
}

impl<'t> Skipped<'t> {
    /// From the last token before the entry `index`, up to `end`.
    pub(super) fn before(flat: &'t Flat<'t>, index: usize, end: usize) -> Self {
        let previous = (0..index as u32).map(|index| flat.placed(index)).rfind(|entry| entry.is_token());
        Self { flat, start: previous.map_or(0, |entry| entry.end as usize), end, next: None, skip: None }
    }

    /// Its bytes in the text.
    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }

    /// The text of the span.
    pub fn text(self) -> &'t str {
        &self.flat.text[self.span()]
    }

    /// For one of the [`pieces`](Self::pieces), the name of its skip, if that has one: `COMMENT` after
    /// `%skip COMMENT = …;`.
    pub fn name(self) -> Option<&'t str> {
        Some(self.flat.tables.names.tokens.at(self.skip?)).filter(|name| !name.starts_with(['"', '/']))
    }

    /// The text cut into one piece for each match of a `%skip`. What no skip matches stays in one piece.
    pub fn pieces(self) -> impl Iterator<Item = Self> {
        let (Flat { text, tables, .. }, end) = (self.flat, self.end);
        let start = (tables.lexer.text_start(text) as usize).clamp(self.start, end);
        let skips = if start == end {
            Vec::new()
        } else {
            let context = tables.context.as_deref().map(|context| (context, ContextCode::LINKED));
            Lexer::new(&tables.lexer, context, text, None, self.memo()).skips_in(start..end, self.next)
        };
        let rest = skips.last().map_or(start, |skip| skip.end as usize);
        let skips = skips.into_iter().map(|skip| (Some(skip.token), skip.span()));
        let pieces = [(None, self.start..start)].into_iter().chain(skips).chain([(None, rest..end)]);
        pieces.filter(|(_, span)| !span.is_empty()).map(move |(skip, Range { start, end })| Self {
            start,
            end,
            skip,
            ..self
        })
    }

    /// A memo that knows the modes of a standalone lexer in this gap. It finds them from a token after which the mode is
    /// certain, and from an earlier one for as long as that does not tell the saved modes that are needed.
    fn memo(self) -> Memo<'static> {
        let (Flat { text, tables, entries, .. }, mut memo) = (self.flat, Memo::default());
        let Some(standalone) = tables.lexer.standalone.as_ref().filter(|it| !it.mode_changes.is_empty())
        else {
            return memo;
        };
        let before = (0..self.flat.first_ending_after(0..entries.len() as u32, self.start))
            .map(|index| self.flat.placed(index));
        let tokens = before.rev().filter(|entry| entry.is_token()).map(|entry| entry.lexeme());
        let mut anchors = tokens.filter(|lexeme| lexeme.start < lexeme.end).filter_map(|lexeme| {
            let mode = standalone.token_mode.get(tables.rules.base(lexeme.token).0 as usize);
            let modes = Modes::on_top(*mode.filter(|&&mode| mode != NONE)?);
            Some(Anchor { position: lexeme.end, modes, previous: None })
        });
        let mut passed = 0;
        while let Some(anchor) = anchors.nth(passed) {
            memo.resume(anchor, Stacks::default());
            tables.lexer.anchor_at(text, self.end as u32, &mut memo);
            if !memo.lacks_saved_mode() {
                return memo;
            }
            passed = 2 * passed + 1;
        }
        Memo::default()
    }
}
