//! Looks through the last tokens before an error for text that the lexer took otherwise than its writer meant.

use super::unclosed::CONVINCING_TOKENS;
use super::{Cursor, Inquiry, MoveKind};
use crate::base::bits;
use crate::base::ids::{NO_MATCH, TokenKind};
use crate::error::{first_line_end, quoted, token_in_words};
use crate::lexer::{Lexeme, Lexer, Match};
use crate::tables::{LexerTables, START, token_shapes::OPENER};
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

/// How many tokens before the error are looked at.
const MOST_MOVES: usize = 12;

/// A token or skip of the text.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    /// The move that it belongs to.
    pub index: usize,
    pub lexeme: Lexeme,
}

impl Inquiry<'_, '_, '_> {
    /// The last tokens and skips, up to `found`. There are none unless one lexer has chosen each of them.
    #[inline(never)]
    pub(super) fn last_pieces(&mut self, found: Lexeme) -> Vec<Piece> {
        let (moves, mut pieces) = (self.reader.trail.len(), Vec::new());
        let first = self.earliest(moves.saturating_sub(MOST_MOVES));
        let Self { describer, reader, lexer, .. } = self;
        if lexer.has_given_tokens() || lexer.is_lattice() || !describer.may_look(found.end - found.start) {
            return pieces;
        }
        for index in first..moves + 1 {
            let (mut at, step) = (reader.cursor_before(index).at, reader.trail.get(index));
            let lexeme = step.map_or(found, |step| step.lexeme);
            while at < lexeme.start
                && let Match::Whole(token, end) =
                    lexer.tables.skip_at(lexer.text, at as usize, &mut lexer.memo)
                && end as u32 <= lexeme.start
            {
                pieces.push(Piece { index, lexeme: Lexeme { token, start: at, end: end as u32 } });
                at = end as u32;
            }
            pieces.push(Piece { index, lexeme: Lexeme { token: lexer.base(lexeme.token), ..lexeme } });
            if step.is_some_and(|step| step.kind != MoveKind::Read) {
                pieces.clear();
            }
        }
        pieces
    }

    /// If the text would parse with a shorter token in place of `piece`, or one that lost to it: the words that say so.
    #[inline(never)]
    pub(super) fn other_cut(&mut self, Piece { index, lexeme }: Piece, found: Lexeme) -> Option<String> {
        let (names, text) = (&self.reader.tables.names, self.lexer.text);
        let before = self.reader.cursor_before(index);
        let (is_skip, taken) = (lexeme.token.0 >= self.lexer.tables.first_skip, &text[lexeme.span()]);
        let is_from_scanner =
            self.lexer.has_scanner() && !self.lexer.tables.accepts.contains(&lexeme.token.0);
        // A token that opens a bracket was surely meant to, and a user's scanner has its reasons.
        let is_meant = !is_skip && (is_from_scanner || self.reader.shape(lexeme.token) == OPENER);
        if lexeme.token == NO_MATCH || is_meant {
            return None;
        }
        // The token that was meant may also start at the first line end within a skip.
        let starts: &[usize] = match first_line_end(taken.as_bytes()) {
            Some(line_end @ 1..) if is_skip => &[0, line_end],
            _ => &[0],
        };
        for start in starts {
            let span = lexeme.start as usize + start..lexeme.end as usize;
            for rival in rivals(self.lexer, span, lexeme.token, self.reader.expected(before.kernel)) {
                let Some(next) = self.reader.recogniser.step(before.kernel, rival.token) else { continue };
                let cursor = Cursor { at: rival.end, kernel: next.list, ..before };
                if self.reads_on(cursor, found.start, CONVINCING_TOKENS) {
                    let (taken, how) = match is_skip {
                        true => (quoted(taken), "was skipped"),
                        false => (token_in_words(names, lexeme.token, taken), "was read as one token"),
                    };
                    let meant = token_in_words(names, rival.token, &text[rival.span()]);
                    return Some(format!(": {taken} {how}, where {meant} would fit"));
                }
            }
        }
        None
    }
}

/// The longest match within `span` of each `allowed` token, but for the `winner`'s own. None ends inside a word.
#[inline(never)]
fn rivals(lexer: &Lexer<'_>, span: Range<usize>, winner: TokenKind, allowed: &[u32]) -> Vec<Lexeme> {
    let (tables, bytes) = (lexer.tables, lexer.text.as_bytes());
    let is_letter = |at: usize| {
        bytes.get(at).is_some_and(|&it| it.is_ascii_alphanumeric() || it == b'_' || !it.is_ascii())
    };
    let (mut state, mut end, mut rivals) = (START, span.start, Vec::<Lexeme>::new());
    for character in lexer.text[span.clone()].chars() {
        let Some(next) = step(tables, state, character, allowed) else { break };
        (state, end) = (next, end + character.len_utf8());
        for &token in tables.accepted(state) {
            let token = TokenKind(token);
            let is_rival = token.0 < tables.first_skip
                && bits::contains(allowed, token.0)
                && !tables.is_opener(token)
                && (token, end) != (winner, span.end)
                && !(is_letter(end - 1) && is_letter(end));
            if is_rival {
                rivals.retain(|other| other.token != token);
                rivals.insert(0, Lexeme { token, start: span.start as u32, end: end as u32 });
            }
        }
    }
    rivals
}

/// The lexer's step, not inlined: every parser links the code that describes errors, so that shares one copy.
#[inline(never)]
pub(super) fn step(tables: &LexerTables, state: u32, character: char, allowed: &[u32]) -> Option<u32> {
    tables.step(state, character, allowed)
}
