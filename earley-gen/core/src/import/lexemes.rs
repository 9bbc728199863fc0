//! What the readers share in going through a file's own tokens.

use crate::diagnostic::Fault;
use crate::limits;
use crate::source::{self, Span, is_blank};

pub(super) const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub(super) type Read<T> = Result<T, Box<Fault>>;

/// What starts a text: a token, nothing that counts, or why it is no token. With it goes its length.
pub(super) type Found<K> = (Result<Option<K>, String>, usize);

pub(super) struct Lexemes<'t, K> {
    text: &'t str,
    list: Vec<(Result<K, String>, Span)>,
    pub at: usize,
    nesting: usize,
}

impl<'t, K: Clone + PartialEq> Lexemes<'t, K> {
    /// `next` gets the text before and from each place that is not white space.
    pub fn new(text: &'t str, mut next: impl FnMut(&'t str, &'t str) -> Found<K>) -> Self {
        let (mut list, mut rest) = (Vec::new(), text.trim_start_matches(is_blank));
        while !rest.is_empty() {
            let start = text.len() - rest.len();
            let (kind, length) = next(&text[..start], rest);
            list.extend(kind.transpose().map(|kind| (kind, Span::from(start..start + length))));
            rest = rest[length..].trim_start_matches(is_blank);
        }
        Self { text, list, at: 0, nesting: 0 }
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn is_done(&self) -> bool {
        self.at >= self.list.len()
    }

    pub fn peek(&self) -> Option<&K> {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> Option<&K> {
        self.list.get(self.at + distance)?.0.as_ref().ok()
    }

    pub fn eat(&mut self, kind: &K) -> bool {
        let found = self.peek() == Some(kind);
        self.at += usize::from(found);
        found
    }

    /// Of the next token, or empty after the last.
    pub fn span(&self) -> Span {
        let end = self.last_span().end;
        self.list.get(self.at).map_or(Span::from(end..end), |&(_, span)| span)
    }

    pub fn last_span(&self) -> Span {
        self.list[..self.at.min(self.list.len())].last().map_or_else(Span::default, |&(_, span)| span)
    }

    /// From `start` to the last token read. If none was read since, empty after the token before.
    pub fn since(&self, start: Span) -> Span {
        let end = self.last_span().end;
        Span::from(start.start.min(end)..end)
    }

    /// Goes into the group whose opener was just read.
    pub fn open(&mut self) -> Read<Span> {
        self.nesting += 1;
        if self.nesting > limits::NESTING {
            return Err(Box::new(Fault::limit(self.last_span(), "this nesting", limits::NESTING)));
        }
        Ok(self.last_span())
    }

    pub fn close(&mut self, opener: Span, closer: &K, spelling: &str) -> Read<()> {
        self.nesting -= 1;
        if self.eat(closer) {
            return Ok(());
        }
        Err(Box::new(self.unexpected(&format!("`{spelling}`")).related(opener, "the group starts here")))
    }

    /// After an error in what began at `start`, goes on to the next place that `is_fresh`.
    pub fn recover(&mut self, start: usize, is_fresh: impl Fn(&Self) -> bool) {
        (self.at, self.nesting) = (self.at.max(start + 1), 0);
        while !self.is_done() && !is_fresh(self) {
            self.at += 1;
        }
    }

    pub fn unexpected(&self, expected: &str) -> Box<Fault> {
        let message = match self.list.get(self.at) {
            None => format!("expected {expected}, found the end of the file"),
            Some((Err(message), _)) => message.clone(),
            Some((_, span)) => {
                let found = &self.text[span.range()];
                format!("expected {expected}, found `{}`", &found[..line_length(found)])
            }
        };
        syntax_error(self.span(), message)
    }
}

pub(super) fn syntax_error(span: Span, message: impl Into<String>) -> Box<Fault> {
    Box::new(Fault::error("syntax", span, message))
}

pub(super) fn line_length(text: &str) -> usize {
    text.find(LINE_ENDS).unwrap_or(text.len())
}

pub(super) fn length_while(text: &str, is_wanted: impl Fn(char) -> bool) -> usize {
    text.find(|character| !is_wanted(character)).unwrap_or(text.len())
}

/// Whether only blanks stand on the last line of `before`.
pub(super) fn starts_line(before: &str) -> bool {
    let before = before.trim_end_matches(|blank: char| is_blank(blank) && !LINE_ENDS.contains(&blank));
    before.is_empty() || before.ends_with(LINE_ENDS)
}

/// What stands between the first character, which is ASCII, and a `closer` on the same line.
pub(super) fn enclosed(text: &str, closer: char) -> Option<&str> {
    let end = 1 + text[1..].find([closer, '\n', '\r'])?;
    text[end..].starts_with(closer).then(|| &text[1..end])
}

pub(super) fn unclosed<K>(what: &str, text: &str) -> Found<K> {
    (Err(format!("this {what} is never closed")), line_length(text))
}

pub(super) fn stray<K>(character: char) -> Found<K> {
    (Err(source::stray(character)), character.len_utf8())
}
