//! Tells from the lines of a text what a comment is about.

use super::{Anchor, Holder};
use crate::import::Notation;
use crate::notation::lexemes::{LINE_ENDS, length_while, starts_line};
use crate::source::{Span, is_blank};

pub(super) struct Lines<'t> {
    text: &'t str,
    starts: Vec<usize>,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Self {
        let mut starts = vec![0];
        for (at, _) in text.match_indices(LINE_ENDS) {
            starts.extend((!text[at..].starts_with("\r\n")).then_some(at + 1));
        }
        Self { text, starts }
    }

    /// The anchor that these comments stand inside or after, unless they are above what comes `next`. The text up to
    /// `reach` belongs to the anchor `before` them.
    pub fn owner(
        &self,
        notation: Notation,
        comments: Span,
        reach: usize,
        before: Option<Anchor>,
        next: Option<Anchor>,
    ) -> Option<Anchor> {
        let (before, rest) = (before?, self.text[comments.end..].trim_start_matches(is_blank));
        let alternative = next.filter(|next| next.holder == Holder::Alternative);
        let follows_alternative = before.holder == Holder::Alternative;
        let is_owner = if comments.start < before.span.end {
            true
        } else if !self.starts_line(comments.start) {
            let is_next = |next: &Anchor| next.span.start == self.text.len() - rest.len();
            if let Some(next) =
                alternative.filter(is_next).filter(|it| self.between(comments.end, it.span.start) == 0)
            {
                return Some(next);
            }
            // An action, or the end of the rule, may be on a later line.
            let line = &self.text[self.starts[self.index(comments.start)]..];
            let goes_on = follows_alternative && line.trim_start().starts_with(['{', '}', ';', '|', '%']);
            self.between(reach, comments.start) == 0
                || alternative.is_some()
                || goes_on && !line.starts_with('%')
        } else {
            // In ABNF, the comment on an alternative goes on in indented lines below it. Elsewhere only that on a rule.
            let hangs = (notation == Notation::Abnf || alternative.is_none())
                && self.between(reach, comments.start) == 1
                && self.indent(comments.start) > next.map_or(0, |next| self.indent(next.span.start));
            let closes = matches!(notation, Notation::Yacc | Notation::Antlr) && rest.starts_with(['{', ';']);
            hangs || follows_alternative && (closes || self.is_instead_of_items(comments))
        };
        is_owner.then_some(before)
    }

    /// Whether the comments are all that an alternative has, as `/* empty */` often is.
    pub fn is_instead_of_items(&self, comments: Span) -> bool {
        self.text[..comments.start].trim_end().ends_with([':', '|'])
            && self.text[comments.end..].trim_start().starts_with(['|', ';', '{'])
    }

    /// The number of line ends between two positions.
    pub fn between(&self, start: usize, end: usize) -> usize {
        self.index(end).saturating_sub(self.index(start))
    }

    /// Whether only blanks, and no blank line, stand between two spans.
    pub fn are_adjacent(&self, one: Span, next: Span) -> bool {
        self.between(one.end, next.start) <= 1 && self.text[one.end..next.start].chars().all(is_blank)
    }

    pub fn starts_line(&self, at: usize) -> bool {
        starts_line(&self.text[..at])
    }

    pub fn follows_blank_line(&self, at: usize) -> bool {
        let line = self.index(at);
        line > 0 && self.text[self.starts[line - 1]..self.starts[line]].chars().all(is_blank)
    }

    fn indent(&self, at: usize) -> usize {
        length_while(&self.text[self.starts[self.index(at)]..], |blank| blank == ' ' || blank == '\t')
    }

    fn index(&self, at: usize) -> usize {
        self.starts.partition_point(|&start| start <= at) - 1
    }
}
