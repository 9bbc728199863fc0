//! Looks through the last tokens before an error for text that the lexer took otherwise than its writer meant.

use super::unclosed::CONVINCING_TOKENS;
use super::unended::runaway;
use super::{Cursor, Describer, MoveKind, Reader};
use crate::base::bits;
use crate::base::characters::is_line_end;
use crate::base::ids::{NO_MATCH, TokenKind};
use crate::error::{shortened, token_in_words};
use crate::lexer::{Lexeme, Lexer, Match};
use crate::tables::{LexerTables, START, token_shapes::OPENER};
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

/// How many tokens before the error are looked at.
const MOST_MOVES: usize = 12;

/// A token or skip of the text.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// The move that it belongs to.
    pub index: usize,
    pub lexeme: Lexeme,
}

/// Text that was never meant to be cut as it was. Recovery goes back to the move `index` and drops it.
pub(crate) struct Spoiled {
    pub index: usize,
    /// Its token is the one to put in its place, or `NO_MATCH`.
    pub lexeme: Lexeme,
}

pub(super) enum Miscut {
    /// A comment or string that starts at the move `index` is never closed.
    LeftOpen { index: usize, opener: Range<usize> },
    /// The opener of one that lacks its closer, and so ran on to that of a later one.
    Runaway(Lexeme),
    /// The words that say what a skip or a longer token has taken.
    Taken(String),
}

impl Describer {
    /// What went wrong in cutting the text up to the token `found`, if anything.
    #[inline(never)]
    pub(super) fn miscut(
        &mut self,
        reader: &mut Reader<'_>,
        lexer: &mut Lexer<'_>,
        found: Lexeme,
    ) -> Option<Miscut> {
        let pieces = self.last_pieces(reader, lexer, found);
        if let Some(words) =
            pieces.iter().rev().find_map(|&piece| self.other_cut(reader, lexer, piece, found))
        {
            return Some(Miscut::Taken(words));
        } else if let Some((opener, spoiled)) = runaway(reader, lexer, &pieces) {
            self.spoiled = spoiled;
            return Some(Miscut::Runaway(opener));
        }
        pieces.iter().find_map(|&piece| self.left_open(reader, lexer, piece))
    }

    /// The last tokens and skips, up to `found`. There are none unless one lexer has chosen each of them.
    #[inline(never)]
    fn last_pieces(&mut self, reader: &Reader<'_>, lexer: &mut Lexer<'_>, found: Lexeme) -> Vec<Piece> {
        let (mut pieces, end) = (Vec::new(), reader.trail.len());
        if lexer.has_given_tokens() || lexer.is_lattice() || !self.may_look(found.end - found.start) {
            return pieces;
        }
        for index in end.saturating_sub(MOST_MOVES).max(self.floor).max(reader.skimmed)..=end {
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
    fn other_cut(
        &mut self,
        reader: &mut Reader<'_>,
        lexer: &mut Lexer<'_>,
        Piece { index, lexeme }: Piece,
        found: Lexeme,
    ) -> Option<String> {
        let (names, text, before) = (&reader.tables.names, lexer.text, reader.cursor_before(index));
        let (is_skip, taken) = (lexeme.token.0 >= lexer.tables.first_skip, &text[lexeme.span()]);
        let is_from_scanner = lexer.has_scanner() && !lexer.tables.accepts.contains(&lexeme.token.0);
        // A token that opens a bracket was surely meant to, and a user's scanner has its reasons.
        if lexeme.token == NO_MATCH || !is_skip && (is_from_scanner || reader.shape(lexeme.token) == OPENER) {
            return None;
        }
        let line_end = taken.bytes().position(is_line_end).filter(|&at| is_skip && at > 0);
        for start in [Some(0), line_end].into_iter().flatten() {
            let span = lexeme.start as usize + start..lexeme.end as usize;
            for rival in rivals(lexer, span, lexeme.token, reader.expected(before.kernel)) {
                let Some(next) = reader.recogniser.step(before.kernel, rival.token) else { continue };
                let cursor = Cursor { at: rival.end, kernel: next.list, ..before };
                if self.reads_on(reader, lexer, cursor, found.start, CONVINCING_TOKENS) {
                    let (taken, how) = match is_skip {
                        true => (format!("{:?}", shortened(taken)), "was skipped"),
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
        for token in tables.accepted(state).iter().map(|&token| TokenKind(token)) {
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

/// One copy of the lexer's step serves all that describes an error, since every parser links it.
#[inline(never)]
pub(super) fn step(tables: &LexerTables, state: u32, character: char, allowed: &[u32]) -> Option<u32> {
    tables.step(state, character, allowed)
}
