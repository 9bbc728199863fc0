//! Describes the error at the point where a reader is stuck.

use super::miscut::{Piece, step};
use super::summary::summary;
use super::{MissingCloser, Reader};
use crate::base::bits;
use crate::base::characters::end_of_character;
use crate::base::ids::{END, NO_MATCH, NONE};
use crate::base::pair_map::PairMap;
use crate::error::{Error, ErrorKind, Lines, quoted, token_in_words};
use crate::lexer::{Lexeme, Lexer, Match, Objection};
use crate::tables::{START, Tables};
use crate::tree::Entry;
use alloc::{format, string::String, vec::Vec};

/// All errors of a text together may look this many bytes ahead, and [`LOOK_PER_BYTE`] more for each byte before the last.
const BASE_LOOK: usize = 1 << 20;
const LOOK_PER_BYTE: usize = 4;

/// Makes errors, and remembers what the errors of one text would otherwise each work out again.
#[derive(Default)]
pub(crate) struct Describer {
    pub lines: Lines,
    /// The moves before this one belong to earlier errors.
    pub floor: usize,
    /// The closer that the last error has found to be missing, for recovery to insert.
    pub missing: Option<MissingCloser>,
    /// Text that recovery should drop, since it is a comment or string without its end. Its token is the one to put in
    /// its place, or `NO_MATCH`.
    pub spoiled: Option<Piece>,
    /// How many bytes ahead the errors have looked, and may look.
    looked: usize,
    most_looked: usize,
    /// By a kernel and the set of expected tokens, an index into `summaries`.
    summary_of: PairMap,
    summaries: Vec<String>,
}

/// The search for the cause of one error.
pub(crate) struct Inquiry<'i, 'g, 'a> {
    pub describer: &'i mut Describer,
    pub reader: &'i mut Reader<'g>,
    pub lexer: &'i mut Lexer<'a>,
    /// What the reader has skimmed. It may have to read some of that again.
    pub settled: &'i [Entry],
}

impl Describer {
    /// The error where the reader is stuck.
    pub fn error(&mut self, reader: &mut Reader<'_>, lexer: &mut Lexer<'_>, settled: &[Entry]) -> Error {
        let found = reader.read_expected(lexer, reader.cursor).0;
        Inquiry { describer: self, reader, lexer, settled }.error_at(found)
    }

    /// Counts bytes that are looked at ahead of the error, and tells whether that may go on.
    pub(super) fn may_look(&mut self, bytes: u32) -> bool {
        let may = self.looked < self.most_looked;
        self.looked += if may { bytes.max(1) as usize } else { 0 };
        may
    }

    /// The error where `lexer` has found none of `all` the tokens.
    pub fn unmatched(tables: &Tables, lexer: &mut Lexer<'_>, all: &[u32]) -> Error {
        let (kind, found) = culprit(lexer, lexer.current, all, lexer.is_at_bad_indentation());
        Error::new(kind, lexer.text, found.span(), message(tables, lexer, kind, found, "a token"))
    }
}

impl Inquiry<'_, '_, '_> {
    /// The error where the reader has refused the token `found`.
    pub fn error_at(&mut self, mut found: Lexeme) -> Error {
        let (names, text, cursor) = (&self.reader.tables.names, self.lexer.text, self.reader.cursor);
        let mut expected = self.reader.expected(cursor.kernel).to_vec();
        bits::remove(&mut expected, NO_MATCH.0);
        let end = self.lexer.end_before(cursor.at);
        let objection = match self.lexer.context {
            Some((_, code)) => (code.explain)(self.lexer, end, &mut found, &mut expected),
            None => Objection::Token,
        };
        let is_misindented = objection == Objection::Indentation;
        self.describer.most_looked = (end as usize).saturating_mul(LOOK_PER_BYTE).saturating_add(BASE_LOOK);
        (self.describer.missing, self.describer.spoiled) = (None, None);
        let unread = Lexeme { token: NO_MATCH, end: found.start, ..found };
        if found.token == END {
            (found.start, found.end) = (end, end);
        }

        let wanted = self.summary(&expected);
        let (kind, found) = culprit(self.lexer, found, &expected, is_misindented);
        if self.lexer.memo.has_refused(found.start as usize) {
            let limit = self.lexer.tables.standalone.as_ref().map_or(0, |it| it.most_paths);
            let message =
                format!("this token passes the limit of {limit} paths through the lexer rules at once");
            return self.describer.lines.error(ErrorKind::Limit, text, found.span(), message);
        }
        let mut message =
            message(self.reader.tables, self.lexer, kind, found, &self.describer.summaries[wanted]);
        let mut note = None;
        if let (Objection::Surroundings(words), ErrorKind::Unexpected) = (objection, kind) {
            message = token_in_words(names, found.token, &text[found.span()]) + " " + words;
        } else if found.token == NO_MATCH && !is_misindented {
            note = broken_token(self.reader.tables, &text[found.start as usize..], &expected);
        }
        let mut opener = None;
        if kind == ErrorKind::Unexpected {
            // A token that has been told why it fails needs no second reason.
            let is_explained = note.is_some() || objection != Objection::Token;
            let last = if is_explained || found.token == END { unread } else { found };
            let pieces = self.last_pieces(last);
            if let Some(words) = pieces.iter().rev().find_map(|&piece| self.other_cut(piece, last)) {
                note = Some(words);
            } else if let Some(start) = self.runaway(&pieces) {
                opener = Some((start, "this runs over several lines, so it may lack its end".into()));
            } else if let Some(error) = pieces.iter().find_map(|&piece| self.left_open(piece)) {
                return error;
            }
            opener = opener.or_else(|| {
                let open = self.blame(found)?;
                Some((open.lexeme, format!("still open: this needs its {}", names.tokens.at(open.closer))))
            });
        }
        message += &note.unwrap_or_default();
        let mut error = self.describer.lines.error(kind, text, found.span(), message);
        error.set_expected(names, &expected);
        if let Some((opener, label)) = opener {
            let (line, _) = self.describer.lines.locate(text, opener.start as usize);
            error.set_opener(opener.span(), line, label);
        }
        error
    }

    /// The index of the words for the `expected` tokens.
    fn summary(&mut self, expected: &[u32]) -> usize {
        let Describer { summary_of, summaries, .. } = self.describer;
        let Reader { tables, recogniser, cursor, .. } = self.reader;
        let key = (cursor.kernel.0, recogniser.lists.intern(expected).0);
        let index = summary_of.get_or_insert(key, summaries.len() as u32) as usize;
        if index == summaries.len() {
            let (rules, items) = (recogniser.rules, recogniser.items(cursor.kernel));
            summaries.push(summary(&tables.names, rules, items, expected));
        }
        index
    }

    /// The first move that the current error may be put down to, if it is to be no earlier than `index`.
    pub(super) fn earliest(&self, index: usize) -> usize {
        index.max(self.describer.floor).max(self.reader.skimmed)
    }
}

/// Explains that an expected token starts `rest` and then goes wrong, as a string with a bad escape does.
#[inline(never)]
fn broken_token(tables: &Tables, rest: &str, expected: &[u32]) -> Option<String> {
    const MOST_CHARACTERS: usize = 1_000;
    let (lexer, mut state, mut length, mut alive) = (&tables.lexer, START, 0, None);
    for (count, character) in rest.chars().enumerate() {
        let Some(next) = step(lexer, state, character, expected) else { break };
        (state, length) = (next, length + character.len_utf8());
        alive = Some(lexer.alive.at(state)).filter(|&set| set != NONE).or(alive);
        if count == MOST_CHARACTERS {
            return None;
        }
    }
    let alive = lexer.set(alive?);
    let token = bits::members(expected).find(|&token| bits::contains(alive, token))?;
    let spelling = Some(tables.names.tokens.at(token)).filter(|name| !name.starts_with('"'))?;
    let name = tables.names.token_displays.get(token).unwrap_or(spelling);
    let fault = match rest[length..].chars().next() {
        Some(next) => &format!("{next:?} cannot follow {}", quoted(&rest[..length])),
        None => "the text ends inside it",
    };
    Some(format!(": {name} starts here, but {fault}"))
}

fn message(tables: &Tables, lexer: &Lexer<'_>, kind: ErrorKind, found: Lexeme, wanted: &str) -> String {
    let text = &lexer.text[found.span()];
    if kind == ErrorKind::Indentation {
        return "this line is indented as no open block is".into();
    } else if let Some(closers) = lexer.memo.closers.filter(|_| kind == ErrorKind::Unclosed) {
        let closer = (closers.text)(&tables.lexer, found.token, text);
        return format!("{} is never closed by {}", quoted(text), quoted(&closer));
    }
    // An error at a layout token points at other text.
    let is_layout = lexer.context.is_some_and(|(context, _)| context.is_layout_token(found.token));
    let words = token_in_words(&tables.names, found.token, if is_layout { "" } else { text });
    format!("expected {wanted}, found {}", if found.token == END { "the end of the text" } else { &words })
}

/// The kind of the error, and the text to blame. Where none of `expected` matches, that is another token, the opener of one
/// that is never closed, or else one character. `is_indent` tells that the fault is in the indentation.
fn culprit(lexer: &mut Lexer<'_>, found: Lexeme, expected: &[u32], is_indent: bool) -> (ErrorKind, Lexeme) {
    let (tables, text, start) = (lexer.tables, lexer.text, found.start as usize);
    let until = |token, end: usize| Lexeme { token, start: found.start, end: end as u32 };
    let mut allowed = expected.to_vec();
    bits::unite(&mut allowed, tables.set(tables.skips));
    if is_indent || found.token != NO_MATCH {
        return (if is_indent { ErrorKind::Indentation } else { ErrorKind::Unexpected }, found);
    } else if let Match::Unclosed(token, end) = tables.token_at(text, start, &allowed, &mut lexer.memo) {
        return (ErrorKind::Unclosed, until(token, end));
    }
    let found = match tables.token_at(text, start, lexer.strays(), &mut lexer.memo) {
        Match::Whole(token, end) | Match::Unclosed(token, end) => until(token, end),
        Match::Nothing => until(NO_MATCH, end_of_character(text, start)),
    };
    (ErrorKind::Unexpected, found)
}
