//! Coloured spans as the protocol's semantic tokens.

use super::Text;
use super::legend::Colour;
use lsp_types::{Position, SemanticToken, SemanticTokens};
use std::ops::Range;

pub struct Painter<'t> {
    text: &'t Text,
    asked: Range<usize>,
    /// Where the last one starts, from which the next is counted.
    last: Position,
    data: Vec<SemanticToken>,
}

impl<'t> Painter<'t> {
    /// It keeps only the spans that overlap `asked`.
    pub fn new(text: &'t Text, asked: Range<usize>) -> Self {
        Self { text, asked, last: Position::default(), data: Vec::new() }
    }

    /// Spans must come in order. Few editors take a token of several lines, so each line gets one.
    pub fn paint(&mut self, span: Range<usize>, colour: Option<Colour>) {
        let Some(colour) = colour.filter(|_| span.start < self.asked.end && self.asked.start < span.end)
        else {
            return;
        };
        for line in self.text.line(span.start)..=self.text.line(span.end) {
            let whole = self.text.line_span(line);
            let lsp_types::Range { start, end } =
                self.text.range(span.start.max(whole.start)..span.end.min(whole.end));
            if start < end {
                let from = if self.last.line == line { self.last.character } else { 0 };
                self.data.push(SemanticToken {
                    delta_line: line - self.last.line,
                    delta_start: start.character - from,
                    length: end.character - start.character,
                    token_type: colour.kind,
                    token_modifiers_bitset: colour.modifiers,
                });
                self.last = start;
            }
        }
    }

    pub fn finish(self) -> SemanticTokens {
        SemanticTokens { result_id: None, data: self.data }
    }
}
