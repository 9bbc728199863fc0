//! What a document remembers of its parses, and the choice between taking that over and parsing afresh.

use super::edits::Edits;
use super::patch::{Undo, patch};
use super::reparse::{Draft, Pace, Reparse, Shared};
use super::splice::{Source, Stretch};
use super::window::window;
use crate::budget::Work;
use crate::engine::{self, Attempt, Input};
use crate::forest::Findings;
use crate::tables::Tables;
use crate::tree::{Builder, Contents, Entry};
use alloc::vec::Vec;
use core::mem::{replace, take};

/// Generated code parses several times as fast as the tables, which alone can be traced. So where little can be taken
/// over, one edit traces only this part of the text, and later edits go on from there.
const TRACED_PARTS: usize = 40;
const LEAST_EFFORT: usize = 768;
/// An edit parses about two intervals between checkpoints, and moves all checkpoints after them. So the intervals grow with
/// the root of the text's length.
const SHORTEST_INTERVAL: usize = 96;
/// A patch is given up after so many checkpoints.
const WINDOW_CHECKPOINTS: usize = 32;
/// So many blocks and stacks of modes may come up beyond those of a whole text.
const SPARE_NUMBERS: usize = 1 << 14;

pub(super) struct History<'g> {
    tables: &'g Tables,
    /// For tests: the bytes between checkpoints.
    spacing: Option<u32>,
    shared: Shared<'g>,
    /// Its size once it had traced a whole text.
    shared_size: Option<usize>,
    /// The parse of the current text. It has no entries if those of the document's tree are the same.
    current: Draft,
    /// While that is unfinished: the last finished one, and the end of its text that is still there. It has no
    /// entries for as long as they are the tree before the document's.
    earlier: Option<(Draft, Stretch)>,
}

impl<'g> History<'g> {
    pub fn new(tables: &'g Tables, spacing: Option<u32>) -> Self {
        let (shared_size, current, earlier) = Default::default();
        Self { tables, spacing, shared: Shared::new(tables), shared_size, current, earlier }
    }

    /// Brings the tree up to date where it is, if there is one edit and the parse soon stands as it did before. Also gives
    /// how many bytes it has read.
    pub fn patch(&mut self, input: &Input<'_>, edits: &Edits, tree: &mut Contents) -> (Option<Undo>, usize) {
        let (mut pace, Draft { trace, entries }) = (self.pace(input), &mut self.current);
        if edits.0.len() != 1 || trace.end.is_none() || !entries.is_empty() {
            return (None, 0);
        }
        let source = |index| Source { trace, entries: &[], stretch: edits.stretch(index) };
        let sources = [source(0), source(1)];
        let shift = sources[1].stretch.shift;
        pace.effort = (WINDOW_CHECKPOINTS * pace.spacing as usize).min(pace.effort / 2);
        let (window, read) = window(input, &mut self.shared, &sources, pace);
        let has_room = |added: usize| tree.entries.len() + added <= input.budget.entries(input.lexer.text);
        // Only a tree without doubts is the automaton's own, so that a patch finishes it.
        let window =
            window.filter(|it| it.draft.trace.doubts().is_empty() && has_room(it.draft.entries.len()));
        let undo = window.map(|window| patch(window, shift, trace, tree));
        self.drop_if_overgrown();
        (undo, read)
    }

    /// Parses the new text into `tree`, and gives how many bytes it has read. `old` are the tree before the edits and the
    /// one before that. The current parse stays until [`keep`](Self::keep).
    pub fn next(
        &mut self,
        input: &Input<'_>,
        edits: &Edits,
        old: [&[Entry]; 2],
        tree: Builder,
    ) -> (Draft, usize) {
        let (mut pace, Self { current, earlier, shared, .. }) = (self.pace(input), self);
        let [old_tree, older_tree] = old;
        let entries = if current.entries.is_empty() { old_tree } else { &current.entries };
        let mut sources = Vec::new();
        if !current.trace.checkpoints.is_empty() {
            for index in 0..edits.0.len() + 1 {
                sources.push(Source { trace: &current.trace, entries, stretch: edits.stretch(index) });
            }
        }
        if let Some((Draft { trace, entries }, stretch)) = earlier {
            let entries = if entries.is_empty() { older_tree } else { entries };
            sources.push(Source { trace, entries, stretch: edits.rest_of(stretch.clone()) });
        }
        pace.effort = if old_tree.is_empty() { usize::MAX } else { pace.effort };
        let mut reparse = Reparse::new(input, shared, tree, pace);
        reparse.run(&sources);
        reparse.into_draft()
    }

    /// Makes `draft` the current parse. It may take the older tree of the step.
    pub fn keep(&mut self, draft: Draft, edits: &Edits, older_tree: &mut Vec<Entry>) {
        let replaced = replace(&mut self.current, draft);
        let whole = Stretch { old: 0..u32::MAX, shift: 0, starts_text: false };
        self.earlier = match self.earlier.take() {
            _ if self.current.trace.end.is_some() => None,
            _ if replaced.trace.end.is_some() => Some((replaced, edits.rest_of(whole))),
            Some((Draft { trace, entries }, stretch)) => {
                let entries = if entries.is_empty() { take(older_tree) } else { entries };
                Some((Draft { trace, entries }, edits.rest_of(stretch)))
            }
            None => None,
        };
        self.drop_if_overgrown();
    }

    fn pace(&self, input: &Input<'_>) -> Pace {
        let length = input.lexer.text.len();
        let effort =
            input.program.code.scan.map_or(usize::MAX, |_| (length / TRACED_PARTS).max(LEAST_EFFORT));
        Pace { spacing: self.spacing.unwrap_or((length.isqrt() / 2).max(SHORTEST_INTERVAL) as u32), effort }
    }

    fn drop_if_overgrown(&mut self) {
        if self.current.trace.end.is_some() {
            self.shared_size.get_or_insert(self.shared.size());
        }
        let usual = self.shared_size.unwrap_or(self.current.trace.checkpoints.len());
        if self.shared.size() > 2 * usual + SPARE_NUMBERS {
            *self = Self::new(self.tables, self.spacing);
        }
    }
}

/// The tree of the text, if the draft is whole and the chart can settle its doubts. Without any, it takes the draft's entries.
/// If the old text `was_ambiguous`, the chart would probably only find that again.
pub(super) fn finished_tree(input: &Input<'_>, draft: &mut Draft, was_ambiguous: bool) -> Option<Vec<Entry>> {
    let end = draft.trace.end.filter(|_| draft.entries.len() <= input.budget.entries(input.lexer.text))?;
    let doubts = draft.trace.doubts();
    if doubts.is_empty() {
        return Some(take(&mut draft.entries));
    } else if was_ambiguous || input.program.tables.resolved.is_some() {
        return None;
    }
    let (doubtful, mut findings) =
        (engine::Draft { entries: draft.entries.clone(), doubts, end }, Findings::default());
    match input.program.parts.by_chart?(input, Some(doubtful), &mut Work::default(), Some(&mut findings)) {
        // The two readings that an error shows depend on the way that led to them.
        Ok(Attempt::Tree(entries)) if findings.ambiguity.is_none() => Some(entries),
        _ => None,
    }
}
