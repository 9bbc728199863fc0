//! Copies the tree of the tokens that were kept, and adds the dropped ones in error nodes.

use super::mender::Mender;
use crate::base::ids::{AlternativeId, NO_LABEL, NO_MATCH};
use crate::prefix::{Move, MoveKind, last_token};
use crate::tree::{Builder, Entry};
use alloc::vec::Vec;

/// `kept` with the dropped text in it. The entries before the first edit are not copied. `sound` is as for
/// [`Mender::tree`].
pub(super) fn weave(mender: &Mender<'_>, mut kept: Vec<Entry>, sound: &[Entry]) -> Vec<Entry> {
    let first_edit = mender.reader.trail.iter().find(|step| step.kind.is_edit());
    let edit_start = first_edit.map_or(u32::MAX, |step| step.lexeme.start);
    let before = &kept[..kept.partition_point(|entry| entry.end < edit_start)];
    let rest = kept.split_off(last_token(before).map_or(0, |last| last + 1));
    let mut tree = Builder::new(Vec::new(), 0, mender.lexer.text);
    tree.last_end = kept.last().map_or(tree.last_end, |token| token.end);
    tree.entries = kept;
    let mut weaver = Weaver { tree, sound, error: mender.reader.tables.names.error_alternative() };
    weaver.copy(&rest, &mender.reader.trail);
    weaver.tree.entries
}

struct Weaver<'w> {
    tree: Builder,
    /// What is left of the other tree.
    sound: &'w [Entry],
    error: AlternativeId,
}

impl Weaver<'_> {
    /// Dropped text becomes a child of the innermost node that has tokens on both sides of it, or else of the root.
    fn copy(&mut self, kept: &[Entry], trail: &[Move]) {
        let runs = trail.chunk_by(|one, other| one.kind == other.kind);
        let mut runs = runs.filter(|run| run[0].kind == MoveKind::Dropped).peekable();
        // For each entry, where it and its first child start in the new tree.
        let mut marks = Vec::with_capacity(kept.len());
        let ((mut error_index, mut next_token), in_place) = (gap_at(kept, 0), self.tree.mark());
        for (index, &entry) in kept.iter().enumerate() {
            let next_start = kept.get(next_token).map_or(u32::MAX, |token| token.next_start());
            let is_due = |run: &&[Move]| run[run.len() - 1].lexeme.end <= next_start;
            let has_error_next = kept.get(next_token).is_some_and(|token| token.token() == NO_MATCH);
            while let Some(run) = runs.next_if(|run| index == error_index && !has_error_next && is_due(run)) {
                let mark = self.tree.mark();
                self.add_leaves(run);
                self.close_error(mark);
            }
            marks.push(self.tree.mark());
            if !entry.is_token() {
                let mark = match index.checked_sub(entry.descendants() as usize) {
                    _ if index + 1 == kept.len() => 0,
                    Some(first) => marks[first],
                    None => in_place + index as u32 - entry.descendants(),
                };
                self.tree.close_as(mark, entry.alternative(), entry.label());
                continue;
            } else if entry.token() == NO_MATCH {
                let mark = self.tree.mark();
                while let Some(run) = runs.next_if(is_due) {
                    self.graft(run);
                }
                self.close_error(mark);
            } else {
                self.tree.append(&[entry]);
            }
            (error_index, next_token) = gap_at(kept, index + 1);
        }
    }

    fn add_leaves(&mut self, run: &[Move]) {
        for step in run {
            self.tree.append(&[Entry::leaf(step.lexeme, NO_LABEL)]);
        }
    }

    fn close_error(&mut self, mark: u32) {
        let mut end = self.tree.mark();
        while end > mark {
            let child = &mut self.tree.entries[end as usize - 1];
            child.remove_label();
            end -= 1 + child.descendants();
        }
        self.tree.close_as(mark, self.error, NO_LABEL);
    }

    /// Copies the other tree's tokens within `run`, and its nodes that have no edit and lie wholly within it.
    fn graft(&mut self, run: &[Move]) {
        if self.sound.is_empty() {
            return self.add_leaves(run);
        }
        let (start, end) = (run[0].lexeme.start, run[run.len() - 1].lexeme.end);
        // How many entries in a row have been copied, and how many of those lie after the last token.
        let (mut copied, mut trailing) = (0, 0);
        while let Some((&entry, rest)) = self.sound.split_first().filter(|(entry, _)| entry.end <= end) {
            self.sound = rest;
            let is_sound = match entry.is_token() {
                true => !entry.is_missing() && entry.next_start() >= start,
                false => {
                    entry.alternative() != self.error && entry.descendants() <= copied && !rest.is_empty()
                }
            };
            if !is_sound {
                // Empty nodes that no token follows are not worth keeping.
                self.tree.entries.truncate(self.tree.entries.len() - trailing as usize);
                (copied, trailing) = (0, 0);
            } else if entry.is_token() {
                self.tree.append(&[entry]);
                (copied, trailing) = (copied + 1, 0);
            } else {
                self.tree.close(self.tree.mark() - entry.descendants(), entry.alternative(), end);
                self.tree.label(self.tree.mark(), entry.label());
                (copied, trailing) =
                    (copied + 1, if entry.descendants() > trailing { 0 } else { trailing + 1 });
            }
        }
        self.tree.entries.truncate(self.tree.entries.len() - trailing as usize);
    }
}

/// For the entries from `start` up to a token: the index at which an error node goes, and that of the token. The node goes
/// after the last one that holds the token before or, at the end of the text, before the root.
fn gap_at(entries: &[Entry], start: usize) -> (usize, usize) {
    let (mut index, mut next_token) = (start, start);
    while next_token < entries.len() && !entries[next_token].is_token() {
        let holds_token_before = next_token < start + entries[next_token].descendants() as usize;
        next_token += 1;
        index = if holds_token_before { next_token } else { index };
    }
    (index.min(entries.len() - 1), next_token)
}
