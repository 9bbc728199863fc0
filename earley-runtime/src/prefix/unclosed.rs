//! Decides whether an error comes from a missing closer, and which opener lacks it.
//!
//! An opener is blamed only on evidence: the text ends, no closer follows, or the text parses once the closer is there.

use super::opener::Opener;
use super::outline::{Suspect, has_outdent, indentation_before};
use super::{Advance, Cursor, Inquiry, MoveKind, Reader};
use crate::base::bits;
use crate::base::characters::end_of_character;
use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::lexer::{Lexeme, Lexer};
use crate::tables::token_shapes::{CLOSER, OPENER, WORD};

/// A closer may belong this many tokens before the line that shows its lack, as before a comma.
pub(crate) const MOST_EARLIER: usize = 2;
/// An explanation of an error holds if this many tokens from the error on parse by it.
pub(super) const CONVINCING_TOKENS: usize = 16;

/// A closer that the indentation calls for, and with which the text parses up to the error.
#[derive(Clone, Copy)]
pub(crate) struct MissingCloser {
    /// The move before which it belongs.
    pub index: usize,
    pub token: TokenKind,
    /// Where the reader would then stand.
    pub cursor: Cursor,
    /// If not, its block may just be written without indentation.
    pub is_clear: bool,
}

impl Inquiry<'_, '_, '_> {
    /// The opener to blame where the reader has refused `found`.
    #[inline(never)]
    pub(super) fn blame(&mut self, found: Lexeme) -> Option<Opener> {
        self.describer.missing = self.missing_closer(found);
        let cure = self.describer.missing.filter(|missing| {
            let count = if missing.is_clear { CONVINCING_TOKENS } else { usize::MAX };
            found.token == END || self.reads_on(missing.cursor, found.start, count)
        });
        let end = cure.map_or(self.reader.trail.len(), |missing| missing.index);
        let opener = *self.reader.openers(end).first()?;
        if self.reader.trail[opener.index].kind.is_edit() {
            return None;
        } else if cure.is_some() || found.token == END {
            return Some(opener);
        }
        let is_due = bits::contains(self.reader.expected(self.reader.cursor.kernel), opener.closer.0);
        let may_be_due = found.token != opener.closer && (is_due || self.reader.shape(found.token) == CLOSER);
        let earliest = self.earliest(end.saturating_sub(MOST_EARLIER).max(opener.index + 1));
        let lacks_closer = may_be_due && self.never_comes(opener.closer)
            || (earliest..end + 1).any(|index| {
                let cursor = self.reader.with_closer(self.lexer, index, opener.closer);
                cursor.is_some_and(|cursor| self.reads_on(cursor, found.start, usize::MAX))
            });
        lacks_closer.then_some(opener)
    }

    /// The closer that the indentation calls for, where the reader is stuck before `next`. To tell, the reader
    /// may have to read text again that it has only skimmed.
    #[inline(never)]
    pub fn missing_closer(&mut self, next: Lexeme) -> Option<MissingCloser> {
        let mut opener = *self.reader.openers(self.reader.trail.len()).first()?;
        let (text, end) = (self.lexer.text, self.lexer.end_before(self.reader.cursor.at));
        let (indentation, mut suspect) = (self.reader.indentation_of(text, opener.index), None);
        let is_first = self.describer.floor == 0;
        let first = if is_first { opener.index } else { opener.index.max(self.describer.floor - 1) };
        let since = text.get(self.reader.trail[first].lexeme.start as usize..end as usize)?;
        // A layout has already made tokens of the indentation.
        if !self.lexer.has_layout() && has_outdent(since, indentation) {
            if is_first && opener.index < self.reader.skimmed {
                self.reader.read_again(self.lexer, self.settled, opener.lexeme.start)?;
                opener = *self.reader.openers(self.reader.trail.len()).first()?;
            }
            suspect = self.reader.suspect(text, self.earliest(opener.index + 1));
        }
        let is_outdent =
            next.token == END || indentation_before(text, next.start).is_some_and(|it| it <= indentation);
        let here = is_outdent.then_some(self.reader.trail.len());
        let Suspect { closer, outdents, is_clear } = suspect.unwrap_or(Suspect {
            closer: opener.closer,
            outdents: [here, None],
            is_clear: self.reader.indentation_of(text, self.reader.trail.len() - 1) > indentation,
        });
        let (index, cursor) = outdents.iter().find_map(|&outdent| self.place_before(outdent?, closer))?;
        Some(MissingCloser { index, token: closer, cursor, is_clear })
    }

    /// The last move up to `outdent` before which `closer` fits, and where the reader would then stand.
    #[inline(never)]
    fn place_before(&mut self, outdent: usize, closer: TokenKind) -> Option<(usize, Cursor)> {
        let earliest = self.earliest(outdent.saturating_sub(MOST_EARLIER));
        (earliest..outdent + 1).rev().find_map(|index| {
            let cursor = self.reader.with_closer(self.lexer, index, closer)?;
            // Just before the error, only the text after it can tell these places apart.
            let fits = outdent < self.reader.trail.len()
                || !matches!(self.reader.advance(self.lexer, cursor), Advance::Stuck);
            fits.then_some((index, cursor))
        })
    }

    /// Whether the text parses from `cursor` to its end, or to `count` tokens past the byte `start`.
    #[inline(never)]
    pub(super) fn reads_on(&mut self, mut cursor: Cursor, start: u32, mut count: usize) -> bool {
        let last_step = self.reader.last_step_of_trial(self.lexer);
        while count > 0 {
            let next = match self.reader.advance(self.lexer, cursor) {
                Advance::Read(next) => next,
                Advance::Accepted => break,
                Advance::Stuck => return false,
            };
            let (from, end) = (self.lexer.end_before(cursor.at), self.lexer.end_before(next.at));
            if self.reader.recogniser.steps > last_step || !self.describer.may_look(end.saturating_sub(from))
            {
                return false;
            }
            (cursor, count) = (next, count - usize::from(end > start));
        }
        true
    }

    /// Whether the rest of the text has no `closer` beyond those that its own openers need.
    #[inline(never)]
    fn never_comes(&mut self, closer: TokenKind) -> bool {
        let name = self.reader.tables.names.tokens.at(closer);
        let pair = b"()[]{}<>".as_chunks().0.iter().find(|[_, close]| name.as_bytes().contains(close));
        let [open, close] =
            pair.filter(|_| self.reader.shape(closer) != WORD).map_or([0xff; 2], |pair| *pair);
        // Text is cut without the grammar here, so a pattern may take in a real bracket. A second count allows for that.
        let (mut at, mut depth, mut depth_in_patterns) = (self.reader.cursor.at, 0_i32, 0_i32);
        loop {
            let (next, after) = stray_at(self.lexer, at);
            if next.token == END {
                return true;
            }
            let bytes = &self.lexer.text.as_bytes()[next.span()];
            depth += i32::from(self.reader.shape(next.token) == OPENER && bytes.contains(&open));
            depth -= i32::from(next.token == closer);
            for &byte in bytes {
                depth_in_patterns += i32::from(byte == open) - i32::from(byte == close);
            }
            if depth < 0
                || depth_in_patterns < 0
                || !self.describer.may_look(next.end - self.lexer.end_before(at))
            {
                return false;
            }
            at = after;
        }
    }
}

/// The token after the position `at`, by longest match over all tokens, and the position after it. A character that matches
/// nothing is a token of its own.
#[inline(never)]
pub(crate) fn stray_at(lexer: &mut Lexer<'_>, at: u32) -> (Lexeme, u32) {
    lexer.seek(at);
    if lexer.has_given_tokens() {
        lexer.scan_alone(&[]);
    } else {
        lexer.scan_from(at as usize, lexer.strays());
    }
    if lexer.current.token == NO_MATCH {
        lexer.current.end = end_of_character(lexer.text, lexer.position()) as u32;
    }
    (Lexeme { token: lexer.base(lexer.current.token), ..lexer.current }, lexer.position_after(at))
}

impl Reader<'_> {
    /// Where the reader would stand with `closer` before the move `index`, if the text would still parse up to here.
    #[inline(never)]
    pub fn with_closer(&mut self, lexer: &mut Lexer<'_>, index: usize, closer: TokenKind) -> Option<Cursor> {
        let last_step = self.last_step_of_trial(lexer);
        let before = self.cursor_before(index);
        // A closer would change a layout's state, and only a program that recovers should link the code for that.
        let token = self.insertable(lexer, before.kernel, closer).filter(|_| !lexer.has_layout())?;
        let kernel = self.recogniser.step(before.kernel, token)?.list;
        let mut cursor = Cursor { stage: before.stage, ..Cursor::new(before.at, kernel) };
        for later in index..self.trail.len() {
            let (step, after) = (self.trail[later], self.cursor_before(later + 1));
            cursor = match step.kind {
                _ if self.recogniser.steps > last_step => return None,
                MoveKind::Dropped => return None,
                // Near the closer the text may be cut anew. Further on, the same tokens will do.
                MoveKind::Read if later <= index + MOST_EARLIER || lexer.is_lattice() => {
                    let Advance::Read(next) = self.advance(lexer, cursor) else { return None };
                    Some(next).filter(|next| next.at == after.at)?
                }
                _ => Cursor { kernel: self.recogniser.step(cursor.kernel, step.lexeme.token)?.list, ..after },
            };
        }
        Some(cursor)
    }
}
