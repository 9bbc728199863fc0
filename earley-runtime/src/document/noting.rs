//! Notes the checkpoints of a parse, each with what has happened since the last.

use super::reparse::Reparse;
use super::splice::late_targets;
use super::trace::{Checkpoint, Event, Situation};
use crate::base::ids::{LabelId, NO_LABEL};
use crate::lr::Driver;
use crate::machine::Machine;
use alloc::vec::Vec;
use core::mem::replace;

impl<'a, 'g: 'a> Reparse<'_, 'a, 'g> {
    /// Whether the tree ends in a token with text, or in nodes around that. Nothing there knows of the text after it.
    pub fn is_between_tokens(&self) -> bool {
        let Machine { tree, lexer, .. } = &self.driver.machine;
        let last = tree.entries.iter().rfind(|entry| entry.descendants() == 0);
        last.is_some_and(|last| {
            last.is_token() && last.next_start() < last.end && last.end == lexer.current.end
        })
    }

    pub fn situation(&mut self) -> Situation {
        let lexer = &mut self.driver.machine.lexer;
        let anchor = lexer.tables.anchor_at(lexer.text, lexer.current.end, &mut lexer.memo);
        Situation { state: self.state, layout: lexer.lines.now, modes: anchor.map(|anchor| anchor.modes) }
    }

    pub fn note_unless_there(&mut self) {
        if self.last().entries < self.driver.machine.mark() {
            self.note();
        }
    }

    /// Adds a checkpoint for where the parse stands.
    pub fn note(&mut self) {
        let (situation, since) = (self.situation(), self.trace.checkpoints.last().map(|last| last.entries));
        let rewritten = replace(&mut self.driver.rewritten_frames_from, usize::MAX);
        let older = |since| {
            self.driver.machine.frames.partition_point(|frame| frame.mark < since).min(rewritten).max(1)
        };
        let kept = since.map_or(0, older);
        let late = self.late_labels(kept);
        self.trace.events.extend_from_slice(&late);
        let Driver { machine, doubts, .. } = &mut self.driver;
        for &frame in &machine.frames[kept..] {
            self.trace.events.push(Event::Push(frame));
        }
        for doubt in doubts.iter() {
            self.trace.events.push(Event::Doubt { start: doubt.start, end: doubt.end });
        }
        doubts.clear();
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
        let label = |index: u32| entries.get(index as usize).map_or(NO_LABEL, |entry| entry.label());
        [label(edge.wrapping_sub(1)), label(edge)]
    }

    /// Notes the labels at the frames from this one up, and at the end of the tree.
    pub fn watch_edges(&mut self, from: usize) {
        let end = self.driver.machine.mark();
        self.edges.truncate(from);
        for frame in &self.driver.machine.frames[from..] {
            self.edges.push((frame.mark, self.labels_at(frame.mark, end)));
        }
        self.edges.push((end, self.labels_at(end, end)));
    }

    /// The labels that entries from before the last checkpoint have got since. Only the top frames can have given any.
    fn late_labels(&self, kept_frames: usize) -> Vec<Event> {
        let (end, mut events) = (self.edges.last().map_or(0, |edge| edge.0), Vec::new());
        for &(edge, then) in &self.edges[kept_frames.saturating_sub(1)..] {
            let now = self.labels_at(edge, end);
            for side in (0..2).filter(|&side| then[side] != now[side]) {
                events.push(Event::Label { edge, is_before: side == 0, label: now[side] });
            }
        }
        events
    }

    pub fn take_back_labels(&mut self) {
        for index in late_targets(&self.late_labels(0)) {
            self.driver.machine.tree.entries[index as usize].remove_label();
        }
    }

    pub fn finish(&mut self) {
        let lexer = &mut self.driver.machine.lexer;
        self.trace.end = Some(lexer.current.token);
        (lexer.current.end, lexer.memo.horizon) = (lexer.text.len() as u32, lexer.text.len());
        self.note();
    }
}
