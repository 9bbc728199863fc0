//! Why a text was rejected, and where.

use crate::ids::{END, NO_MATCH, TokenKind};
use crate::lexer::{Lexer, Match, Memo, text_start};
use crate::{bits, tables::Tables};
use alloc::{borrow::Cow, boxed::Box, format, string::String, vec::Vec};
use core::{fmt, ops::Range};

/// What is wrong with a text. `Display` gives `LINE:COLUMN: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    span: Range<usize>,
    line: usize,
    column: usize,
    expected: Vec<String>,
}

/// The kind of an [`Error`]. `Display` gives its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No sentence allows this token here, or no token matches, or the text ends too soon.
    Unexpected,
    /// An `until` or `nested` token is never closed.
    Unclosed,
    /// The text has more than one reading.
    Ambiguous,
    /// The bytes are not text, or the spans of given tokens do not fit the text.
    Encoding,
    /// The text passes a limit, which the message names.
    Limit,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, text: &str, span: Range<usize>, message: String) -> Self {
        let (line, column) = line_and_column(text, span.start);
        Self(Box::new(Details { kind, message, span, line, column, expected: Vec::new() }))
    }

    /// The error at the lexer's token, which is not among `expected`.
    pub(crate) fn unexpected(tables: &Tables, lexer: &Lexer<'_>, last_end: u32, expected: &[u32]) -> Self {
        let text = lexer.text;
        let (start, end) = (lexer.current.start as usize, lexer.current.end as usize);
        let names: Vec<&str> = bits::members(expected).map(|token| tables.names.tokens.at(token)).collect();
        let wanted = list_of_tokens(&names);
        let token = lexer.current.token;
        let retried =
            (token == NO_MATCH).then(|| tables.lexer.token_at(text, start, expected, &mut Memo::default()));
        let (kind, span, message) = match retried {
            None if token == END => {
                let message = format!("expected {wanted}, found the end of the text");
                (ErrorKind::Unexpected, last_end as usize..last_end as usize, message)
            }
            Some(Match::Unclosed(token, end)) => {
                let (opener, closer) = (&text[start..end], tables.lexer.closer(token, &text[start..end]));
                let message = format!("{:?} is never closed by {:?}", shortened(opener), shortened(&closer));
                (ErrorKind::Unclosed, start..end, message)
            }
            _ => {
                let (token, end) = if token == NO_MATCH { stray(tables, text, start) } else { (token, end) };
                let found = describe(tables, token, &text[start..end]);
                (ErrorKind::Unexpected, start..end, format!("expected {wanted}, found {found}"))
            }
        };
        let mut error = Self::new(kind, text, span, message);
        error.0.expected = names.into_iter().map(String::from).collect();
        error
    }

    /// The kind of mistake.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The bytes at fault. At the end of the text the span is empty, and follows the last token.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The line of the span's start, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column of the span's start, from 1, in characters.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// Exactly the tokens that some sentence allows here, spelled as in the grammar. `$` is the end.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.expected.iter().map(String::as_str)
    }
}

/// The token that stands where none is acceptable, or else one character.
fn stray(tables: &Tables, text: &str, start: usize) -> (TokenKind, usize) {
    match tables.lexer.any_token_at(text, start, &mut Memo::default()) {
        Match::Whole(token, end) | Match::Unclosed(token, end) => (token, end),
        Match::Nothing => (NO_MATCH, start + text[start..].chars().next().map_or(0, char::len_utf8)),
    }
}

fn describe(tables: &Tables, token: TokenKind, text: &str) -> String {
    let name = tables.names.tokens.at(token);
    if token == NO_MATCH || name.starts_with(['"', '/']) {
        format!("{:?}", shortened(text))
    } else if text.is_empty() || text == name {
        name.into()
    } else {
        format!("{name} {:?}", shortened(text))
    }
}

fn list_of_tokens(names: &[&str]) -> String {
    const SHOWN: usize = 12;
    let mut names = names.to_vec();
    if names.first() == Some(&"$") {
        names[0] = "the end of the text";
        names.rotate_left(1);
    }
    match names.as_slice() {
        [] => "nothing".into(),
        [only] => (*only).into(),
        all if all.len() > SHOWN + 1 => {
            format!("{} or {} others", all[..SHOWN].join(", "), all.len() - SHOWN)
        }
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}

/// `text`, without its middle if it is long.
pub(crate) fn shortened(text: &str) -> Cow<'_, str> {
    const KEPT: usize = 24;
    match (text.char_indices().nth(KEPT), text.char_indices().nth_back(KEPT - 1)) {
        (Some((head, _)), Some((tail, _))) if head < tail => {
            format!("{}…{}", &text[..head], &text[tail..]).into()
        }
        _ => text.into(),
    }
}

/// Both count from 1. `\n`, `\r\n` and `\r` each end a line, and a byte-order mark is no column.
pub fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let bytes = text.as_bytes();
    let (mut line, mut line_start) = (1, (text_start(text) as usize).min(offset));
    for (at, &byte) in bytes[..offset].iter().enumerate() {
        if byte == b'\n' || byte == b'\r' && bytes.get(at + 1) != Some(&b'\n') {
            (line, line_start) = (line + 1, at + 1);
        }
    }
    (line, text[line_start..offset].chars().count() + 1)
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.0.line, self.0.column, self.0.message)
    }
}

impl core::error::Error for Error {}

impl fmt::Display for ErrorKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Unexpected => "unexpected",
            Self::Unclosed => "unclosed",
            Self::Ambiguous => "ambiguous",
            Self::Encoding => "encoding",
            Self::Limit => "limit",
        })
    }
}
