//! A text, with the way between its byte offsets and the protocol's positions.

use lsp_types::{Position, TextDocumentContentChangeEvent};
use std::ops::Range;

/// What the column of a position counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16,
}

/// Lines end at LF, CRLF or CR. Either way takes logarithmic time, however long a line is.
pub struct Text {
    string: String,
    encoding: Encoding,
    line_starts: Vec<usize>,
    /// After each character that has more bytes than units: the bytes so far, and the units.
    wide_ends: Vec<(usize, usize)>,
}

impl Text {
    pub(super) fn new(string: String, encoding: Encoding) -> Self {
        let (bytes, mut line_starts, mut wide_ends, mut surplus) =
            (string.as_bytes(), vec![0], Vec::new(), 0);
        for (at, &byte) in bytes.iter().enumerate() {
            if byte == b'\n' || byte == b'\r' && bytes.get(at + 1) != Some(&b'\n') {
                line_starts.push(at + 1);
            } else if byte >= 0xC0 && encoding == Encoding::Utf16 {
                let length = byte.leading_ones() as usize;
                surplus += length - if length == 4 { 2 } else { 1 };
                wide_ends.push((at + length, at + length - surplus));
            }
        }
        Self { string, encoding, line_starts, wide_ends }
    }

    pub(super) fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let span = change.range.map_or(0..self.string.len(), |range| self.span(range));
        self.string.replace_range(span, &change.text);
        *self = Self::new(std::mem::take(&mut self.string), self.encoding);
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

    fn boundary(&self, offset: usize) -> usize {
        (0..=offset).rfind(|&at| self.string.is_char_boundary(at)).unwrap_or(0)
    }
}
