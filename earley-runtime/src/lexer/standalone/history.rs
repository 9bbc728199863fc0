//! The lexer's modes at each position of one text.
//!
//! They depend on the text alone. So the engines need not know of them: they read ahead and go back as ever, and the
//! lexer looks up where it stands.

use crate::base::ids::NONE;
use crate::base::stacks::Stacks;
use crate::lexer::Lexeme;
use crate::tables::mode_changes::{POP, PUSH};
use alloc::vec::Vec;

/// The current mode, and the stack of those to go back to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Modes {
    pub current: u32,
    saved: u32,
}

/// A position between tokens, with what the lexer knows there.
#[derive(Clone, Copy)]
pub(crate) struct Anchor {
    pub position: u32,
    pub modes: Modes,
    /// The token before it, which is kept only for predicates.
    pub previous: Option<Lexeme>,
}

#[derive(Default)]
pub(super) struct History {
    pub stacks: Stacks,
    /// In order, the positions at which anything changes. It knows nothing before the first.
    pub anchors: Vec<Anchor>,
    /// The text up to here has been read, one token after the other.
    pub frontier: usize,
    /// Whether it has needed a saved mode from before its first anchor.
    pub is_incomplete: bool,
}

impl Modes {
    pub const FIRST: Self = Self { current: 0, saved: Stacks::EMPTY };
    const UNKNOWN_STACK: u32 = NONE - 1;

    /// In this mode, with saved modes that are not known.
    pub fn on_top(current: u32) -> Self {
        Self { current, saved: Self::UNKNOWN_STACK }
    }
}

impl History {
    pub fn start_at(&mut self, anchor: Anchor) {
        self.anchors.clear();
        self.anchors.push(anchor);
        (self.frontier, self.is_incomplete) = (anchor.position as usize, false);
    }

    /// `None` before the first anchor.
    #[inline]
    pub fn before(&self, position: usize) -> Option<Anchor> {
        let is_before = |anchor: &Anchor| anchor.position as usize <= position;
        let last = self.anchors.last().copied().filter(is_before);
        last.or_else(|| self.anchors[..self.anchors.partition_point(is_before)].last().copied())
    }

    /// `None` if there is no mode to go back to.
    pub fn changed(&mut self, Modes { current, saved }: Modes, change: u32) -> Option<Modes> {
        Some(match change {
            POP => {
                self.is_incomplete |= saved == Modes::UNKNOWN_STACK;
                let (saved, current) = self.stacks.pop(saved)?;
                Modes { current, saved }
            }
            PUSH.. => Modes { current: change - PUSH, saved: self.stacks.push(saved, current) },
            _ => Modes { current: change, saved },
        })
    }
}
