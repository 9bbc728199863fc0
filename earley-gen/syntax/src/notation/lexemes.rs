//! A cursor over the tokens of a grammar file, and helpers for lexers. The readers of all notations use it.
//!
//! These tokens are called lexemes, to tell them from the tokens that the grammar defines.

use crate::fault::{Fault, Faults};
use crate::limits;
use crate::source::{self, Span, is_blank};

pub(crate) const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub type Read<T> = Result<T, Box<Fault>>;

/// A lexer's result and the length that it covers: a lexeme, `None` for a comment, or an error message.
pub type Found<K> = (Result<Option<K>, String>, usize);

pub struct Lexemes<'t, K> {
    pub text: &'t str,
    list: Vec<(Result<K, String>, Span)>,
    /// The comments, and whatever else the lexer has made no lexeme of.
    pub passed: Vec<Span>,
    /// The index of the next lexeme.
    pub at: usize,
    nesting: usize,
    /// What errors call the text.
    pub whole: &'static str,
    /// Whether the next lexeme surely starts a definition. What is missing before it is then the fault of the last one.
    pub(super) is_cut_short: fn(&Self) -> bool,
}

impl<'t, K: Clone + PartialEq> Lexemes<'t, K> {
    /// Lexes `text` from the offset `from`. After each run of white space, `next` is called with the text before and
    /// the text that is left.
    pub fn new(text: &'t str, from: usize, next: &mut dyn FnMut(&'t str, &'t str) -> Found<K>) -> Self {
        let (mut list, mut passed) = (Vec::new(), Vec::new());
        let mut rest = text[from..].trim_start_matches(is_blank);
        while !rest.is_empty() {
            let start = text.len() - rest.len();
            let (kind, length) = next(&text[..start], rest);
            let span = Span::from(start..start + length);
            match kind.transpose() {
                Some(kind) => list.push((kind, span)),
                None => passed.push(span),
            }
            rest = rest[length..].trim_start_matches(is_blank);
        }
        Self { text, list, passed, at: 0, nesting: 0, whole: "file", is_cut_short: |_| false }
    }

    /// Reads definitions up to the end of the file. After an error it skips lexemes until `can_resume`.
    pub fn read_all(
        &mut self,
        faults: &mut Faults,
        can_resume: impl Fn(&Self) -> bool,
        mut definition: impl FnMut(&mut Self) -> Read<()>,
    ) {
        while !self.is_done() {
            let start = self.at;
            if let Err(fault) = definition(self) {
                faults.push(*fault);
                (self.at, self.nesting) = (self.at.max(start + 1), 0);
                while !self.is_done() && !can_resume(self) {
                    self.at += 1;
                }
            }
        }
    }

    /// Reads one item or more, with `mark` between them.
    pub fn list<T>(&mut self, mark: &K, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(mark) {
            items.push(item(self)?);
        }
        Ok(items)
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

    pub fn expect(&mut self, kind: &K, spelling: &str) -> Read<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.unexpected(&format!("`{spelling}`"))) }
    }

    /// Reads the next lexeme if `select` makes something of it. If not, the error says what was `expected`.
    pub fn take<T>(&mut self, expected: &str, select: impl FnOnce(&K) -> Option<T>) -> Read<(T, Span)> {
        let Some(value) = self.peek().and_then(select) else { return Err(self.unexpected(expected)) };
        self.at += 1;
        Ok((value, self.last_span()))
    }

    /// The span of the next lexeme. At the end of the file it is empty, and follows the last one.
    pub fn span(&self) -> Span {
        if self.is_done() { self.after_last() } else { self.list[self.at].1 }
    }

    /// The empty span after the last lexeme that was read.
    pub fn after_last(&self) -> Span {
        Span::empty(self.last_span().end)
    }

    pub fn last_span(&self) -> Span {
        let read = self.at.min(self.list.len());
        if read == 0 { Span::default() } else { self.list[read - 1].1 }
    }

    /// The span from `start` to the last lexeme that was read. It is empty if none was read since.
    pub fn since(&self, start: Span) -> Span {
        let end = self.last_span().end;
        Span::from(start.start.min(end)..end)
    }

    /// Reads a group: the next lexeme, which opens it, then what is `inside`, and then its `closer`.
    pub fn group<T>(
        &mut self,
        closer: &K,
        spelling: &str,
        inside: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Read<T> {
        let opener = self.span();
        let content = self.nested(inside)?;
        self.expect(closer, spelling).map_err(|fault| fault.related(opener, "the group starts here"))?;
        Ok(content)
    }

    /// Passes the next lexeme, and reads what it applies to, one level deeper.
    pub fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let opener = self.span();
        (self.at, self.nesting) = (self.at + 1, self.nesting + 1);
        check_nesting(self.nesting, opener)?;
        let content = inside(self)?;
        self.nesting -= 1;
        Ok(content)
    }

    pub fn unexpected(&self, expected: &str) -> Box<Fault> {
        if (self.is_cut_short)(self) {
            let message = format!("expected {expected} before the next definition");
            return syntax_error(self.after_last(), message);
        }
        let message = match self.list.get(self.at) {
            None => format!("expected {expected}, found the end of the {}", self.whole),
            Some((Err(message), _)) => message.clone(),
            Some((_, span)) => {
                let found = &self.text[span.range()];
                format!("expected {expected}, found `{}`", &found[..line_length(found)])
            }
        };
        syntax_error(self.span(), message)
    }
}

pub(crate) fn syntax_error(span: Span, message: impl Into<String>) -> Box<Fault> {
    Box::new(Fault::error("syntax", span, message))
}

pub(crate) fn check_nesting(depth: usize, span: Span) -> Read<()> {
    limits::check_at("this nesting", depth, limits::NESTING, span)
}

pub(crate) fn line_length(text: &str) -> usize {
    text.find(LINE_ENDS).unwrap_or(text.len())
}

pub(crate) fn length_while(text: &str, is_wanted: fn(char) -> bool) -> usize {
    text.find(|character| !is_wanted(character)).unwrap_or(text.len())
}

/// The first of the `marks` that `text` starts with.
pub(crate) fn first_mark(text: &str, marks: &[&'static str]) -> Option<&'static str> {
    marks.iter().find(|&&mark| text.starts_with(mark)).copied()
}

/// The length of `text` up to the end of the first `closer` after an opener of two bytes.
pub(crate) fn length_through(text: &str, closer: &str) -> Option<usize> {
    Some(2 + text[2..].find(closer)? + closer.len())
}

/// Whether only blanks stand on the last line of `before`.
pub(crate) fn starts_line(before: &str) -> bool {
    let before = before.trim_end_matches(|blank: char| is_blank(blank) && !LINE_ENDS.contains(&blank));
    before.is_empty() || before.ends_with(LINE_ENDS)
}

/// The text between the first character, which must be ASCII, and a `closer` on the same line.
pub(crate) fn enclosed(text: &str, closer: char) -> Option<&str> {
    let end = 1 + text[1..].find([closer, '\n', '\r'])?;
    text[end..].starts_with(closer).then(|| &text[1..end])
}

/// The lexeme that `kind` makes of the [`enclosed`] text, or the error that this `what` is never closed.
pub(crate) fn delimited<'t, K>(what: &str, text: &'t str, closer: char, kind: fn(&'t str) -> K) -> Found<K> {
    let Some(inside) = enclosed(text, closer) else { return unclosed(what, text) };
    found(kind(inside), inside.len() + 2)
}

/// A lexeme or a comment that may take many lines. With no `length`, this `what` is never closed and takes all the `text`.
pub(crate) fn block<K>(what: &str, text: &str, length: Option<usize>, kind: Option<K>) -> Found<K> {
    let Some(length) = length else { return (Err(format!("this {what} is never closed")), text.len()) };
    (Ok(kind), length)
}

pub(crate) fn broken<K>(message: &str, length: usize) -> Found<K> {
    (Err(message.to_owned()), length)
}

pub(crate) fn found<K>(kind: K, length: usize) -> Found<K> {
    (Ok(Some(kind)), length)
}

/// The lexeme that `kind` makes of all of its `spelling`.
pub(crate) fn spelled<'t, K>(kind: fn(&'t str) -> K, spelling: &'t str) -> Found<K> {
    found(kind(spelling), spelling.len())
}

pub(crate) fn unclosed<K>(what: &str, text: &str) -> Found<K> {
    (Err(format!("this {what} is never closed")), line_length(text))
}

/// The error for a first character that starts no lexeme.
pub(crate) fn stray<K>(text: &str) -> Found<K> {
    let character = text.chars().next().unwrap_or_default();
    (Err(source::stray(character)), character.len_utf8())
}
