//! Folds of whole lines: at most one from each line, for the innermost thing that starts there and goes on.

use super::{comments, trimmed};
use crate::language::Language;
use crate::protocol::Text;
use earley_runtime::{Child, Event, Node, OwnedTree, Skipped};
use lsp_types::{FoldingRange, FoldingRangeKind};
use std::collections::BTreeMap;

pub fn folds(language: &Language<'_>, text: &Text, tree: &OwnedTree) -> Vec<FoldingRange> {
    let mut folds = Folds { text, by_start: BTreeMap::new() };
    // The last line so far that has a token, and whether that has only keywords and punctuation.
    let (mut last_line, mut is_bare) = (0, false);
    for event in tree.node().walk() {
        match event {
            Event::Token(token) => {
                folds.add_comments(token.skipped_before());
                let span = trimmed(token.span(), token.text());
                if !span.is_empty() {
                    let (start, end) = (text.line(span.start), text.line(span.end));
                    let is_fixed = language.vocabulary.text(token.kind()).is_some();
                    (last_line, is_bare) = (end, is_fixed && (last_line < start || is_bare));
                    folds.add(start, end, None);
                }
            }
            // The line of a closer stays in sight, and may open the next fold.
            Event::Leave(node) if can_fold(node) => {
                let last = node.children().next_back().and_then(Child::as_token);
                let has_closer = is_bare && last.is_some_and(|token| !token.text().trim().is_empty());
                folds.add(text.line(node.span().start), last_line - u32::from(has_closer), None);
            }
            Event::Enter(_) | Event::Leave(_) => {}
        }
    }
    folds.add_comments(tree.skipped_at_end());
    folds.by_start.into_values().collect()
}

/// A list would hide its other items under the first, and a lone child has a fold of its own.
fn can_fold(node: Node<'_>) -> bool {
    let mut children = node.children();
    match children.next() {
        _ if node.is_error() || node.span().is_empty() || children.len() == 0 => false,
        Some(Child::Node(first)) => {
            let is_like = |other: Node<'_>| other.rule() == first.rule() || first.rule() == node.rule();
            !children.filter_map(Child::as_node).any(is_like)
        }
        _ => true,
    }
}

struct Folds<'t> {
    text: &'t Text,
    by_start: BTreeMap<u32, FoldingRange>,
}

impl Folds<'_> {
    fn add(&mut self, start_line: u32, end_line: u32, kind: Option<FoldingRangeKind>) {
        if start_line < end_line {
            let fold = FoldingRange { start_line, end_line, kind, ..FoldingRange::default() };
            self.by_start.entry(start_line).or_insert(fold);
        }
    }

    /// Comments on lines that follow one another fold as one. One on the line of a token is no part of that.
    fn add_comments(&mut self, gap: Skipped<'_>) {
        let token_line = (gap.span().start > 0).then(|| self.text.line(gap.span().start - 1));
        let mut runs: Vec<(u32, u32)> = Vec::new();
        for (_, span) in comments(gap) {
            let (start, end) = (self.text.line(span.start), self.text.line(span.end));
            match runs.last_mut() {
                Some(run) if start <= run.1 + 1 && Some(run.0) != token_line => run.1 = end,
                _ => runs.push((start, end)),
            }
        }
        runs.into_iter().for_each(|(start, end)| self.add(start, end, Some(FoldingRangeKind::Comment)));
    }
}
