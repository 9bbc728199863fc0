//! Finds a string or comment that lacks its end, among the last tokens before an error.

use super::Inquiry;
use super::miscut::{Piece, step};
use crate::base::bits;
use crate::base::characters::is_line_end;
use crate::base::ids::{END, NO_MATCH};
use crate::error::{Error, ErrorKind, first_line_end, quoted};
use crate::lexer::{Lexeme, Lexer, Match};
use crate::tables::{LexerTables, START, token_shapes::QUOTE};
use alloc::vec;

/// How many characters may open a comment or a string.
const LONGEST_OPENER: usize = 8;

impl Inquiry<'_, '_, '_> {
    /// The error if a pattern for a comment or string starts at the piece, and runs to the end of the text or of a line
    /// without being closed. It is worded like that for an `until` token.
    #[inline(never)]
    pub(super) fn left_open(&mut self, Piece { index, lexeme }: Piece) -> Option<Error> {
        let Self { describer, reader, lexer: Lexer { tables, text, .. }, .. } = self;
        let (rest, kernel) = (&text[lexeme.start as usize..], reader.cursor_before(index).kernel);
        if lexeme.start == lexeme.end || !rest.as_bytes()[0].is_ascii_punctuation() || !describer.may_look(0)
        {
            return None;
        }
        let allowed = reader.expected(kernel);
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
        describer.may_look(end.saturating_sub(lexeme.end));
        let is_open = end > lexeme.end
            && stop.is_none_or(|&byte| is_line_end(byte))
            && !can_end(tables, state, allowed)
            && takes_any_text(tables, state, allowed);
        let opener = lexeme.start as usize..opener.filter(|_| is_open)?;
        // One character that has a meaning of its own here is too little to go by.
        if opener.len() == 1 && (index < reader.trail.len() || lexeme.token.0 >= tables.first_skip) {
            return None;
        }
        describer.spoiled =
            Some(Piece { index, lexeme: Lexeme { token: NO_MATCH, start: lexeme.start, end } });
        let mut expected = vec![0; tables.set_width as usize];
        for token in bits::members(reader.expected(kernel)) {
            if token != NO_MATCH.0 && token < tables.first_skip {
                bits::insert(&mut expected, token);
            }
        }
        let message = quoted(&text[opener.clone()]) + " is never closed";
        let mut error = describer.lines.error(ErrorKind::Unclosed, text, opener, message);
        error.set_expected(&reader.tables.names, &expected);
        Some(error)
    }

    /// The opener of a string or comment among `pieces` that lacks its closer, and so ran on to that of a later one. Of a
    /// string that is one token, the first line is spoiled.
    #[inline(never)]
    pub(super) fn runaway(&mut self, pieces: &[Piece]) -> Option<Lexeme> {
        let Self { describer, reader, lexer, .. } = self;
        let (text, mut quote) = (lexer.text, None);
        for &Piece { index, lexeme } in pieces {
            let (own, is_skip) = (&text.as_bytes()[lexeme.span()], lexeme.token.0 >= lexer.tables.first_skip);
            if !is_skip && reader.shape(lexeme.token) == QUOTE {
                quote = Some(lexeme);
            }
            let Some(first_end) = first_line_end(own.trim_ascii_start()) else { continue };
            let first_end = first_end + own.len() - own.trim_ascii_start().len();
            let opener = |start: usize, length: usize| {
                let start = lexeme.start + start as u32;
                Lexeme { token: END, start, end: start + length as u32 }
            };
            let last = own[own.len() - 1];
            let is_quote = b"\"'`".contains(&last);
            let head = &own[..LONGEST_OPENER.min(first_end)];
            if let Some(start) = head.iter().position(|&it| is_quote && it == last) {
                if !is_skip && has_paired_quotes(text, lexeme.end as usize, last) {
                    let lexeme = Lexeme { end: lexeme.start + first_end as u32, ..lexeme };
                    describer.spoiled = Some(Piece { index, lexeme });
                    return Some(opener(start, 1));
                }
            } else if let Some(quote) = quote.filter(|_| !is_skip) {
                if has_paired_quotes(text, lexeme.end as usize, text.as_bytes()[quote.end as usize - 1]) {
                    return Some(quote);
                }
            } else if last.is_ascii_punctuation() && own[0].is_ascii_punctuation() {
                // Its opener stands in it once more, and from there the same token has the same end.
                let length = 1 + usize::from(own[1].is_ascii_punctuation());
                let inner = (first_end..own.len()).rfind(|&at| own[at..].starts_with(&own[..length]));
                let Some(start) = inner.map(|inner| lexeme.start as usize + inner) else { continue };
                let again = lexer.tables.token_at(text, start, lexer.strays(), &mut lexer.memo);
                if again == Match::Whole(lexeme.token, lexeme.end as usize) {
                    return Some(opener(0, length));
                }
            }
        }
        None
    }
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
    let takes = |words: &str, wanted: &[u32]| {
        let end = words.chars().try_fold(state, |state, character| step(tables, state, character, wanted));
        end.is_some_and(|end| !can_end(tables, end, allowed))
    };
    takes(" x y ", &[]) || takes("\n x y ", allowed)
}

/// Whether the line around the byte `at` has quotes, and those pair up among themselves.
#[inline(never)]
fn has_paired_quotes(text: &str, at: usize, quote: u8) -> bool {
    let start = text.as_bytes()[..at].iter().rposition(|&byte| is_line_end(byte)).map_or(0, |end| end + 1);
    let (mut count, mut is_escaped) = (0_u32, false);
    let rest = &text.as_bytes()[start..];
    for &byte in &rest[..first_line_end(rest).unwrap_or(rest.len())] {
        count += u32::from(byte == quote && !is_escaped);
        is_escaped = byte == b'\\' && !is_escaped;
    }
    count > 0 && count % 2 == 0
}
