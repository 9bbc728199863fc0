//! Looks through the last tokens before an error for text that the lexer took otherwise than its writer meant.

use super::unclosed::CONVINCING_TOKENS;
use super::{Cursor, Describer, MoveKind, Reader};
use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::error::{shortened, token_in_words};
use crate::lexer::{Lexeme, Lexer, Match};
use crate::tables::{
    LexerTables,
    token_shapes::{OPENER, QUOTE},
};
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

/// How many tokens before the error are looked at.
const MOST_MOVES: usize = 12;
/// How many characters may open a comment or a string.
const LONGEST_OPENER: usize = 8;
const START: u32 = 1;

/// A token or skip of the text.
#[derive(Clone, Copy)]
struct Piece {
    /// The move that it belongs to.
    index: usize,
    lexeme: Lexeme,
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

    /// Whether a pattern for a comment or string starts at the piece, and runs to the end of the text or of a line
    /// without being closed.
    #[inline(never)]
    fn left_open(
        &mut self,
        reader: &mut Reader<'_>,
        lexer: &Lexer<'_>,
        Piece { index, lexeme }: Piece,
    ) -> Option<Miscut> {
        let (tables, rest) = (lexer.tables, &lexer.text[lexeme.start as usize..]);
        if lexeme.start == lexeme.end || !rest.as_bytes()[0].is_ascii_punctuation() || !self.may_look(0) {
            return None;
        }
        let allowed = reader.expected(reader.cursor_before(index).kernel);
        let (mut state, mut opener, mut length) = (START, None, 0);
        for character in rest.chars() {
            let Some(next) = step(tables, state, character, allowed) else { break };
            (state, length) = (next, length + character.len_utf8());
            if opener.is_none() && takes_any_text(tables, state, allowed) {
                opener = Some(lexeme.start as usize + length);
            } else if opener.is_none() && length >= LONGEST_OPENER {
                return None;
            }
        }
        let (end, stop) = (lexeme.start + length as u32, rest.as_bytes().get(length));
        self.may_look(end.saturating_sub(lexeme.end));
        let is_open = end > lexeme.end
            && stop.is_none_or(|&byte| is_line_end(byte))
            && !can_end(tables, state, allowed)
            && takes_any_text(tables, state, allowed);
        let opener = lexeme.start as usize..opener.filter(|_| is_open)?;
        // One character that has a meaning of its own here is too little to go by.
        if opener.len() == 1 && (index < reader.trail.len() || lexeme.token.0 >= tables.first_skip) {
            return None;
        }
        self.spoiled = Some(Spoiled { index, lexeme: Lexeme { token: NO_MATCH, start: lexeme.start, end } });
        Some(Miscut::LeftOpen { index, opener })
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

/// One copy of the lexer's step serves this module, since every parser links it.
#[inline(never)]
fn step(tables: &LexerTables, state: u32, character: char, allowed: &[u32]) -> Option<u32> {
    tables.step(state, character, allowed)
}

/// Whether a match ends in `state`. Only a standalone lexer takes tokens that are not `allowed`.
#[inline(never)]
fn can_end(tables: &LexerTables, state: u32, allowed: &[u32]) -> bool {
    let counts = |&token: &u32| {
        token >= tables.first_skip || bits::contains(allowed, token) || tables.standalone.is_some()
    };
    tables.accepted(state).iter().any(counts)
}

/// Whether what has reached `state` goes on with any words, and does not end with them. It must be a skip, or an
/// `allowed` token that may hold a line end.
#[inline(never)]
fn takes_any_text(tables: &LexerTables, state: u32, allowed: &[u32]) -> bool {
    [(" x y ", &[][..]), ("\n x y ", allowed)].into_iter().any(|(words, wanted)| {
        let end = words.chars().try_fold(state, |state, character| step(tables, state, character, wanted));
        end.is_some_and(|end| !can_end(tables, end, allowed))
    })
}

/// The opener of a string or comment among `pieces` that lacks its closer, and so ran on to that of a later one. For a
/// string that is one token, also gives its first line.
#[inline(never)]
fn runaway(
    reader: &Reader<'_>,
    lexer: &mut Lexer<'_>,
    pieces: &[Piece],
) -> Option<(Lexeme, Option<Spoiled>)> {
    let (text, mut quote) = (lexer.text, None);
    for &Piece { index, lexeme } in pieces {
        let (own, is_skip) = (&text[lexeme.span()], lexeme.token.0 >= lexer.tables.first_skip);
        if !is_skip && reader.shape(lexeme.token) == QUOTE {
            quote = Some(lexeme);
        }
        let Some(first_end) = own.trim_ascii_start().bytes().position(is_line_end) else { continue };
        let first_end = first_end + own.len() - own.trim_ascii_start().len();
        let opener = |start: usize, length: usize| {
            let start = lexeme.start + start as u32;
            Lexeme { token: END, start, end: start + length as u32 }
        };
        let last = own.as_bytes()[own.len() - 1];
        let is_quote = b"\"'`".contains(&last);
        if let Some(start) =
            own.bytes().take(LONGEST_OPENER.min(first_end)).position(|it| is_quote && it == last)
        {
            if !is_skip && has_paired_quotes(text, lexeme.end as usize, last) {
                let lexeme = Lexeme { end: lexeme.start + first_end as u32, ..lexeme };
                return Some((opener(start, 1), Some(Spoiled { index, lexeme })));
            }
        } else if let Some(quote) = quote.filter(|_| !is_skip) {
            if has_paired_quotes(text, lexeme.end as usize, text.as_bytes()[quote.end as usize - 1]) {
                return Some((quote, None));
            }
        } else if last.is_ascii_punctuation() {
            // Its opener stands in it once more, and from there the same token has the same end.
            let length = own.bytes().take(2).take_while(u8::is_ascii_punctuation).count();
            let mut starts = (first_end..own.len()).rev();
            let Some(inner) =
                starts.find(|&at| length > 0 && own.as_bytes()[at..].starts_with(&own.as_bytes()[..length]))
            else {
                continue;
            };
            let again =
                lexer.tables.token_at(text, lexeme.start as usize + inner, lexer.strays(), &mut lexer.memo);
            if again == Match::Whole(lexeme.token, lexeme.end as usize) {
                return Some((opener(0, length), None));
            }
        }
    }
    None
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether the line around the byte `at` has quotes, and those pair up among themselves.
#[inline(never)]
fn has_paired_quotes(text: &str, at: usize, quote: u8) -> bool {
    let start = text.as_bytes()[..at].iter().rposition(|&byte| is_line_end(byte)).map_or(0, |end| end + 1);
    let (mut count, mut is_escaped) = (0_u32, false);
    for &byte in text.as_bytes()[start..].iter().take_while(|&&byte| !is_line_end(byte)) {
        count += u32::from(byte == quote && !is_escaped);
        is_escaped = byte == b'\\' && !is_escaped;
    }
    count > 0 && count % 2 == 0
}
