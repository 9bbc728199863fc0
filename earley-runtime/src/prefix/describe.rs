//! Describes the error at the point where a reader is stuck.

use super::miscut::{Miscut, Spoiled, step};
use super::summary::summary;
use super::{MissingCloser, Reader};
use crate::base::bits;
use crate::base::characters::end_of_character;
use crate::base::ids::{END, NO_MATCH, NONE};
use crate::base::pair_map::PairMap;
use crate::error::{Error, ErrorKind, Lines, shortened, token_in_words};
use crate::lexer::{Lexeme, Lexer, Match, Objection};
use crate::tables::{START, Tables};
use crate::tree::Entry;
use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

/// All errors of a text together may look this many bytes ahead, and [`LOOK_PER_BYTE`] more for each byte before the last.
const BASE_LOOK: usize = 1 << 20;
const LOOK_PER_BYTE: usize = 4;

/// Makes errors, and remembers what the errors of one text would otherwise each work out again.
#[derive(Default)]
pub(crate) struct Describer {
    pub lines: Lines,
    /// The moves before this one belong to earlier errors.
    pub floor: usize,
    /// What the last error has shown, for recovery to mend.
    pub missing: Option<MissingCloser>,
    pub spoiled: Option<Spoiled>,
    /// How many bytes ahead the errors have looked, and may look.
    looked: usize,
    most_looked: usize,
    pub(super) closers: PairMap,
    summary_of: PairMap,
    summaries: Vec<String>,
}

impl Describer {
    /// `settled` is what the reader has skimmed. It may have skimmed less afterwards.
    pub fn error(&mut self, reader: &mut Reader<'_>, lexer: &mut Lexer<'_>, settled: &[Entry]) -> Error {
        let found = reader.read_expected(lexer, reader.cursor).0;
        self.error_at(reader, lexer, settled, found)
    }

    /// The error where the reader has refused the token `found`.
    pub fn error_at(
        &mut self,
        reader: &mut Reader<'_>,
        lexer: &mut Lexer<'_>,
        settled: &[Entry],
        mut found: Lexeme,
    ) -> Error {
        let (names, text, cursor) = (&reader.tables.names, lexer.text, reader.cursor);
        let mut expected = reader.expected(cursor.kernel).to_vec();
        bits::remove(&mut expected, NO_MATCH.0);
        let end = lexer.end_before(cursor.at);
        let objection = match lexer.context {
            Some((_, code)) => (code.explain)(lexer, end, &mut found, &mut expected),
            None => Objection::Token,
        };
        let is_misindented = objection == Objection::Indentation;
        self.most_looked = (end as usize).saturating_mul(LOOK_PER_BYTE).saturating_add(BASE_LOOK);
        (self.missing, self.spoiled) = (None, None);
        let unread = Lexeme { token: NO_MATCH, end: found.start, ..found };
        if found.token == END {
            (found.start, found.end) = (end, end);
        }

        let listed = reader.recogniser.lists.intern(&expected);
        let wanted = self.summary_of.get_or_insert((cursor.kernel.0, listed.0), self.summaries.len() as u32);
        if wanted as usize == self.summaries.len() {
            let rules = reader.recogniser.rules;
            self.summaries.push(summary(names, rules, reader.recogniser.items(cursor.kernel), &expected));
        }
        let (kind, found) =
            if is_misindented { (ErrorKind::Indentation, found) } else { culprit(lexer, found, &expected) };
        if lexer.memo.has_refused(found.start as usize) {
            let limit = lexer.tables.standalone.as_ref().map_or(0, |it| it.most_paths);
            let message =
                format!("this token passes the limit of {limit} paths through the lexer rules at once");
            return Error::located(ErrorKind::Limit, text, found.span(), message, &mut self.lines);
        }
        let mut message = message(reader.tables, lexer, kind, found, &self.summaries[wanted as usize]);
        let mut note = None;
        if let (Objection::Surroundings(words), ErrorKind::Unexpected) = (objection, kind) {
            message = token_in_words(names, found.token, &text[found.span()]) + " " + words;
        } else if found.token == NO_MATCH && !is_misindented {
            note = broken_token(reader.tables, &text[found.start as usize..], &expected);
        }
        let mut opener = None;
        if kind == ErrorKind::Unexpected {
            // A token that has been told why it fails needs no second reason.
            let is_explained = note.is_some() || objection != Objection::Token;
            let last = if is_explained || found.token == END { unread } else { found };
            match self.miscut(reader, lexer, last) {
                Some(Miscut::LeftOpen { index, opener }) => {
                    return self.never_closed(reader, lexer, index, opener);
                }
                Some(Miscut::Runaway(start)) => {
                    opener = Some((start, "this runs over several lines, so it may lack its end".into()));
                }
                Some(Miscut::Taken(words)) => note = Some(words),
                None => {}
            }
            opener = opener.or_else(|| {
                let open = self.blame(reader, lexer, settled, found)?;
                Some((open.lexeme, format!("still open: this needs its {}", names.tokens.at(open.closer))))
            });
        }
        message += &note.unwrap_or_default();
        let mut error = Error::located(kind, text, found.span(), message, &mut self.lines);
        error.set_expected(names, &expected);
        if let Some((opener, label)) = opener {
            error.set_opener(opener.span(), self.lines.locate(text, opener.start as usize).0, label);
        }
        error
    }

    /// The error for a pattern that is left open at the move `index`. It is that of an `until` token.
    #[inline(never)]
    fn never_closed(
        &mut self,
        reader: &mut Reader<'_>,
        lexer: &Lexer<'_>,
        index: usize,
        opener: Range<usize>,
    ) -> Error {
        let message = format!("{:?} is never closed", &lexer.text[opener.clone()]);
        let mut error = Error::located(ErrorKind::Unclosed, lexer.text, opener, message, &mut self.lines);
        let mut expected = vec![0; lexer.tables.set_width as usize];
        for token in bits::members(reader.expected(reader.cursor_before(index).kernel)) {
            if token != NO_MATCH.0 && token < lexer.tables.first_skip {
                bits::insert(&mut expected, token);
            }
        }
        error.set_expected(&reader.tables.names, &expected);
        error
    }

    /// Counts bytes that are looked at ahead of the error, and tells whether that may go on.
    pub(super) fn may_look(&mut self, bytes: u32) -> bool {
        let may = self.looked < self.most_looked;
        self.looked += if may { bytes.max(1) as usize } else { 0 };
        may
    }

    /// The error where `lexer` has found none of `all` the tokens.
    pub fn unmatched(tables: &Tables, lexer: &mut Lexer<'_>, all: &[u32]) -> Error {
        let (kind, found) = match lexer.is_at_bad_indentation() {
            true => (ErrorKind::Indentation, lexer.current),
            false => culprit(lexer, lexer.current, all),
        };
        Error::new(kind, lexer.text, found.span(), message(tables, lexer, kind, found, "a token"))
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
    Some(match rest[length..].chars().next() {
        Some(next) => {
            format!(": {name} starts here, but {next:?} cannot follow {:?}", shortened(&rest[..length]))
        }
        None => format!(": {name} starts here, but the text ends inside it"),
    })
}

fn message(tables: &Tables, lexer: &Lexer<'_>, kind: ErrorKind, found: Lexeme, wanted: &str) -> String {
    let text = &lexer.text[found.span()];
    if kind == ErrorKind::Indentation {
        return "this line is indented as no open block is".into();
    } else if let Some(closers) = lexer.memo.closers.filter(|_| kind == ErrorKind::Unclosed) {
        let closer = (closers.text)(&tables.lexer, found.token, text);
        return format!("{:?} is never closed by {:?}", shortened(text), shortened(&closer));
    }
    // An error at a layout token points at other text.
    let is_layout = lexer.context.is_some_and(|(context, _)| context.is_layout_token(found.token));
    let words = token_in_words(&tables.names, found.token, if is_layout { "" } else { text });
    format!("expected {wanted}, found {}", if found.token == END { "the end of the text" } else { &words })
}

/// The text to blame where none of `expected` matches: another token, the opener of one that is never closed, or else
/// one character.
fn culprit(lexer: &mut Lexer<'_>, found: Lexeme, expected: &[u32]) -> (ErrorKind, Lexeme) {
    let (tables, text, start) = (lexer.tables, lexer.text, found.start as usize);
    let until = |token, end: usize| Lexeme { token, start: found.start, end: end as u32 };
    let mut allowed = expected.to_vec();
    bits::unite(&mut allowed, tables.set(tables.skips));
    if found.token != NO_MATCH {
        return (ErrorKind::Unexpected, found);
    } else if let Match::Unclosed(token, end) = tables.token_at(text, start, &allowed, &mut lexer.memo) {
        return (ErrorKind::Unclosed, until(token, end));
    }
    let found = match tables.token_at(text, start, lexer.strays(), &mut lexer.memo) {
        Match::Whole(token, end) | Match::Unclosed(token, end) => until(token, end),
        Match::Nothing => until(NO_MATCH, end_of_character(text, start)),
    };
    (ErrorKind::Unexpected, found)
}
