//! Describes the error at the point where a reader is stuck.

use super::Reader;
use super::summary::summary;
use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, NONE, TokenKind};
use crate::base::pair_map::PairMap;
use crate::error::{Error, ErrorKind, Lines, shortened, token_in_words};
use crate::lexer::{Lexeme, Lexer, Match, Objection};
use crate::tables::{Tables, token_shapes};
use alloc::{format, string::String, vec::Vec};

/// Makes errors, and remembers what the errors of one text would otherwise each work out again.
#[derive(Default)]
pub(crate) struct Describer {
    pub lines: Lines,
    closers: PairMap,
    summary_of: PairMap,
    summaries: Vec<String>,
}

impl Describer {
    pub fn error(&mut self, reader: &mut Reader<'_>, lexer: &mut Lexer<'_>) -> Error {
        let found = reader.read_expected(lexer, reader.cursor).0;
        self.error_at(reader, lexer, found)
    }

    /// The error where the reader has refused the token `found`.
    pub fn error_at(&mut self, reader: &mut Reader<'_>, lexer: &mut Lexer<'_>, mut found: Lexeme) -> Error {
        let (names, text, cursor) = (&reader.tables.names, lexer.text, reader.cursor);
        let next = reader.recogniser.expected(cursor.kernel);
        let mut expected = reader.recogniser.lists.get(next.list).to_vec();
        bits::remove(&mut expected, NO_MATCH.0);
        let end = lexer.end_before(cursor.at);
        let objection = match lexer.context {
            Some((_, code)) => (code.explain)(lexer, end, &mut found, &mut expected),
            None => Objection::Token,
        };
        let is_misindented = objection == Objection::Indentation;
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
        if let (Objection::Surroundings(words), ErrorKind::Unexpected) = (objection, kind) {
            message = token_in_words(names, found.token, &text[found.span()]) + " " + words;
        } else if found.token == NO_MATCH && !is_misindented {
            message +=
                &broken_token(reader.tables, &text[found.start as usize..], &expected).unwrap_or_default();
        }
        let mut error = Error::located(kind, text, found.span(), message, &mut self.lines);
        error.set_expected(names, &expected);

        let closes = found.token == END || names.token_shapes.at(found.token) == token_shapes::CLOSER;
        if let Some((opener, closer)) = reader.opener(next.level, &mut self.closers)
            && kind == ErrorKind::Unexpected
            && found.token != closer
            && (closes
                || bits::contains(&expected, closer.0)
                    && !comes_soon(reader.tables, lexer, cursor.at, closer))
        {
            let label = format!("still open: this needs its {}", names.tokens.at(closer));
            error.set_opener(opener.span(), self.lines.locate(text, opener.start as usize).0, label);
        }
        error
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
fn broken_token(tables: &Tables, rest: &str, expected: &[u32]) -> Option<String> {
    const MOST_CHARACTERS: usize = 1_000;
    let (lexer, mut state, mut length, mut alive) = (&tables.lexer, 1, 0, None);
    for (count, character) in rest.chars().enumerate() {
        let Some(next) = lexer.step(state, character, expected) else { break };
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

/// Whether the first unmatched closing bracket after `at` is `closer`, and is near.
fn comes_soon(tables: &Tables, lexer: &mut Lexer<'_>, mut at: u32, closer: TokenKind) -> bool {
    const MOST_TOKENS: usize = 32;
    let mut depth = 0;
    for _ in 0..MOST_TOKENS {
        let (mut next, after) = lexer.glance_at(at);
        next.token = tables.rules.base(next.token);
        match tables.names.token_shapes.at(next.token) {
            _ if next.token == END || next.token == NO_MATCH => break,
            token_shapes::OPENER => depth += 1,
            token_shapes::CLOSER if depth == 0 => return next.token == closer,
            token_shapes::CLOSER => depth -= 1,
            _ => {}
        }
        at = after;
    }
    false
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
        Match::Nothing => until(NO_MATCH, start + text[start..].chars().next().map_or(0, char::len_utf8)),
    };
    (ErrorKind::Unexpected, found)
}
