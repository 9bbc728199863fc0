//! Lays out a file: its definitions, the comments and blank lines between them, and the `=` that neighbours share.

use super::WIDTH;
use super::definition::{Definition, Kind, Placement};
use super::page::Page;
use super::pieces::{Gap, Piece};
use super::words::Words;

/// The most spaces that are added to line up an `=`.
const MOST_PADDING: usize = 20;
/// If a rule takes several lines and its `=` is further right than this, the alternatives go below the head.
const LAST_MARK_COLUMN: usize = 32;

/// The columns that the `=` of one definition, or of several together, can stand in.
#[derive(Clone, Copy)]
struct Leeway {
    least: usize,
    most: usize,
}

pub(super) fn lay_out<'w>(words: &'w Words<'w>) -> Page<'w> {
    let parts = words.split(0..words.list.len(), |at| words[at - 1].text == ";");
    let definitions: Vec<Definition> = parts.into_iter().map(|part| Definition::new(words, part)).collect();
    let is_apart = |comment: &Piece<'_>| comment.gap == Gap::BlankLine;
    let mut page = Page::new(words);
    for (definition, placement) in definitions.iter().zip(placements(words, &definitions)) {
        let first = &words[definition.start];
        page.comment_lines(first.above, 0, is_apart);
        if first.follows_blank_line {
            page.blank_line();
        }
        definition.write(&mut page, placement);
    }
    page.comment_lines(words.last_comments, 0, is_apart);
    page
}

/// Definitions of one kind on adjacent lines share a column, for as long as all of them can stand in one.
fn placements(words: &Words<'_>, definitions: &[Definition]) -> Vec<Placement> {
    // Each run has its length, and no leeway if its one definition has the right side below the head.
    let mut runs: Vec<(usize, Option<Leeway>)> = Vec::new();
    for (index, definition) in definitions.iter().enumerate() {
        let (first, own) = (&words[definition.start], leeway(words, definition));
        let is_adjacent = index > 0 && first.above.is_empty() && !first.follows_blank_line;
        let joins = is_adjacent && definition.is_like(&definitions[index - 1], words);
        match (runs.last_mut(), own) {
            (Some((length, Some(run))), Some(own))
                if joins && run.least.max(own.least) <= run.most.min(own.most) =>
            {
                *run = Leeway { least: run.least.max(own.least), most: run.most.min(own.most) };
                *length += 1;
            }
            _ => runs.push((1, own)),
        }
    }
    let placement = |run: Option<Leeway>| run.map_or(Placement::Below, |run| Placement::Beside(run.least));
    runs.into_iter().flat_map(|(length, run)| std::iter::repeat_n(placement(run), length)).collect()
}

/// Measures the definition on a page of its own. Lining it up with others must not make it wrap. `None` if its right
/// side must go below its head.
fn leeway(words: &Words<'_>, definition: &Definition) -> Option<Leeway> {
    let (least, mut page) = (definition.mark_column(words), Page::new(words));
    definition.write(&mut page, Placement::Beside(least));
    let is_tall = definition.kind == Kind::Rule && page.line_count() > 1;
    if definition.must_hang(words) || is_tall && least > LAST_MARK_COLUMN {
        return None;
    }
    let room = match WIDTH.checked_sub(page.widest) {
        _ if definition.kind == Kind::Directive || definition.has_comment_in_head(words) => 0,
        Some(room) if !page.has_wrapped => room.min(MOST_PADDING),
        _ => MOST_PADDING,
    };
    Some(Leeway { least, most: if is_tall { LAST_MARK_COLUMN.min(least + room) } else { least + room } })
}
