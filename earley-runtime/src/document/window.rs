//! Parses just the tokens around one edit, for a patch.

use super::reparse::{Candidate, Draft, Pace, Reparse, Shared, Stop};
use super::splice::Source;
use super::trace::Checkpoint;
use crate::base::ids::{NO_LABEL, NO_MATCH};
use crate::engine::Input;
use crate::lexer::Lexeme;
use crate::machine::Frame;
use crate::tree::Builder;
use alloc::vec::Vec;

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
        for _ in frame.mark..end.min(frame.mark + 2) {
            tree.leaf(Lexeme { token: NO_MATCH, start: 0, end: position }, NO_LABEL);
        }
    }
    // An edit at the very start may have put a byte-order mark there, or taken one away.
    if first == 0 && start.position as usize != input.lexer.position() {
        return (None, 0);
    }
    let mut candidate =
        Candidate { frames: frames.clone(), replayed: first + 1, ..Candidate::new(after, shared.slack) };
    let mut reparse = Reparse::new(input, shared, Builder::default(), pace);
    let first_own = Checkpoint { entries: tree.mark(), events: 0, can_be_joined: true, ..start };
    reparse.trace.checkpoints.push(first_own);
    reparse.restart(tree, skeleton.clone());
    let mut joined = None;
    match reparse.read_up_to(Some(&mut candidate)) {
        Stop::Joined => {
            reparse.note_unless_there();
            joined = Some((candidate.index, candidate.frames));
        }
        Stop::Passed => _ = reparse.read_up_to(None),
        Stop::Ended => {}
    }
    let (draft, read) = reparse.into_draft();
    let is_whole = joined.is_some() || draft.trace.end.is_some();
    let fits = is_whole && draft.trace.checkpoints[0].can_be_joined;
    (fits.then_some(Window { first, frames, skeleton, draft, joined }), read)
}
