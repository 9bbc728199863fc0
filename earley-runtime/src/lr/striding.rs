//! Runs the automaton by [strides](super::strides), for a grammar that has no generated code for it.

use super::driver::Driver;
use super::strides::{End, Stride, Strides, UNREAD};
use crate::base::ids::TokenKind;
use crate::machine::{Halt, Machine};
use alloc::boxed::Box;

/// A doubtful token is checked by strides through this many frames. Further down, trials have shortcuts.
const MAX_CHECKED: usize = 8;

/// Goes on from a state whose token has been read.
pub type Striding = fn(&mut Driver<'_>, u32) -> Halt;

pub fn by_strides(driver: &mut Driver<'_>, state: u32) -> Halt {
    let Driver { machine, source, automaton, nodes, strides, .. } = driver;
    let strides = &mut **strides.get_or_insert_with(|| Box::new(Strides::new(automaton, nodes)));
    let (mut state, mut token) = (state, machine.token());
    loop {
        let (origin, mut mark) = machine.top();
        let mut index = strides.find(origin, state, token);
        let end = loop {
            let Stride { label, nodes: (first, last), end } = strides.list[index as usize];
            machine.tree.label(machine.mark(), label);
            for &(alternative, label) in &strides.nodes[first as usize..last as usize] {
                machine.tree.close_labelled(mark, alternative, label, machine.lexer.current.start);
            }
            let End::Push { origin, label, next } = end else { break end };
            (mark, index) = (machine.mark(), next);
            machine.push(origin, mark);
            machine.leaf(label.0);
            token = UNREAD;
        };
        match end {
            End::Pop { frames, state: next } => {
                machine.pop(frames);
                state = next;
                continue;
            }
            End::Close { frames, label, state: next } => {
                machine.pop(frames);
                machine.leaf(label.0);
                (state, token) = (next, UNREAD);
                continue;
            }
            End::Empty { origin, state: next } if !machine.is_full() => {
                machine.push(origin, machine.mark());
                state = next;
                continue;
            }
            End::Shift { frames, label, state: next } => {
                machine.pop(frames);
                machine.leaf(label.0);
                state = next;
            }
            End::Read(next) => state = next,
            End::Tell { frames, state } => {
                machine.pop(frames);
                return if token == UNREAD { Halt::Read(state) } else { Halt::Verify(state) };
            }
            End::Empty { origin: state, .. } | End::Halt(state) | End::Push { origin: state, .. } => {
                return Halt::Act(state);
            }
        }
        (source.scan)(&mut machine.lexer, source.allowed_in(state));
        token = machine.token();
        if source.tables.rules.set_has(automaton.state_contested.at(state), token)
            && !is_taken(strides, machine, state, token)
        {
            return Halt::Verify(state);
        } else if machine.is_full() {
            return Halt::Act(state);
        }
    }
}

/// Whether a few strides show that `token` can come in `state`.
#[inline(never)]
fn is_taken(strides: &mut Strides<'_>, machine: &Machine<'_>, mut state: u32, token: TokenKind) -> bool {
    let mut depth = machine.frames.len();
    for _ in 0..MAX_CHECKED {
        let index = strides.find(machine.frames[depth - 1].state, state, token);
        match strides.list[index as usize].end {
            End::Pop { frames, state: next } | End::Tell { frames, state: next } => {
                (depth, state) = (depth - frames as usize, next)
            }
            End::Push { .. } | End::Shift { .. } | End::Close { .. } => return true,
            End::Empty { .. } | End::Read(_) | End::Halt(_) => break,
        }
    }
    false
}
