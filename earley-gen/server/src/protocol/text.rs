//! A text, with conversions between its byte offsets and the protocol's positions.

use lsp_types::{Position, TextDocumentContentChangeEvent};
use serde_json::{Value, json};
use std::ops::Range;

/// What the column of a position counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
}

/// Lines end at LF, CRLF or CR. A conversion takes logarithmic time, however long a line is.
#[derive(Clone)]
pub struct Text {
    string: String,
    encoding: Encoding,
    line_starts: Vec<usize>,
    /// After each character that has more bytes than units: the bytes so far, and the units.
    wide_ends: Vec<(usize, usize)>,
}

impl Text {
    pub fn new(string: String, encoding: Encoding) -> Self {
        let length = string.len();
        let mut text = Self { string, encoding, line_starts: vec![0], wide_ends: Vec::new() };
        text.index(0..0, length);
        text
    }

    pub(super) fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let span = change.range.map_or(0..self.string.len(), |range| self.span(range));
        self.string.replace_range(span.clone(), &change.text);
        self.index(span, change.text.len());
    }

    /// Reads the `length` bytes that have taken the place of `old`, and moves what is known of those after them.
    fn index(&mut self, old: Range<usize>, length: usize) {
        let (bytes, new) = (self.string.as_bytes(), old.start..old.start + length);
        let moved = |offset: usize| offset - old.end + new.end;

        // The bytes on both sides tell whether a line starts, so the change can part or join a CRLF at either end.
        let first = self.line_starts.partition_point(|&start| start < old.start.max(1));
        let after = self.line_starts.partition_point(|&start| start <= old.end);
        self.line_starts[after..].iter_mut().for_each(|start| *start = moved(*start));
        let starts_line =
            |&at: &usize| bytes[at - 1] == b'\n' || bytes[at - 1] == b'\r' && bytes.get(at) != Some(&b'\n');
        self.line_starts.splice(first..after, (new.start.max(1)..=new.end).filter(starts_line));

        if self.encoding == Encoding::Utf16 {
            let (mut units, old_units) = (self.units_before(old.start), self.units_before(old.end));
            let mut added = Vec::new();
            for (at, character) in self.string[new.clone()].char_indices() {
                units += character.len_utf16();
                added.extend((!character.is_ascii()).then(|| (new.start + at + character.len_utf8(), units)));
            }
            let [first, after] =
                [old.start, old.end].map(|at| self.wide_ends.partition_point(|it| it.0 <= at));
            self.wide_ends[after..].iter_mut().for_each(|it| *it = (moved(it.0), it.1 - old_units + units));
            self.wide_ends.splice(first..after, added);
        }
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    /// A position past the end of its line or of the text means that end, and one inside a character means its start.
    pub fn offset(&self, position: Position) -> usize {
        if position.line as usize >= self.line_starts.len() {
            return self.string.len();
        }
        let line = self.line_span(position.line);
        let units = self.units_before(line.start).saturating_add(position.character as usize);
        let passed = &self.wide_ends[..self.wide_ends.partition_point(|&(_, end)| end <= units)];
        let surplus = passed.last().map_or(0, |(bytes, units)| bytes - units);
        self.boundary(units.saturating_add(surplus).min(line.end))
    }

    /// The ends of the range may come in either order.
    pub fn span(&self, range: lsp_types::Range) -> Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    /// It takes any offset, as [`offset`](Self::offset) takes any position.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.line(offset);
        let span = self.line_span(line);
        let column = self.units_before(self.boundary(offset.min(span.end))) - self.units_before(span.start);
        Position::new(line, column as u32)
    }

    pub fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end.max(span.start)))
    }

    /// The protocol's edit that replaces `span` by `new`.
    pub fn edit(&self, span: Range<usize>, new: &str) -> Value {
        json!({ "range": self.range(span), "newText": new })
    }

    pub fn line(&self, offset: usize) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    /// Without the line's end.
    pub fn line_span(&self, line: u32) -> Range<usize> {
        let start = self.line_starts[line as usize];
        let next = self.line_starts.get(line as usize + 1).map_or(self.string.len(), |&next| next);
        start..start + self.string[start..next].trim_end_matches(['\r', '\n']).len()
    }

    fn units_before(&self, offset: usize) -> usize {
        let passed = &self.wide_ends[..self.wide_ends.partition_point(|&(end, _)| end <= offset)];
        offset - passed.last().map_or(0, |(bytes, units)| bytes - units)
    }

    /// The start of the character that holds `offset`, or the end of the text if it is past that.
    pub fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.string.len())).rfind(|&at| self.string.is_char_boundary(at)).unwrap_or(0)
    }
}
