//! Parses a text by the automaton, noting checkpoints, and takes over what still holds of earlier parses.

use super::splice::{Joint, Source};
use super::trace::{Checkpoint, Event, Situation, Trace};
use crate::base::ids::{LabelId, NO_LABEL, NO_MATCH};
use crate::base::stacks::Stacks;
use crate::engine::{BY_TABLES, Input};
use crate::lexer::{Anchor, Blocks, Lexeme, Lines};
use crate::lr::{Driver, Goal, Outcome, Stepwise};
use crate::machine::{Frame, Machine};
use crate::tables::Tables;
use crate::tree::{Buffers, Builder, Entry};
use alloc::vec::Vec;
use core::mem::{replace, swap, take};
use core::ops::ControlFlow;

/// Comparing so many frames takes about as long as parsing a byte.
const FRAMES_PER_BYTE: usize = 8;

/// How many more checkpoints and events than the last trace a new one has room for at first.
const SPARE_ROOM: usize = 64;

/// What all parses of a document share. Checkpoints name blocks and saved modes by their numbers here.
pub(super) struct Shared<'g> {
    /// Those of the automaton that reads first.
    tables: &'g Tables,
    stepwise: Stepwise<'g>,
    blocks: Blocks,
    modes: Stacks,
    /// How far the lexer can look past its horizon: for one character, or to compare the text with a literal.
    slack: u32,
}

impl<'g> Shared<'g> {
    pub fn new(all: &'g Tables) -> Self {
        let literals = all
            .context
            .iter()
            .flat_map(|context| context.probe_prefix.iter())
            .chain(all.lexer.openers.iter());
        let (slack, tables) =
            (4 + literals.map(str::len).max().unwrap_or(0) as u32, all.resolved.as_deref().unwrap_or(all));
        Self {
            tables,
            stepwise: Stepwise::new(tables),
            blocks: Blocks::default(),
            modes: Stacks::default(),
            slack,
        }
    }

    /// How many blocks and stacks of modes have come up. None is ever dropped.
    pub fn size(&self) -> usize {
        self.blocks.list.len() + self.modes.len()
    }
}

/// How a parse is to be traced.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The bytes from one checkpoint to the next.
    pub spacing: u32,
    /// It gives up once it has read so many bytes itself.
    pub effort: usize,
}

/// The tree as the automaton wrote it, with its trace. Both may end before the text does.
#[derive(Default)]
pub(super) struct Draft {
    pub trace: Trace,
    pub entries: Vec<Entry>,
}

struct Reparse<'r, 'a, 'g> {
    input: &'a Input<'a>,
    shared: &'r mut Shared<'g>,
    driver: Driver<'a>,
    trace: Trace,
    /// The marks of the last checkpoint's frames, each with the labels that the entries before it and at it had then.
    edges: Vec<(u32, [LabelId; 2])>,
    /// The bytes that it has read itself, and the frames that it has compared in vain.
    spent: usize,
}

/// The next checkpoint of a source that the new parse may come to.
struct Candidate<'s> {
    source: &'s Source<'s>,
    index: usize,
    /// The last checkpoint that holds whatever follows the source's stretch.
    last: usize,
    /// The stack before the checkpoint `replayed`.
    frames: Vec<Frame>,
    replayed: usize,
}

/// `sources` are in the order of the text, and `tree` is only memory. Also gives how many bytes it has read itself.
pub(super) fn reparse<'a, 'g: 'a>(
    input: &'a Input<'a>,
    shared: &mut Shared<'g>,
    sources: &[Source<'_>],
    tree: Vec<Entry>,
    pace: Pace,
) -> (Draft, usize) {
    let mut reparse = Reparse::new(input, shared, input.builder(Buffers(tree)));
    if let Some(Source { trace, .. }) = sources.first() {
        reparse.trace.checkpoints.reserve(trace.checkpoints.len() + SPARE_ROOM);
        reparse.trace.events.reserve(trace.events.len() + SPARE_ROOM);
    }
    let (slack, mut state) = (reparse.shared.slack, reparse.driver.enter(input.entry));
    reparse.note(state);
    for mut candidate in sources.iter().map(|source| Candidate::new(source, slack)) {
        match reparse.read_up_to(Some(&mut candidate), &mut state, pace) {
            Stop::Joined => state = reparse.take_over(&candidate, state),
            Stop::Passed => {}
            Stop::Ended => return reparse.into_draft(),
        }
    }
    reparse.read_up_to(None, &mut state, pace);
    reparse.into_draft()
}

/// A parse from the last checkpoint before one edit, up to the first after it that still holds, or to the end of the text.
pub(super) struct Window {
    /// The checkpoint at which it starts, with its stack.
    pub first: usize,
    pub frames: Vec<Frame>,
    /// In place of the tree so far, it had two entries at most for each frame. This is the stack over those.
    pub skeleton: Vec<Frame>,
    pub draft: Draft,
    /// The checkpoint at which it ends, with its stack.
    pub joined: Option<(usize, Vec<Frame>)>,
}

/// `sources` are the stretches before and after the edit. Also gives how many bytes it has read.
pub(super) fn window<'a, 'g: 'a>(
    input: &'a Input<'a>,
    shared: &mut Shared<'g>,
    [before, after]: &[Source<'_>; 2],
    pace: Pace,
) -> (Option<Window>, usize) {
    let (first, mut frames) = (Candidate::new(before, shared.slack).last, Vec::new());
    let start = before.trace.checkpoints[first];
    before.trace.replay(&mut frames, 0..first + 1);
    let (mut tree, mut skeleton) = (Builder::new(Vec::new(), 0, input.lexer.text), Vec::new());
    for (index, frame) in frames.iter().enumerate() {
        let (end, position) =
            frames.get(index + 1).map_or((start.entries, start.position), |above| (above.mark, 0));
        skeleton.push(Frame { mark: tree.mark(), ..*frame });
        (frame.mark..end)
            .take(2)
            .for_each(|_| tree.leaf(Lexeme { token: NO_MATCH, start: 0, end: position }, NO_LABEL));
    }
    // An edit at the very start may have put a byte-order mark there, or taken one away.
    if first == 0 && start.position as usize != input.lexer.position() {
        return (None, 0);
    }
    let mut candidate =
        Candidate { frames: frames.clone(), replayed: first + 1, ..Candidate::new(after, shared.slack) };
    let mut reparse = Reparse::new(input, shared, Builder::default());
    reparse.trace.checkpoints.push(Checkpoint {
        entries: tree.mark(),
        events: 0,
        can_be_joined: true,
        ..start
    });
    let mut state = reparse.restart(tree, skeleton.clone());
    let mut joined = None;
    match reparse.read_up_to(Some(&mut candidate), &mut state, pace) {
        Stop::Joined => {
            reparse.note_unless_there(state);
            joined = Some((candidate.index, candidate.frames));
        }
        Stop::Passed => _ = reparse.read_up_to(None, &mut state, pace),
        Stop::Ended => {}
    }
    let (draft, read) = reparse.into_draft();
    let is_whole = joined.is_some() || draft.trace.end.is_some();
    let fits = is_whole && draft.trace.checkpoints[0].can_be_joined;
    (fits.then_some(Window { first, frames, skeleton, draft, joined }), read)
}

enum Stop {
    /// The parse stands where the candidate did.
    Joined,
    /// It has passed all of the candidate's source.
    Passed,
    /// The text has ended or failed, or the effort is spent.
    Ended,
}

/// A generated scanner does not tell how far it has looked, so the tables cut the text.
fn new_driver<'a>(input: &Input<'a>, tables: &'a Tables, tree: Builder) -> Driver<'a> {
    let helpers = input.program.parts.automaton;
    Driver::new(tables, (input.lexer.afresh(), BY_TABLES), tree, helpers, Goal::Preferred, input.budget)
}

impl<'s> Candidate<'s> {
    fn new(source: &'s Source<'s>, slack: u32) -> Self {
        let (checkpoints, old) = (&source.trace.checkpoints, &source.stretch.old);
        // The lexer may look at the byte before a token, so that must be in the stretch too.
        let index = if source.stretch.starts_text {
            0
        } else {
            checkpoints.partition_point(|it| it.position <= old.start).max(1)
        };
        let sound = checkpoints.partition_point(|it| it.horizon.saturating_add(slack) <= old.end);
        Self { source, index, last: sound.saturating_sub(1), frames: Vec::new(), replayed: 0 }
    }

    /// Passes the checkpoints before this position of the new text, and gives the next unless it has nothing to offer.
    fn at_or_after(&mut self, position: u32) -> Option<u32> {
        let moved = |index: usize| {
            self.source.trace.checkpoints[index].position.wrapping_add(self.source.stretch.shift)
        };
        while self.index < self.last && moved(self.index) < position {
            self.index += 1;
        }
        (self.index < self.last).then(|| moved(self.index))
    }
}

impl<'r, 'a, 'g: 'a> Reparse<'r, 'a, 'g> {
    fn new(input: &'a Input<'a>, shared: &'r mut Shared<'g>, tree: Builder) -> Self {
        let driver = new_driver(input, shared.tables, tree);
        let mut reparse =
            Self { input, shared, driver, trace: Trace::default(), edges: Vec::new(), spent: 0 };
        reparse.swap_shared();
        reparse
    }

    fn into_draft(mut self) -> (Draft, usize) {
        self.swap_shared();
        (Draft { trace: self.trace, entries: self.driver.machine.tree.entries }, self.spent)
    }

    fn read_up_to(&mut self, mut candidate: Option<&mut Candidate<'_>>, state: &mut u32, pace: Pace) -> Stop {
        while self.trace.end.is_none() {
            let (position, last) = (self.driver.machine.lexer.current.end, self.last());
            if let Some(candidate) = &mut candidate {
                match candidate.at_or_after(position) {
                    None => return Stop::Passed,
                    Some(next) if next == position && self.joins(candidate, *state) => return Stop::Joined,
                    Some(_) => {}
                }
            }
            if position - last.position >= pace.spacing && self.is_between_tokens() {
                self.note(*state);
                if self.spent >= pace.effort {
                    break;
                }
            }
            let (forks, mark) = (self.driver.work.forks, self.driver.machine.mark());
            let outcome = self.shared.stepwise.take_token(&mut self.driver, *state);
            self.spent += self.driver.machine.lexer.current.end.saturating_sub(position) as usize;
            if let Some(last) =
                self.trace.checkpoints.last_mut().filter(|last| last.entries == mark && mark > 0)
            {
                last.can_be_joined &= self.driver.work.forks == forks;
            }
            match outcome {
                Ok(ControlFlow::Continue(next)) => {
                    *state = next;
                    continue;
                }
                Ok(ControlFlow::Break(Outcome::Accepted)) => self.finish(*state),
                // The tree goes on past the last checkpoint, and may have labelled what lies before it.
                Ok(_) => self.take_back_labels(),
                // At a limit, the driver may be left with the tree of a node that forks have handed back.
                Err(_) => self.trace = Trace::default(),
            }
            break;
        }
        Stop::Ended
    }

    fn last(&self) -> Checkpoint {
        self.trace.checkpoints[self.trace.checkpoints.len() - 1]
    }

    /// Lends the blocks and the saved modes to the lexer, or takes them back.
    fn swap_shared(&mut self) {
        let lexer = &mut self.driver.machine.lexer;
        swap(&mut lexer.blocks, &mut self.shared.blocks);
        if lexer.tables.standalone.is_some() {
            swap(lexer.memo.mode_stacks(), &mut self.shared.modes);
        }
    }

    /// Whether the tree ends in a token with text, or in nodes around that. Nothing there knows of the text after it.
    fn is_between_tokens(&self) -> bool {
        let Machine { tree, lexer, .. } = &self.driver.machine;
        let last = tree.entries.iter().rfind(|entry| entry.descendants() == 0);
        last.is_some_and(|last| {
            last.is_token() && last.next_start() < last.end && last.end == lexer.current.end
        })
    }

    fn situation(&mut self, state: u32) -> Situation {
        let lexer = &mut self.driver.machine.lexer;
        let anchor = lexer.tables.anchor_at(lexer.text, lexer.current.end, &mut lexer.memo);
        Situation { state, layout: lexer.lines.now, modes: anchor.map(|anchor| anchor.modes) }
    }

    fn note_unless_there(&mut self, state: u32) {
        if self.last().entries < self.driver.machine.mark() {
            self.note(state);
        }
    }

    /// Adds a checkpoint for where the parse stands.
    fn note(&mut self, state: u32) {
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
    fn watch_edges(&mut self, from: usize) {
        let (machine, mut edges) = (&self.driver.machine, take(&mut self.edges));
        edges.truncate(from);
        let marks = machine.frames[from..].iter().map(|frame| frame.mark).chain([machine.mark()]);
        edges.extend(marks.map(|mark| (mark, self.labels_at(mark, machine.mark()))));
        self.edges = edges;
    }

    /// Those that entries from before the last checkpoint have got since. Only the top frames can have given any.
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

    fn take_back_labels(&mut self) {
        for event in self.late_labels(0).collect::<Vec<_>>() {
            if let Event::Label { edge, is_before, .. } = event {
                self.driver.machine.tree.entries[(edge - u32::from(is_before)) as usize].remove_label();
            }
        }
    }

    fn finish(&mut self, state: u32) {
        let lexer = &mut self.driver.machine.lexer;
        self.trace.end = Some(lexer.current.token);
        (lexer.current.end, lexer.memo.horizon) = (lexer.text.len() as u32, lexer.text.len());
        self.note(state);
    }

    /// Whether the parse is where the earlier one was at the candidate, which has the same position.
    fn joins(&mut self, candidate: &mut Candidate<'_>, state: u32) -> bool {
        let (trace, entries) = (candidate.source.trace, self.driver.machine.mark());
        let old = trace.checkpoints[candidate.index];
        if !old.can_be_joined
            || candidate.index > 0 && !self.is_between_tokens()
            || old.situation != self.situation(state)
        {
            return false;
        }
        trace.replay(
            &mut candidate.frames,
            replace(&mut candidate.replayed, candidate.index + 1)..candidate.index + 1,
        );
        let frames = &self.driver.machine.frames;
        let fits = Joint { frames: [&candidate.frames, frames], entries: [old.entries, entries] }.fits();
        self.spent += if fits { 0 } else { frames.len() / FRAMES_PER_BYTE };
        fits
    }

    /// Goes to the candidate's last sound checkpoint, and gives the state there.
    fn take_over(&mut self, candidate: &Candidate<'_>, state: u32) -> u32 {
        self.note_unless_there(state);
        let (Candidate { source, index, last, .. }, first_new) = (candidate, self.trace.checkpoints.len());
        let (mut tree, mut frames) =
            (take(&mut self.driver.machine.tree), take(&mut self.driver.machine.frames));
        let joint = Joint {
            frames: [&candidate.frames, &frames],
            entries: [source.trace.checkpoints[*index].entries, tree.mark()],
        };
        source.splice([*index, *last], &joint, &mut tree.entries, &mut self.trace);
        self.trace.end = source.trace.end.filter(|_| *last == source.trace.checkpoints.len() - 1);
        self.trace.replay(
            &mut frames,
            if self.trace.end.is_none() { first_new..self.trace.checkpoints.len() } else { 0..0 },
        );
        self.restart(tree, frames)
    }

    /// Goes on from the last checkpoint, and gives its state. What the driver has learnt of its stack does not hold there.
    fn restart(&mut self, mut tree: Builder, frames: Vec<Frame>) -> u32 {
        let Checkpoint { position, horizon, situation, .. } = self.last();
        tree.last_end = position;
        self.swap_shared();
        self.driver = new_driver(self.input, self.shared.tables, tree);
        self.driver.machine.frames = frames;
        let lexer = &mut self.driver.machine.lexer;
        lexer.current = Lexeme { token: NO_MATCH, start: position, end: position };
        (lexer.lines, lexer.memo.horizon) = (Lines::new(situation.layout), horizon as usize);
        if let Some(modes) = situation.modes {
            lexer.memo.resume(Anchor { position, modes, previous: None }, Stacks::default());
        }
        self.swap_shared();
        self.watch_edges(0);
        situation.state
    }
}
