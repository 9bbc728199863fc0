//! Runs the automaton by [strides](super::strides), for a grammar that has no generated code for it.

use super::driver::Driver;
use super::strides::{End, Strides, UNREAD, Work};
use crate::base::ids::{LabelId, TokenKind};
use crate::machine::{Halt, Machine};
use alloc::boxed::Box;

/// A doubtful token is checked by strides through this many frames. Further down, trials have shortcuts.
const MAX_CHECKED: usize = 8;

/// Goes on from a state whose token has been read.
pub type Striding = fn(&mut Driver<'_>, u32) -> Halt;

/// What is known of the next token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    Unread,
    /// It may hide the right one.
    Unchecked,
    Checked,
}

/// Why the strides have stopped, and in which state.
pub(super) enum Stop {
    /// As for generated code. Where the next token is to be read, no reduction is due.
    Halt(Halt),
    /// A watched node has been made. What is known of the token is still so.
    Watched(u32, Next),
}

pub fn by_strides(driver: &mut Driver<'_>, mut state: u32) -> Halt {
    let Driver { machine, source, automaton, nodes, strides, .. } = driver;
    let strides =
        strides.get_or_insert_with(|| Box::new(Strides::new(source.tables, nodes, &[], machine.lexer.text)));
    let mut next = Next::Checked;
    loop {
        match strides.advance(machine, state, next) {
            Stop::Halt(Halt::Read(after)) if after != automaton.floor && !machine.is_full() => state = after,
            Stop::Halt(halt) => return halt,
            Stop::Watched(..) => unreachable!("no node is watched"),
        }
        (source.scan)(&mut machine.lexer, source.allowed_in(state));
        next = Next::Unchecked;
    }
}

impl Strides<'_> {
    /// Takes the next token if it has been read, and makes the reductions after it that need no other.
    #[inline(always)]
    pub fn advance(&mut self, machine: &mut Machine<'_>, mut state: u32, next: Next) -> Stop {
        let (mut token, mut is_unchecked) =
            (if next == Next::Unread { UNREAD } else { machine.token() }, next == Next::Unchecked);
        loop {
            let (origin, mark) = machine.top();
            let stride = self.find(origin, state, token);
            if core::mem::take(&mut is_unchecked) & stride.is_doubtful
                && !self.is_taken(machine, state, token)
            {
                return Stop::Halt(Halt::Verify(state));
            }
            // The check may have dropped the lists of works.
            let stride = if stride.is_doubtful { self.find(origin, state, token) } else { stride };
            machine.tree.label_last(LabelId(stride.label.into()));
            match stride.nodes.single() {
                Some(node) => machine.tree.close_if_any(mark, node, machine.lexer.current.start),
                None => do_works(machine, mark, self.works(stride.nodes)),
            }
            machine.pop(stride.frames.into());
            state = stride.state;
            match stride.end {
                End::Pop => continue,
                End::Push => {
                    let mark = machine.mark();
                    machine.push(stride.origin, mark);
                    machine.leaf(stride.leaf_label.into());
                    machine.tree.close_if_any(mark, stride.around_leaf, 0);
                }
                End::Shift => machine.leaf(stride.leaf_label.into()),
                End::Read => {}
                End::Empty if machine.is_full() => return Stop::Halt(Halt::Act(stride.origin)),
                End::Empty => {
                    machine.push(stride.origin, machine.mark());
                    continue;
                }
                End::Tell => {
                    return Stop::Watched(state, if token == UNREAD { Next::Unread } else { Next::Checked });
                }
                End::Halt => return Stop::Halt(Halt::Act(state)),
            }
            if !stride.goes_on {
                return Stop::Halt(Halt::Read(state));
            }
            token = UNREAD;
        }
    }

    /// Whether a few strides show that `token` can come in `state`.
    #[inline(never)]
    pub fn is_taken(&mut self, machine: &Machine<'_>, mut state: u32, token: TokenKind) -> bool {
        let mut depth = machine.frames.len();
        for _ in 0..MAX_CHECKED {
            let stride = self.find(machine.frames[depth - 1].state, state, token);
            match stride.end {
                End::Pop | End::Tell => (depth, state) = (depth - usize::from(stride.frames), stride.state),
                End::Push | End::Shift => return true,
                End::Empty | End::Read | End::Halt => break,
            }
        }
        false
    }
}

fn do_works(machine: &mut Machine<'_>, mark: u32, works: &[Work]) {
    for &work in works {
        match work {
            Work::Node(alternative, label) => {
                machine.tree.close_labelled(mark, alternative, label, machine.lexer.current.start)
            }
            Work::LabelFirst(label) => machine.tree.label(mark + 1, label),
        }
    }
}
