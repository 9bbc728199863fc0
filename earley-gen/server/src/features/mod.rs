//! One module for each thing that an editor can ask about a text. None recurses on the tree.

pub mod colours;
pub mod completion;
pub mod diagnostics;
pub mod folding;
pub mod outline;
pub mod selection;

use earley_runtime::Skipped;
use std::ops::Range;

/// The skips in a gap that are more than blanks, each with its span less the blanks around it.
fn comments(gap: Skipped<'_>) -> impl Iterator<Item = (Skipped<'_>, Range<usize>)> {
    // A backslash alone joins two lines.
    let is_blank = |text: &str| text.chars().all(|it| it.is_whitespace() || matches!(it, '\\' | '\u{FEFF}'));
    let pieces = (!is_blank(gap.text())).then(|| gap.pieces()).into_iter().flatten();
    pieces
        .filter(move |piece| !is_blank(piece.text()))
        .map(|piece| (piece, trimmed(piece.span(), piece.text())))
}

/// The `span` of `text`, less the blanks around it.
fn trimmed(span: Range<usize>, text: &str) -> Range<usize> {
    let start = span.end - text.trim_start().len();
    start..start + text.trim().len()
}
