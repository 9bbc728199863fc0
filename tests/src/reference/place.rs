//! A place between two tokens, with all that layout remembers there.

use super::lexer::{Lexer, Skip};
use crate::model::GENERAL;

#[derive(Clone, Default)]
pub struct Place {
    /// Where the last real token ends.
    pub end: usize,
    /// Where the gap before the next real token starts: at `end`, or after the last line end.
    pub gap: usize,
    /// What layout gives before any other token, the next one last.
    pub due: Vec<Due>,
    /// Where the first token of the latest line starts.
    pub first_of_line: usize,
    /// Whether the latest line has a token, and no `NEWLINE` yet.
    pub is_line_open: bool,
    /// A token matches as far as a skip before a line's first token. The notation leaves open which is taken.
    pub is_contested: bool,
    open_pairs: usize,
    /// The indentations of the open blocks, but for the outermost.
    blocks: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Due {
    Token(usize),
    /// The line's indentation is that of no block.
    Misfit,
}

impl Place {
    /// A place that layout knows nothing of.
    pub fn at(end: usize) -> Self {
        Self { end, gap: end, ..Self::default() }
    }

    pub fn first(lexer: Lexer<'_>, start: usize) -> Self {
        if lexer.grammar.context.layout.is_some() {
            Self::at(start).next_line(lexer, start)
        } else {
            Self::at(start)
        }
    }

    /// Whether the layout's line end, if it is taken here, gives `NEWLINE`.
    pub fn can_end_line(&self) -> bool {
        self.is_line_open && self.open_pairs == 0
    }

    pub fn after_token(&self, lexer: Lexer<'_>, token: usize, end: usize) -> Self {
        let mut next = Self { end, gap: end, ..self.clone() };
        if let Some(layout) = &lexer.grammar.context.layout {
            let count = |side: usize| usize::from(layout.pairs.iter().any(|pair| pair[side] == token));
            next.open_pairs = (next.open_pairs + count(0)).saturating_sub(count(1));
            next.is_line_open = true;
        }
        next
    }

    pub fn after_due(&self) -> Self {
        let mut next = self.clone();
        next.due.pop();
        next
    }

    /// The place after `NEWLINE`, where the following line starts at `start`.
    pub fn next_line(&self, lexer: Lexer<'_>, start: usize) -> Self {
        let mut next = Self { gap: start, first_of_line: start, is_line_open: false, ..self.clone() };
        let (skips, tokens) = (lexer.skips(GENERAL), Vec::from_iter(0..lexer.grammar.tokens.len()));
        while let Some((end, skip)) = lexer.longest_skip(&skips, next.first_of_line) {
            next.is_contested |=
                lexer.longest_token(&tokens, next.first_of_line).is_some_and(|it| it.0 >= end);
            next.first_of_line = end;
            if skip == Skip::LineEnd {
                next.gap = end;
            }
        }
        if let Some([indent, dedent]) = lexer.grammar.context.layout.as_ref().and_then(|layout| layout.blocks)
        {
            let line = if next.first_of_line == lexer.text.len() { "" } else { &lexer.text[next.gap..] };
            next.indent(indentation(line), indent, dedent);
        }
        next
    }

    fn indent(&mut self, indentation: &str, indent: usize, dedent: usize) {
        let open: Vec<&str> = [""].into_iter().chain(self.blocks.iter().map(String::as_str)).collect();
        if let Some(kept) = open.iter().position(|&block| block == indentation) {
            self.due = self.blocks.drain(kept..).map(|_| Due::Token(dedent)).collect();
        } else if indentation.starts_with(open[open.len() - 1]) {
            self.blocks.push(indentation.into());
            self.due = vec![Due::Token(indent)];
        } else {
            self.due = vec![Due::Misfit];
        }
    }
}

fn indentation(line: &str) -> &str {
    let blanks = &line[..line.len() - line.trim_start_matches([' ', '\t', '\x0c']).len()];
    blanks.rsplit_once('\x0c').map_or(blanks, |(_, after)| after)
}
