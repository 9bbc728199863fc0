//! The engine while one item is alive and the lookahead selects one step: a left-corner parser that writes
//! the tree directly.
//!
//! When it meets a choice, an error or the end of the item that it started from, it undoes what it did since
//! it took the last token, and the chart takes that token instead.

use super::probe::Probe;
use crate::ids::{AlternativeId, NONE, StateId};
use crate::lexer::Lexer;
use crate::tables::{Action, Tables};
use crate::tree::Builder;
use alloc::vec::Vec;
use core::ops::Range;

/// A rule that has begun.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub point: u32,
    /// Where its children start.
    mark: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Halt {
    Accepted,
    /// The frames stand before the lexer's token, which they can take.
    Paused,
    /// All is as it was.
    NoProgress,
}

/// Where the stack gets its tokens.
pub(super) trait Tokens {
    /// Makes the next token the lexer's. `allowed` is a superset of those that can come.
    fn read(&mut self, lexer: &mut Lexer<'_>, allowed: &[u32], probe: Probe<'_>);

    /// May take the lexer's token and more within one rule, and give the state that takes the one after those.
    fn read_stretch(&self, _state: u32, _lexer: &mut Lexer<'_>, _tree: &mut Builder) -> Option<u32> {
        None
    }
}

/// A frame that the chart takes over needs as much memory as this many entries.
const ENTRIES_PER_FRAME: usize = 8;

pub(super) struct Stack {
    /// Popping leaves a frame in place, so that it can be undone.
    frames: Vec<Frame>,
    /// Frames that empty rules have overwritten since the last token, with their depths.
    overwritten: Vec<(usize, Frame)>,
    paused_depth: usize,
    /// Past this many entries it pauses for good, and the chart sees to the limit.
    most_entries: usize,
}

impl Stack {
    pub fn new(most_entries: usize) -> Self {
        Self { frames: Vec::new(), overwritten: Vec::new(), paused_depth: 0, most_entries }
    }

    /// Reads a text's first token, and runs from the first state of its entry point.
    #[inline]
    pub fn start(
        &mut self,
        tables: &Tables,
        lexer: &mut Lexer<'_>,
        tree: &mut Builder,
        state: StateId,
        input: &mut impl Tokens,
    ) -> Halt {
        let allowed = tables.rules.token_set(tables.rules.state_lookahead.at(state));
        input.read(lexer, allowed, Probe::new(tables, &[], 0, state.0));
        self.run(tables, lexer, tree, state, input)
    }

    /// Goes on from `state`, with the lexer's token as the lookahead.
    #[inline(never)]
    pub fn run(
        &mut self,
        tables: &Tables,
        lexer: &mut Lexer<'_>,
        tree: &mut Builder,
        state: StateId,
        input: &mut impl Tokens,
    ) -> Halt {
        let (all, Tables { stack: tables, rules, .. }) = (tables, tables);
        let (base, most_entries) = (tree.mark(), self.most_entries);
        let (mut top, mut depth) = (Frame { point: state.0, mark: base }, 0);
        let (mut before_token, mut tokens_taken) = ((top, depth), 0_usize);
        if most_entries == 0 {
            return Halt::NoProgress;
        }
        self.overwritten.clear();
        loop {
            let mut action = tables.action(top.point, lexer.current.token);
            if action.operation() == Action::STOP {
                action = Probe::new(all, &self.frames, depth, top.point).settle(action, lexer.current.token);
            }
            match action.operation() {
                Action::SHIFT | Action::ENTER => {
                    if tree.entries.len() + depth * ENTRIES_PER_FRAME > most_entries {
                        self.most_entries = 0;
                        break;
                    }
                    if let Some(state) = input.read_stretch(top.point, lexer, tree) {
                        (top.point, tokens_taken) = (state, tokens_taken + 1);
                        action = tables.action(state, lexer.current.token);
                    }
                    (before_token, tokens_taken) = ((top, depth), tokens_taken + 1);
                    self.overwritten.clear();
                    if action.operation() == Action::ENTER {
                        self.put(depth, top);
                        (top.mark, depth) = (tree.mark(), depth + 1);
                    }
                    tree.leaf(lexer.current, action.label());
                    top.point = action.point();
                    let allowed = rules.token_set(tables.point_lookahead.at(top.point));
                    input.read(lexer, allowed, Probe::new(all, &self.frames, depth, top.point));
                    continue;
                }
                Action::FINISH | Action::EMPTY => {
                    if action.operation() == Action::EMPTY {
                        self.overwritten.extend(self.frames.get(depth).map(|&frame| (depth, frame)));
                        self.put(depth, top);
                        (top, depth) = (Frame { point: action.point(), mark: tree.mark() }, depth + 1);
                    }
                    let Some(below) = self.frames.get(depth.wrapping_sub(1)) else { break };
                    let alternative = tables.state_node.at(top.point);
                    if alternative != NONE {
                        tree.close(top.mark, AlternativeId(alternative), lexer.current.start);
                    }
                    action = tables.on_return(below.point, rules.state_rule.at(top.point));
                }
                Action::ACCEPT => return Halt::Accepted,
                _ => {}
            }
            match action.operation() {
                Action::ATTACH => (top.mark, depth) = (self.frames[depth - 1].mark, depth - 1),
                Action::PROJECT => {}
                _ => break,
            }
            tree.label(tree.mark(), action.label());
            top.point = action.point();
        }

        if tokens_taken > 0 {
            let leaf = tree.entries.iter().rposition(|entry| entry.is_token()).expect("a token was taken");
            lexer.back_to(tree.entries[leaf].lexeme());
            tree.entries.truncate(leaf);
        }
        if tokens_taken <= 1 {
            tree.entries.truncate(base as usize);
            return Halt::NoProgress;
        }
        while let Some((depth, frame)) = self.overwritten.pop() {
            self.frames[depth] = frame;
        }
        (top, self.paused_depth) = before_token;
        self.put(self.paused_depth, top);
        Halt::Paused
    }

    #[inline]
    fn put(&mut self, depth: usize, frame: Frame) {
        match self.frames.get_mut(depth) {
            Some(slot) => *slot = frame,
            None => self.frames.push(frame),
        }
    }

    /// After a pause: each frame's state and the entries of its children, from the bottom up.
    pub fn frames(&self, end: u32) -> impl Iterator<Item = (StateId, Range<u32>)> {
        let frames = &self.frames[..=self.paused_depth];
        let ends = frames[1..].iter().map(|frame| frame.mark).chain([end]);
        frames.iter().zip(ends).map(|(frame, end)| (StateId(frame.point), frame.mark..end))
    }
}
