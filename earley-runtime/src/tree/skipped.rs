//! The skipped text between tokens. A tree does not hold it, so it is cut into pieces when it is asked for.

use super::Flat;
use crate::base::ids::{NONE, TokenKind};
use crate::base::stacks::Stacks;
use crate::lexer::{Anchor, ContextCode, Lexer, Memo, Modes};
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
        let previous = flat.tokens_among(0..index as u32).next_back();
        Self { flat, start: previous.map_or(0, |token| token.span().end), end, next: None, skip: None }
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
        let Self { flat: Flat { text, tables, .. }, mut start, end, .. } = self;
        let (lexer, after_mark) = (&tables.lexer, (tables.lexer.text_start(text) as usize).clamp(start, end));
        let mut memo = if after_mark < end { self.memo() } else { Memo::default() };
        // With guards or a rule's own skips, it takes the whole gap to tell which skips apply.
        let mut listed = tables.context.as_deref().filter(|_| after_mark < end).map(|context| {
            let (context, memo) = (Some((context, ContextCode::LINKED)), core::mem::take(&mut memo));
            Lexer::new(lexer, context, text, None, memo).skips_in(after_mark..end, self.next).into_iter()
        });
        core::iter::from_fn(move || {
            let (found, rest) = match &mut listed {
                _ if start == end => return None,
                _ if start < after_mark => (None, after_mark),
                Some(listed) => (listed.next(), end),
                None => (lexer.skip_in(text, start..end, lexer.set(lexer.skips), &mut memo), end),
            };
            let (skip, end) = found.map_or((None, rest), |skip| (Some(skip.token), skip.end as usize));
            Some(Self { start: core::mem::replace(&mut start, end), end, skip, ..self })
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
        // Each try goes back twice as many such tokens as the last.
        let (mut count, mut next_try) = (0, 1);
        for index in (0..self.flat.first_ending_after(0..entries.len() as u32, self.start)).rev() {
            let entry = self.flat.placed(index);
            let mode = standalone.token_mode.get(tables.rules.base(entry.token()).0 as usize);
            let has_text = entry.is_token() && entry.next_start() < entry.end;
            let Some(&mode) = mode.filter(|&&mode| has_text && mode != NONE) else { continue };
            count += 1;
            if count == next_try {
                let anchor = Anchor { position: entry.end, modes: Modes::on_top(mode), previous: None };
                memo.resume(anchor, Stacks::default());
                tables.lexer.anchor_at(text, self.end as u32, &mut memo);
                if !memo.lacks_saved_mode() {
                    return memo;
                }
                next_try = 2 * count + 1;
            }
        }
        Memo::default()
    }
}
