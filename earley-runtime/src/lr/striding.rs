//! Runs the automaton by [strides](super::strides), for a grammar that has no generated code for it.

use super::driver::Driver;
use super::strides::{End, Strides, UNREAD, Work};
use crate::base::ids::TokenKind;
use crate::machine::{Halt, Machine};
use crate::tree::NodeTag;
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
    let strides = strides.get_or_insert_with(|| Box::new(Strides::new(source.tables, nodes, &[])));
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
        let mut token = if next == Next::Unread { UNREAD } else { machine.token() };
        let (origin, mut mark) = machine.top();
        let mut stride = *self.find(origin, state, token);
        if next == Next::Unchecked && stride.is_doubtful {
            if !self.is_taken(machine, state, token) {
                return Stop::Halt(Halt::Verify(state));
            }
            // The check may have dropped the lists of works.
            stride = *self.find(origin, state, token);
        }
        loop {
            machine.label_last(stride.label.into());
            match stride.nodes.single() {
                _ if stride.nodes.is_empty() => {}
                Some(node) => machine.tree.close_by_tag(mark, node, machine.lexer.current.start),
                None => do_works(machine, mark, self.works(stride.nodes)),
            }
            machine.pop(stride.frames.into());
            state = stride.state;
            match stride.end {
                End::Pop => {}
                End::Push | End::Shift => {
                    if stride.end == End::Push {
                        machine.push(stride.origin, machine.mark());
                    }
                    machine.leaf(stride.leaf_label.into());
                    if stride.around_leaf != NodeTag::NOTHING {
                        machine.tree.close_by_tag(machine.mark() - 1, stride.around_leaf, 0);
                    }
                    if !stride.goes_on {
                        return Stop::Halt(Halt::Read(state));
                    }
                    token = UNREAD;
                }
                End::Read => return Stop::Halt(Halt::Read(state)),
                End::Empty if machine.is_full() => return Stop::Halt(Halt::Act(stride.origin)),
                End::Empty => machine.push(stride.origin, machine.mark()),
                End::Tell => {
                    return Stop::Watched(state, if token == UNREAD { Next::Unread } else { Next::Checked });
                }
                End::Halt => return Stop::Halt(Halt::Act(state)),
            }
            let origin;
            (origin, mark) = machine.top();
            stride = *self.find(origin, state, token);
        }
    }

    /// Whether a few strides show that `token` can come in `state`.
    #[inline(never)]
    fn is_taken(&mut self, machine: &Machine<'_>, mut state: u32, token: TokenKind) -> bool {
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
                machine.tree.close_by_tag(mark, NodeTag::new(alternative, label), machine.lexer.current.start)
            }
            Work::LabelFirst(label) => machine.tree.label(mark + 1, label),
        }
    }
}
