//! What a document remembers of its parses, and the choice between taking that over and parsing afresh.

use super::edits::Edits;
use super::patch::{Undo, has_no_doubts, patch};
use super::reparse::{Draft, Pace, Shared, reparse};
use super::splice::{Source, Stretch};
use super::trace::Event;
use super::window::window;
use crate::budget::Work;
use crate::engine::{self, Attempt, Input};
use crate::forest::Findings;
use crate::tables::Tables;
use crate::tree::{Contents, Entry};
use alloc::vec::Vec;
use core::mem::{replace, take};

/// Generated code parses several times as fast as the tables, which alone can be traced. So where little can be taken
/// over, one edit traces only this part of the text, and later edits go on from there.
const TRACED_PARTS: usize = 40;
const LEAST_EFFORT: usize = 768;
/// A patch is given up after so many checkpoints.
const WINDOW_CHECKPOINTS: usize = 32;
/// So many blocks and stacks of modes may come up beyond those of a whole text.
const SPARE_NUMBERS: usize = 1 << 14;

pub(super) struct History<'g> {
    tables: &'g Tables,
    shared: Shared<'g>,
    /// Its size once it had traced a whole text.
    shared_size: Option<usize>,
    /// The parse of the current text. It has no entries if those of the document's tree are the same.
    current: Draft,
    /// While that is unfinished: the last finished one, and the end of its text that is still there. It has no
    /// entries for as long as they are the tree before the document's.
    earlier: Option<(Draft, Stretch)>,
}

/// What a step of a document is made from.
pub(super) struct Step<'a> {
    pub edits: &'a Edits,
    /// The tree before the edits, and the one before that.
    pub old_trees: [&'a [Entry]; 2],
    /// Memory for the new tree.
    pub spare: Vec<Entry>,
    pub spacing: u32,
    /// The chart would then only find the same again.
    pub was_ambiguous: bool,
}

/// A parse that has not yet replaced the current one.
pub(super) struct Next {
    draft: Draft,
    /// The bytes that it has read.
    pub read: usize,
}

impl<'g> History<'g> {
    pub fn new(tables: &'g Tables) -> Self {
        Self {
            tables,
            shared: Shared::new(tables),
            shared_size: None,
            current: Draft::default(),
            earlier: None,
        }
    }

    /// Brings the tree up to date where it is, if there is one edit and the parse soon stands as it did before. Also gives
    /// how many bytes it has read.
    pub fn patch(
        &mut self,
        input: &Input<'_>,
        edits: &Edits,
        tree: &mut Contents,
        spacing: u32,
    ) -> (Option<Undo>, usize) {
        let Draft { trace, entries } = &mut self.current;
        let (Ok(stretches), Some(_), true) =
            (<[Stretch; 2]>::try_from(edits.stretches().collect::<Vec<_>>()), trace.end, entries.is_empty())
        else {
            return (None, 0);
        };
        let (shift, effort) =
            (stretches[1].shift, (WINDOW_CHECKPOINTS * spacing as usize).min(effort(input) / 2));
        let sources = stretches.map(|stretch| Source { trace, entries: &[], stretch });
        let (window, read) = window(input, &mut self.shared, &sources, Pace { spacing, effort });
        let has_room = |added: usize| tree.entries.len() + added <= input.budget.entries(input.lexer.text);
        let window = window.filter(|it| has_no_doubts(&it.draft.trace) && has_room(it.draft.entries.len()));
        let undo = window.map(|window| patch(window, shift, trace, tree));
        self.drop_if_overgrown();
        (undo, read)
    }

    /// Also gives the tree, unless the text is broken or it takes a fresh parse to tell.
    pub fn next(&mut self, input: &Input<'_>, step: Step<'_>) -> (Next, Option<Vec<Entry>>) {
        let Self { current, earlier, shared, .. } = self;
        let [old_tree, older_tree] = step.old_trees;
        let entries = if current.entries.is_empty() { old_tree } else { &current.entries };
        let stretches = step.edits.stretches().filter(|_| !current.trace.checkpoints.is_empty());
        let mut sources: Vec<Source<'_>> =
            stretches.map(|stretch| Source { trace: &current.trace, entries, stretch }).collect();
        sources.extend(earlier.iter().map(|(Draft { trace, entries }, stretch)| Source {
            trace,
            entries: if entries.is_empty() { older_tree } else { entries },
            stretch: step.edits.leave_of(stretch.clone()),
        }));
        let effort = if old_tree.is_empty() { usize::MAX } else { effort(input) };
        let (mut draft, read) =
            reparse(input, shared, &sources, step.spare, Pace { spacing: step.spacing, effort });
        let tree = finished_tree(input, &mut draft, step.was_ambiguous);
        (Next { draft, read }, tree)
    }

    /// Makes `next` the current parse. It may take the older tree of the step.
    pub fn keep(&mut self, Next { draft, .. }: Next, edits: &Edits, older_tree: &mut Vec<Entry>) {
        let replaced = replace(&mut self.current, draft);
        let whole = Stretch { old: 0..u32::MAX, shift: 0, starts_text: false };
        self.earlier = match self.earlier.take() {
            _ if self.current.trace.end.is_some() => None,
            _ if replaced.trace.end.is_some() => Some((replaced, edits.leave_of(whole))),
            Some((Draft { trace, entries }, stretch)) => {
                let entries = if entries.is_empty() { take(older_tree) } else { entries };
                Some((Draft { trace, entries }, edits.leave_of(stretch)))
            }
            None => None,
        };
        self.drop_if_overgrown();
    }

    fn drop_if_overgrown(&mut self) {
        if self.current.trace.end.is_some() {
            self.shared_size.get_or_insert(self.shared.size());
        }
        if self.shared.size()
            > 2 * self.shared_size.unwrap_or(self.current.trace.checkpoints.len()) + SPARE_NUMBERS
        {
            *self = Self::new(self.tables);
        }
    }
}

fn effort(input: &Input<'_>) -> usize {
    input.program.code.scan.map_or(usize::MAX, |_| (input.lexer.text.len() / TRACED_PARTS).max(LEAST_EFFORT))
}

/// It takes the draft's entries if those are the tree.
fn finished_tree(input: &Input<'_>, draft: &mut Draft, was_ambiguous: bool) -> Option<Vec<Entry>> {
    let end = draft.trace.end.filter(|_| draft.entries.len() <= input.budget.entries(input.lexer.text))?;
    let doubts =
        draft.trace.events.iter().filter_map(|event| {
            if let Event::Doubt { start, end } = *event { Some(start..end) } else { None }
        });
    let doubts: Vec<_> = doubts.collect();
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
