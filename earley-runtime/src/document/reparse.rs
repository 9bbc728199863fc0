//! Parses a text by the automaton, noting checkpoints, and takes over what still holds of earlier parses.

use super::splice::{Joint, Source};
use super::trace::{Checkpoint, Trace};
use crate::base::ids::{LabelId, NO_MATCH};
use crate::base::stacks::Stacks;
use crate::engine::{BY_TABLES, Input};
use crate::lexer::{Anchor, Blocks, Lexeme, Lines};
use crate::lr::{Driver, Goal, Outcome, Stepwise};
use crate::machine::Frame;
use crate::tables::{Strings, Tables};
use crate::tree::{Builder, Entry};
use alloc::vec::Vec;
use core::mem::{swap, take};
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
    pub slack: u32,
}

impl<'g> Shared<'g> {
    pub fn new(all: &'g Tables) -> Self {
        let longest = |literals: &Strings| literals.iter().map(str::len).max().unwrap_or(0) as u32;
        let in_guards = all.context.as_ref().map_or(0, |context| longest(&context.probe_prefix));
        let (tables, slack) =
            (all.resolved.as_deref().unwrap_or(all), 4 + in_guards.max(longest(&all.lexer.openers)));
        let (blocks, modes) = Default::default();
        Self { tables, stepwise: Stepwise::new(tables), blocks, modes, slack }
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

pub(super) struct Reparse<'r, 'a, 'g> {
    input: &'a Input<'a>,
    shared: &'r mut Shared<'g>,
    pub driver: Driver<'a>,
    /// The automaton's state.
    pub state: u32,
    pace: Pace,
    pub trace: Trace,
    /// The marks of the last checkpoint's frames, each with the labels that the entries before it and at it had then.
    pub edges: Vec<(u32, [LabelId; 2])>,
    /// The bytes that it has read itself, and the frames that it has compared in vain.
    spent: usize,
}

/// The next checkpoint of a source that the new parse may come to.
pub(super) struct Candidate<'s> {
    pub source: &'s Source<'s>,
    pub index: usize,
    /// The last checkpoint that holds whatever follows the source's stretch.
    pub last: usize,
    /// The stack before the checkpoint `replayed`.
    pub frames: Vec<Frame>,
    pub replayed: usize,
}

pub(super) enum Stop {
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
    pub fn new(source: &'s Source<'s>, slack: u32) -> Self {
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
    pub fn new(input: &'a Input<'a>, shared: &'r mut Shared<'g>, tree: Builder, pace: Pace) -> Self {
        let (driver, (state, trace, edges, spent)) =
            (new_driver(input, shared.tables, tree), Default::default());
        let mut reparse = Self { input, shared, driver, state, pace, trace, edges, spent };
        reparse.swap_shared();
        reparse
    }

    /// Parses from the start of the text. `sources` are in its order.
    pub fn run(&mut self, sources: &[Source<'_>]) {
        if let Some(Source { trace, .. }) = sources.first() {
            self.trace.checkpoints.reserve(trace.checkpoints.len() + SPARE_ROOM);
            self.trace.events.reserve(trace.events.len() + SPARE_ROOM);
        }
        self.state = self.driver.enter(self.input.entry);
        self.note();
        for source in sources {
            let mut candidate = Candidate::new(source, self.shared.slack);
            match self.read_up_to(Some(&mut candidate)) {
                Stop::Joined => self.take_over(&candidate),
                Stop::Passed => {}
                Stop::Ended => return,
            }
        }
        self.read_up_to(None);
    }

    /// Also gives how many bytes it has read itself.
    pub fn into_draft(mut self) -> (Draft, usize) {
        self.swap_shared();
        (Draft { trace: self.trace, entries: self.driver.machine.tree.entries }, self.spent)
    }

    pub fn read_up_to(&mut self, mut candidate: Option<&mut Candidate<'_>>) -> Stop {
        while self.trace.end.is_none() {
            let (position, last) = (self.driver.machine.lexer.current.end, self.last());
            if let Some(candidate) = &mut candidate {
                match candidate.at_or_after(position) {
                    None => return Stop::Passed,
                    Some(next) if next == position && self.joins(candidate) => return Stop::Joined,
                    Some(_) => {}
                }
            }
            if position - last.position >= self.pace.spacing && self.is_between_tokens() {
                self.note();
                if self.spent >= self.pace.effort {
                    break;
                }
            }
            let (forks, mark) = (self.driver.work.forks, self.driver.machine.mark());
            let outcome = self.shared.stepwise.take_token(&mut self.driver, self.state);
            self.spent += self.driver.machine.lexer.current.end.saturating_sub(position) as usize;
            if let Some(last) =
                self.trace.checkpoints.last_mut().filter(|last| last.entries == mark && mark > 0)
            {
                last.can_be_joined &= self.driver.work.forks == forks;
            }
            match outcome {
                Ok(ControlFlow::Continue(next)) => {
                    self.state = next;
                    continue;
                }
                Ok(ControlFlow::Break(Outcome::Accepted)) => self.finish(),
                // The tree goes on past the last checkpoint, and may have labelled what lies before it.
                Ok(_) => self.take_back_labels(),
                // At a limit, the driver may be left with the tree of a node that forks have handed back.
                Err(_) => self.trace = Trace::default(),
            }
            break;
        }
        Stop::Ended
    }

    pub fn last(&self) -> Checkpoint {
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

    /// Whether the parse is where the earlier one was at the candidate, which has the same position.
    fn joins(&mut self, candidate: &mut Candidate<'_>) -> bool {
        let (trace, entries) = (candidate.source.trace, self.driver.machine.mark());
        let old = trace.checkpoints[candidate.index];
        if !old.can_be_joined
            || candidate.index > 0 && !self.is_between_tokens()
            || old.situation != self.situation()
        {
            return false;
        }
        trace.replay(&mut candidate.frames, candidate.replayed..candidate.index + 1);
        candidate.replayed = candidate.index + 1;
        let frames = &self.driver.machine.frames;
        let fits = Joint { frames: [&candidate.frames, frames], entries: [old.entries, entries] }.fits();
        self.spent += if fits { 0 } else { frames.len() / FRAMES_PER_BYTE };
        fits
    }

    /// Goes to the candidate's last sound checkpoint.
    fn take_over(&mut self, candidate: &Candidate<'_>) {
        self.note_unless_there();
        let (Candidate { source, index, last, .. }, first_new) = (candidate, self.trace.checkpoints.len());
        let (mut tree, mut frames) =
            (take(&mut self.driver.machine.tree), take(&mut self.driver.machine.frames));
        let entries = [source.trace.checkpoints[*index].entries, tree.mark()];
        let joint = Joint { frames: [&candidate.frames, &frames], entries };
        source.splice([*index, *last], &joint, &mut tree.entries, &mut self.trace);
        self.trace.end = source.trace.end.filter(|_| *last == source.trace.checkpoints.len() - 1);
        if self.trace.end.is_none() {
            self.trace.replay(&mut frames, first_new..self.trace.checkpoints.len());
        }
        self.restart(tree, frames);
    }

    /// Goes on from the last checkpoint. What the driver has learnt of its stack does not hold there.
    pub fn restart(&mut self, mut tree: Builder, frames: Vec<Frame>) {
        let Checkpoint { position, horizon, situation, .. } = self.last();
        tree.last_end = position;
        self.swap_shared();
        self.driver = new_driver(self.input, self.shared.tables, tree);
        (self.driver.machine.frames, self.state) = (frames, situation.state);
        let lexer = &mut self.driver.machine.lexer;
        lexer.current = Lexeme { token: NO_MATCH, start: position, end: position };
        (lexer.lines, lexer.memo.horizon) = (Lines::new(situation.layout), horizon as usize);
        if let Some(modes) = situation.modes {
            lexer.memo.resume(Anchor { position, modes, previous: None }, Stacks::default());
        }
        self.swap_shared();
        self.watch_edges(0);
    }
}
