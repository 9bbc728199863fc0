//! All that a scanner has been told, so that it can be taken to the state of any place.
//!
//! The *line* holds the tokens and nodes that the automaton is sure of. Whoever reads ahead adds *steps*, which branch
//! off it. To get from one stage to another, the scanner restores a state that lies before both, and is told the rest
//! again.

use super::erased::Erased;
use crate::base::pair_map::PairMap;
use crate::lexer::{Lexeme, Stage};
use crate::tree::{Entry, Flat, Node};
use alloc::vec::Vec;

/// In a stage, this flag tells the index of a step from a length of the line.
const STEP: u32 = 1 << 31;

/// A state is kept while the reading is within this many times the largest power of two that divides its depth. So
/// going back costs in proportion to the distance, and the number of saved states is logarithmic.
const REACH: u32 = 16;

#[derive(Clone, Copy)]
enum Subject {
    Token(Lexeme),
    /// An index into the automaton's tree.
    Node(u32),
}

#[derive(Clone, Copy)]
struct Event {
    subject: Subject,
    /// Where the token before it ends.
    position: u32,
    /// How many tokens at that position have taken no text, up to here.
    empties: u32,
}

#[derive(Clone, Copy)]
struct Step {
    event: Event,
    before: Stage,
    /// The length of the line where its branch leaves that.
    root: u32,
    /// How many events lead to it, itself included.
    depth: u32,
}

pub(crate) struct History<'a> {
    pub(super) scanner: &'a mut dyn Erased,
    /// It holds the automaton's tree while that does not run.
    pub flat: Flat<'a>,
    line: Vec<Event>,
    steps: Vec<Step>,
    /// The scanner's stage. It has been told the first `root` events of the line, and then the steps in `branch`.
    now: Stage,
    root: u32,
    branch: Vec<Stage>,
    /// The length of the line when the automaton started. It keeps no later saved state.
    start: u32,
    /// How many events have been told in going from one stage to another.
    pub(super) travelled: usize,
}

impl Stage {
    /// Whether the scanner has been told only what the automaton is sure of.
    #[inline]
    pub fn is_on_line(self) -> bool {
        self.0 & STEP == 0
    }
}

impl<'a> History<'a> {
    pub(super) fn new(scanner: &'a mut dyn Erased, flat: Flat<'a>) -> Self {
        let (line, steps, now, root, branch, start, travelled) = Default::default();
        Self { scanner, flat, line, steps, now, root, branch, start, travelled }
    }

    /// The stage after the whole line.
    pub fn end(&self) -> Stage {
        Stage(self.line.len() as u32)
    }

    fn step(&self, stage: Stage) -> Option<&Step> {
        self.steps.get(stage.0.checked_sub(STEP)? as usize)
    }

    fn root_and_depth(&self, stage: Stage) -> (u32, u32) {
        self.step(stage).map_or((stage.0, stage.0), |step| (step.root, step.depth))
    }

    fn last_event(&self, stage: Stage) -> Option<&Event> {
        self.step(stage).map(|step| &step.event).or_else(|| self.line.get(stage.0.checked_sub(1)? as usize))
    }

    /// The token that has led to `stage`, unless a node has.
    pub fn last_token(&self, stage: Stage) -> Option<Lexeme> {
        self.last_event(stage)?.token()
    }

    /// How many tokens at `position` have taken no text, up to `stage`.
    pub(super) fn empties(&self, stage: Stage, position: u32) -> u32 {
        self.last_event(stage).filter(|event| event.position == position).map_or(0, |event| event.empties)
    }

    /// The tokens of the line from the stage `first` on, each with the stage after it.
    pub fn tokens_from(&self, first: Stage) -> impl Iterator<Item = (Lexeme, Stage)> {
        let events = self.line[first.0 as usize..].iter().zip(first.0 + 1..);
        events.filter_map(|(event, after)| Some((event.token()?, Stage(after))))
    }

    /// The stage after a token that the scanner gave at `stage` and `position`.
    pub fn after(&mut self, stage: Stage, position: u32, lexeme: Lexeme) -> Stage {
        if self.line.get(stage.0 as usize).and_then(Event::token).is_some_and(|next| next == lexeme) {
            return Stage(stage.0 + 1);
        }
        let empties = if lexeme.end == position { self.empties(stage, position) + 1 } else { 0 };
        let (event, (root, depth)) =
            (Event { subject: Subject::Token(lexeme), position, empties }, self.root_and_depth(stage));
        self.steps.push(Step { event, before: stage, root, depth: depth + 1 });
        Stage(STEP | (self.steps.len() as u32 - 1))
    }

    /// The stage at `position` for a reader that was at `stage`. It builds no nodes, so it takes over all that the
    /// automaton has told up to there.
    pub(super) fn catch_up(&self, stage: Stage, position: u32) -> Stage {
        let root = self.root_and_depth(stage).0;
        let ahead = &self.line[root as usize..];
        let is_behind = |event: &Event| event.position < position;
        let behind = if ahead.first().is_some_and(is_behind) { ahead.partition_point(is_behind) } else { 0 };
        let is_made = |event: &&Event| event.position == position && event.token().is_none();
        match behind + ahead[behind..].iter().take_while(is_made).count() {
            0 => stage,
            count => Stage(root + count as u32),
        }
    }

    /// Takes the scanner to `stage`.
    #[inline]
    pub(super) fn go_to(&mut self, stage: Stage) {
        if stage != self.now {
            self.travel(stage);
        }
    }

    #[inline(never)]
    fn travel(&mut self, target: Stage) {
        let ((root, goal), mut depth) = (self.root_and_depth(target), self.root_and_depth(self.now).1);
        let shared = self.switch_branch(target);
        if shared < depth {
            self.scanner.forget_after(shared);
            depth = self.scanner.restore();
        }
        self.travelled += (goal - depth) as usize;
        for depth in depth..goal {
            let reach = REACH.checked_shl(depth.trailing_zeros()).filter(|&it| it > 0).unwrap_or(u32::MAX);
            // The state at the root always stays: while the automaton runs, nodes cannot be told again.
            if goal - depth <= reach || depth == root {
                self.scanner.save(depth);
            }
            if let Some(outdated) = depth.checked_sub(reach).filter(|&outdated| outdated != root) {
                self.scanner.forget(outdated);
            }
            self.tell(match depth.checked_sub(root) {
                None => self.line[depth as usize].subject,
                Some(index) => self.steps[(self.branch[index as usize].0 - STEP) as usize].event.subject,
            });
        }
        self.now = target;
    }

    /// Makes `root` and `branch` those of `target`. Gives the depth up to which the old and the new way are the same.
    fn switch_branch(&mut self, target: Stage) -> u32 {
        let (root, depth) = self.root_and_depth(target);
        let old_root = core::mem::replace(&mut self.root, root);
        if old_root != root {
            self.branch.clear();
        }
        // No step has this stage.
        self.branch.resize((depth - root) as usize, Stage(0));
        let mut stage = target;
        while let Some(&Step { before, depth, .. }) = self.step(stage) {
            if core::mem::replace(&mut self.branch[(depth - root - 1) as usize], stage) == stage {
                return depth;
            }
            stage = before;
        }
        root.min(old_root)
    }

    fn tell(&mut self, subject: Subject) {
        match subject {
            Subject::Token(lexeme) => self.scanner.token(lexeme, &self.flat.text),
            Subject::Node(index) => self.scanner.node(Node::at(&self.flat, index)),
        }
    }

    /// Makes the way to `stage`, which starts at the end of the line, part of the line. No other step stays valid.
    pub fn commit(&mut self, stage: Stage) -> Stage {
        match self.step(stage) {
            // The commonest case needs no saved state.
            Some(&Step { event, before, .. }) if before == self.now && before.is_on_line() => {
                self.tell(event.subject);
                self.line.push(event);
            }
            _ => {
                self.go_to(stage);
                let events = self.branch.drain(..).map(|step| self.steps[(step.0 - STEP) as usize].event);
                self.line.extend(events);
            }
        }
        self.stand_at_end()
    }

    /// Tells the node at `index` of `entries`, and adds it to the line. The token before it ends at `position`.
    pub fn add_node(&mut self, entries: &mut Vec<Entry>, index: u32, position: u32) -> Stage {
        let (subject, end) = (Subject::Node(index), self.end());
        self.go_to(end);
        core::mem::swap(&mut self.flat.entries, entries);
        self.tell(subject);
        core::mem::swap(&mut self.flat.entries, entries);
        self.line.push(Event { subject, position, empties: self.empties(end, position) });
        self.stand_at_end()
    }

    /// The automaton never goes back past the line's end, so this drops what was kept for that.
    fn stand_at_end(&mut self) -> Stage {
        if !self.steps.is_empty() {
            self.steps.clear();
            self.scanner.forget_after(self.start);
        }
        (self.now, self.root) = (self.end(), self.end().0);
        self.now
    }

    /// Drops all after `stage`, which is on the line, so that the automaton can start there again.
    pub fn cut(&mut self, stage: Stage) {
        self.go_to(stage);
        self.scanner.save(stage.0);
        self.line.truncate(stage.0 as usize);
        self.steps.clear();
        self.start = stage.0;
    }

    /// Starts afresh, and tells the scanner of a finished tree: its own tokens in that, and the nodes it watches.
    pub(super) fn retell(&mut self, entries: &mut Vec<Entry>, is_watched: impl Fn(Entry) -> bool) {
        // Spans are numbered, and `given` pairs those numbers with tokens.
        let (mut spans, mut given) = (PairMap::default(), PairMap::default());
        let events = self.line.iter().chain(self.steps.iter().map(|step| &step.event));
        for Lexeme { start, token, end } in events.filter_map(Event::token) {
            given.add((spans.get_or_insert((start, end), spans.len() as u32), token.0));
        }
        self.cut(Stage(0));
        core::mem::swap(&mut self.flat.entries, entries);
        for index in 0..self.flat.entries.len() {
            let entry = self.flat.entries[index];
            if is_watched(entry) {
                self.tell(Subject::Node(index as u32));
            } else if entry.is_token() && !entry.is_missing() {
                let lexeme = Lexeme { token: self.flat.tables.rules.base(entry.token()), ..entry.lexeme() };
                let span = spans.get((lexeme.start, lexeme.end));
                if span.is_some_and(|span| given.get((span, lexeme.token.0)).is_some()) {
                    self.tell(Subject::Token(lexeme));
                }
            }
        }
        core::mem::swap(&mut self.flat.entries, entries);
    }
}

impl Event {
    fn token(&self) -> Option<Lexeme> {
        if let Subject::Token(lexeme) = self.subject { Some(lexeme) } else { None }
    }
}
