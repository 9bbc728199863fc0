//! Why a text was rejected, and where.

mod edit;
mod lines;
#[doc(hidden)]
mod notice;
mod rendered;
mod width;

use crate::base::bits;
use crate::base::ids::{NO_MATCH, TokenKind};
use crate::tables::NameTables;
use alloc::{borrow::Cow, boxed::Box, format, string::String, vec::Vec};
use core::{fmt, ops::Range};

pub use edit::Edit;
pub(crate) use lines::first_line_end;
pub use lines::{Lines, line_and_column};
pub use notice::{Colour, Mark, Notice, printable};
pub use rendered::Rendered;

const AFTER_HEADLINE: &str = ". ";

/// What is wrong with a text. `Display` gives `LINE:COLUMN: message`.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    ambiguity: Option<Box<Ambiguity>>,
    span: Range<usize>,
    line: usize,
    column: usize,
    expected: Spellings,
    /// The span of the bracket that is still open, its line, and the note to show there.
    opener: Option<(Range<usize>, usize, String)>,
    edits: Vec<Edit>,
}

/// The parts of the message for an ambiguity. The generator words its warning from them.
#[derive(Clone, PartialEq, Eq)]
pub struct Ambiguity {
    /// The name of the ambiguous node's rule.
    pub rule: String,
    /// Two of its readings, as in "reads as … and as …".
    pub readings: String,
    /// The `%prefer` that would settle it.
    pub directive: String,
}

impl Ambiguity {
    fn headline(&self) -> String {
        format!("this `{}` is ambiguous", self.rule)
    }
}

/// The names of some tokens, in two allocations: a text can have a million errors.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Spellings {
    joined: String,
    ends: Vec<u32>,
}

/// The kind of an [`Error`]. `Display` gives its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No sentence allows this token here, or no token matches, or the text ends too soon.
    Unexpected,
    /// A comment or string is never closed.
    Unclosed,
    /// The text has more than one reading.
    Ambiguous,
    /// The text makes a mistake that a `%report` describes.
    Reported,
    /// The bytes are not text.
    Encoding,
    /// A token from your own lexer or scanner is not of this grammar, or its span does not fit the text. Or the scanner
    /// itself does not fit the grammar.
    InvalidToken,
    /// The text passes a limit, which the message names.
    Limit,
    /// Under `%layout`, a line is indented as no open block is.
    Indentation,
    /// The range of an edit to a [`Document`](crate::Document) does not fit its text.
    InvalidEdit,
}

impl Error {
    /// For `earley-classic`.
    #[doc(hidden)]
    pub fn __new(kind: ErrorKind, text: &str, span: Range<usize>, message: String) -> Self {
        Self::new(kind, text, span, message)
    }

    pub(crate) fn new(kind: ErrorKind, text: &str, span: Range<usize>, message: String) -> Self {
        Lines::default().error(kind, text, span, message)
    }

    /// The error for passing a limit `at` this byte.
    #[cold]
    pub(crate) fn limit(text: &str, at: usize, message: fmt::Arguments<'_>) -> Self {
        Self::new(ErrorKind::Limit, text, at..at, alloc::fmt::format(message))
    }

    /// `other_means` is what else would settle it. It is empty, or ends in "or".
    pub(crate) fn ambiguous(text: &str, span: Range<usize>, parts: Ambiguity, other_means: &str) -> Self {
        let (headline, Ambiguity { readings, directive, .. }) = (parts.headline(), &parts);
        let message = format!(
            "{headline}{AFTER_HEADLINE}It {readings}\n\
             Settle it in the grammar with {other_means}`{directive}`, or ask for the forest"
        );
        let mut error = Self::new(ErrorKind::Ambiguous, text, span, message);
        error.0.ambiguity = Some(Box::new(parts));
        error
    }

    /// For the generator's check of ambiguity.
    #[doc(hidden)]
    pub fn __ambiguity(&self) -> Option<&Ambiguity> {
        self.0.ambiguity.as_deref()
    }

    pub(crate) fn set_expected(&mut self, names: &NameTables, tokens: &[u32]) {
        for token in bits::members(tokens) {
            self.0.expected.push(names.tokens.at(token));
        }
    }

    pub(crate) fn set_opener(&mut self, span: Range<usize>, line: usize, label: String) {
        self.0.opener = Some((span, line, label));
    }

    pub(crate) fn edits_mut(&mut self) -> &mut Vec<Edit> {
        &mut self.0.edits
    }

    /// The kind of mistake.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without the location.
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
        self.0.expected.iter()
    }

    /// The bracket, quote or word such as `if` that lacks its closer, if there is one.
    pub fn opener(&self) -> Option<Range<usize>> {
        self.0.opener.as_ref().map(|opener| opener.0.clone())
    }

    /// What recovery assumed in order to go on. Without recovery there are none.
    pub fn edits(&self) -> &[Edit] {
        &self.0.edits
    }

    /// The error with an excerpt of `text`, as the `earley` command shows it. `name` is what it calls the text.
    ///
    /// ```
    /// let grammar = earley_gen::Grammar::new(r#"list = "[" list ** "," "]";"#)?;
    /// let error = grammar.parser().parse("[]]").unwrap_err();
    /// assert!(error.render("a.txt", "[]]").to_string().contains("--> a.txt:1:3"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn render<'a>(&'a self, name: &'a str, text: &'a str) -> Rendered<'a> {
        Rendered::new(self, name, text)
    }
}

impl Lines {
    /// As [`Error::new`], for one of many errors in `text`.
    pub(crate) fn error(
        &mut self,
        kind: ErrorKind,
        text: &str,
        span: Range<usize>,
        message: String,
    ) -> Error {
        let (line, column) = self.locate(text, span.start);
        let (ambiguity, expected, opener, edits) = Default::default();
        Error(Box::new(Details { kind, message, ambiguity, span, line, column, expected, opener, edits }))
    }
}

impl Spellings {
    pub fn push(&mut self, name: &str) {
        self.joined += name;
        self.ends.push(self.joined.len() as u32);
    }

    fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        let start = |index: usize| index.checked_sub(1).map_or(0, |before| self.ends[before] as usize);
        (0..self.ends.len()).map(move |index| &self.joined[start(index)..self.ends[index] as usize])
    }
}

/// A token and its `text`, for a message. Without a text, this is what the grammar calls it.
pub(crate) fn token_in_words(names: &NameTables, token: TokenKind, text: &str) -> String {
    let name = names.tokens.at(token);
    let display = names.token_displays.get(token.0);
    if text.is_empty() || text == name {
        display.filter(|_| !name.starts_with('"')).unwrap_or(name).into()
    } else if token == NO_MATCH || display.is_some() || name.starts_with(['"', '/']) {
        quoted(text)
    } else {
        format!("{name} {}", quoted(text))
    }
}

/// `text` as a message shows it: shortened, escaped and in quotes.
pub(crate) fn quoted(text: &str) -> String {
    format!("{:?}", &*shortened(text))
}

/// `text`, without its middle if it is long.
#[doc(hidden)]
pub fn shortened(text: &str) -> Cow<'_, str> {
    const KEPT: usize = 24;
    match (text.char_indices().nth(KEPT), text.char_indices().nth_back(KEPT - 1)) {
        (Some((head, _)), Some((tail, _))) if head < tail => {
            format!("{}…{}", &text[..head], &text[tail..]).into()
        }
        _ => text.into(),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.0.line, self.0.column, self.0.message)
    }
}

/// It is what a user reads when `main` returns the error.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self} ({}, bytes {:?})", self.0.kind, self.0.span)
    }
}

impl fmt::Debug for Spellings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}

impl core::error::Error for Error {}

impl fmt::Display for ErrorKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Unexpected => "unexpected",
            Self::Unclosed => "unclosed",
            Self::Ambiguous => "ambiguous",
            Self::Reported => "reported",
            Self::Encoding => "encoding",
            Self::InvalidToken => "invalid-token",
            Self::Limit => "limit",
            Self::Indentation => "indentation",
            Self::InvalidEdit => "invalid-edit",
        })
    }
}

/// Errors that start at the same byte keep their order.
pub(crate) fn sort_by_start(errors: &mut [Error]) {
    errors.sort_by_key(|error| error.0.span.start);
}
