//! Lays out one rule or directive.

use super::items::Columns;
use super::page::Page;
use super::words::{Part, Words};

const ASSOCIATIVITIES: [&str; 3] = ["%left", "%right", "%nonassoc"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Rule,
    /// A directive that defines a name, as `%token N = …;` does.
    Token,
    Directive,
}

pub(super) struct Definition {
    pub kind: Kind,
    pub start: usize,
    /// The index of its `=` or `|=`. For a directive that defines no name, the keyword.
    mark: usize,
    semicolon: usize,
}

/// Where the right side of a definition goes.
#[derive(Clone, Copy)]
pub(super) enum Placement {
    /// Beside the head, with the `=` in this column.
    Beside(usize),
    Below,
}

impl Definition {
    pub fn new(words: &Words<'_>, part: Part) -> Self {
        let (start, semicolon) = (part.start, part.end - 1);
        let first = start + usize::from(words[start].text == "%override");
        let (kind, mark) = match words.find(part, &["=", "|="]) {
            Some(mark) if !words[first].text.starts_with('%') => (Kind::Rule, mark),
            Some(mark) if words[first].text != "%display" => (Kind::Token, mark),
            _ => (Kind::Directive, first),
        };
        Self { kind, start, mark, semicolon }
    }

    /// Whether both are rules, or both tokens, and both define, add or override.
    pub fn is_like(&self, other: &Self, words: &Words<'_>) -> bool {
        let sort = |it: &Self| (it.kind, words[it.mark].text, words[it.start].text == "%override");
        sort(self) == sort(other)
    }

    /// The column of the `=`, if no neighbour moves it.
    pub fn mark_column(&self, words: &Words<'_>) -> usize {
        words.extent(self.start..self.mark).width + words[self.mark].text.len()
    }

    pub fn has_comment_in_head(&self, words: &Words<'_>) -> bool {
        (self.start + 1..=self.mark).any(|at| words.follows_comment(at))
    }

    /// Whether a comment keeps the right side from the line of the `=`.
    pub fn must_hang(&self, words: &Words<'_>) -> bool {
        self.kind != Kind::Directive && words.starts_line(self.mark + 1)
    }

    /// Writes it on a new line, without the comments above it.
    pub fn write(&self, page: &mut Page<'_>, placement: Placement) {
        let words = page.words;
        page.new_line(0);
        let first_line = page.line_count() - 1;
        page.put_in_column(self.start, 0);
        (self.start + 1..self.mark).for_each(|at| page.put(at, 2));
        let column = match placement {
            Placement::Beside(column) => column,
            Placement::Below => 2,
        };
        if self.mark > self.start {
            let indent = column + 1 - words[self.mark].text.len();
            page.pad_to(indent);
            page.put(self.mark, indent);
        }
        if matches!(placement, Placement::Below) && !words.starts_line(self.mark) {
            page.new_line(column + 2);
        }
        let body = self.mark + 1..self.semicolon;
        match self.kind {
            Kind::Rule => levels(page, body, column),
            Kind::Token => page.fill(&clauses(words, body), column + 2, 1),
            Kind::Directive => page.fill(&clauses(words, body), column + 1, 1),
        }
        page.put(self.semicolon, column);
        page.align_arrows(first_line);
    }
}

/// Each level starts a line, and the alternatives of those with an associativity start in one column.
fn levels(page: &mut Page<'_>, body: Part, mark: usize) {
    let words = page.words;
    let is_associativity = |at: &usize| ASSOCIATIVITIES.contains(&words[*at].text);
    let keywords = words.outer(body.clone()).filter(is_associativity);
    let widest = keywords.map(|at| words[at].text.len() + 1).max().unwrap_or(0);
    for level in words.split(body.clone(), |at| words[at].text == ">") {
        let is_first = level.start == body.start;
        if !is_first {
            page.new_line(mark);
            page.put(level.start, mark);
        }
        let opening = level.start + usize::from(!is_first);
        let is_anchored = matches!(words[opening].text, "%at" | "%above" | "%below");
        let keyword = opening + if is_anchored { 2 } else { 0 };
        let start = keyword + usize::from(is_associativity(&keyword));
        (opening..start).for_each(|at| page.put(at, mark + 2));
        let is_padded = !is_anchored && start > level.start;
        let columns = Columns { mark, body: mark + 2 + if is_padded { widest } else { 0 } };
        page.choice(start..level.end, columns, usize::from(level.end == body.end));
    }
}

/// Cuts the rest of a directive where a line may end.
fn clauses(words: &Words<'_>, part: Part) -> Vec<Part> {
    words.split(part, |at| {
        let opens_clause = matches!(words[at].text, "=" | "&" | "!" | "in" | "outside" | "until" | "nested");
        words[at].is_spaced && (opens_clause || words[at - 1].text == ",")
    })
}
