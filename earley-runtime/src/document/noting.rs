//! Notes the checkpoints of a parse, each with what has happened since the last.

use super::reparse::Reparse;
use super::trace::{Checkpoint, Event, Situation};
use crate::base::ids::{LabelId, NO_LABEL};
use crate::lr::Driver;
use crate::machine::Machine;
use alloc::vec::Vec;
use core::mem::{replace, take};

impl<'a, 'g: 'a> Reparse<'_, 'a, 'g> {
    /// Whether the tree ends in a token with text, or in nodes around that. Nothing there knows of the text after it.
    pub fn is_between_tokens(&self) -> bool {
        let Machine { tree, lexer, .. } = &self.driver.machine;
        let last = tree.entries.iter().rfind(|entry| entry.descendants() == 0);
        last.is_some_and(|last| {
            last.is_token() && last.next_start() < last.end && last.end == lexer.current.end
        })
    }

    pub fn situation(&mut self, state: u32) -> Situation {
        let lexer = &mut self.driver.machine.lexer;
        let anchor = lexer.tables.anchor_at(lexer.text, lexer.current.end, &mut lexer.memo);
        Situation { state, layout: lexer.lines.now, modes: anchor.map(|anchor| anchor.modes) }
    }

    pub fn note_unless_there(&mut self, state: u32) {
        if self.last().entries < self.driver.machine.mark() {
            self.note(state);
        }
    }

    /// Adds a checkpoint for where the parse stands.
    pub fn note(&mut self, state: u32) {
        let (situation, since) =
            (self.situation(state), self.trace.checkpoints.last().map(|last| last.entries));
        let rewritten = replace(&mut self.driver.rewritten_frames_from, usize::MAX);
        let older = |since| {
            self.driver.machine.frames.partition_point(|frame| frame.mark < since).min(rewritten).max(1)
        };
        let kept = since.map_or(0, older);
        let late = self.late_labels(kept).collect::<Vec<_>>();
        let Driver { machine, doubts, .. } = &mut self.driver;
        self.trace.events.extend(late);
        self.trace.events.extend(machine.frames[kept..].iter().copied().map(Event::Push));
        self.trace
            .events
            .extend(doubts.drain(..).map(|doubt| Event::Doubt { start: doubt.start, end: doubt.end }));
        let position = machine.lexer.current.end;
        self.trace.checkpoints.push(Checkpoint {
            position,
            horizon: (machine.lexer.memo.horizon as u32).max(position),
            entries: machine.mark(),
            events: self.trace.events.len() as u32,
            kept_frames: kept as u32,
            situation,
            can_be_joined: true,
        });
        // Frames that start close together watch the same entries.
        let lowest = machine.frames[kept.saturating_sub(1)].mark;
        let from = machine.frames.partition_point(|frame| frame.mark + 1 < lowest);
        self.watch_edges(from);
    }

    /// The labels of the entries before and at an edge, as far as those lie before `end`.
    fn labels_at(&self, edge: u32, end: u32) -> [LabelId; 2] {
        let entries = &self.driver.machine.tree.entries[..end as usize];
        [edge.wrapping_sub(1), edge]
            .map(|index| entries.get(index as usize).map_or(NO_LABEL, |entry| entry.label()))
    }

    /// Notes the labels at the frames from this one up, and at the end of the tree.
    pub fn watch_edges(&mut self, from: usize) {
        let (machine, mut edges) = (&self.driver.machine, take(&mut self.edges));
        edges.truncate(from);
        let marks = machine.frames[from..].iter().map(|frame| frame.mark).chain([machine.mark()]);
        edges.extend(marks.map(|mark| (mark, self.labels_at(mark, machine.mark()))));
        self.edges = edges;
    }

    /// The labels that entries from before the last checkpoint have got since. Only the top frames can have given any.
    fn late_labels(&self, kept_frames: usize) -> impl Iterator<Item = Event> {
        let end = self.edges.last().map_or(0, |edge| edge.0);
        self.edges[kept_frames.saturating_sub(1)..].iter().flat_map(move |&(edge, then)| {
            let sides = then.into_iter().zip(self.labels_at(edge, end)).zip([true, false]);
            sides.filter(|((then, now), _)| then != now).map(move |((_, label), is_before)| Event::Label {
                edge,
                is_before,
                label,
            })
        })
    }

    pub fn take_back_labels(&mut self) {
        for event in self.late_labels(0).collect::<Vec<_>>() {
            if let Event::Label { edge, is_before, .. } = event {
                self.driver.machine.tree.entries[(edge - u32::from(is_before)) as usize].remove_label();
            }
        }
    }

    pub fn finish(&mut self, state: u32) {
        let lexer = &mut self.driver.machine.lexer;
        self.trace.end = Some(lexer.current.token);
        (lexer.current.end, lexer.memo.horizon) = (lexer.text.len() as u32, lexer.text.len());
        self.note(state);
    }
}
