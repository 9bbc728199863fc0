//! A reader's trail: a move for each token that it has read, dropped or inserted, linked to those of the open rules.

use super::{Cursor, Reader};
use crate::base::ids::NONE;
use crate::lexer::Lexeme;
use crate::tables::token_shapes;

/// How many moves back the reader looks for an earlier round of the same loop.
const LOOP_LENGTH: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MoveKind {
    Read,
    /// Read as just this token, whatever else a lexer would find there.
    Given,
    Dropped,
    Inserted,
    /// Inserted as the start of a rule that goes on, so it belongs next to the text after it.
    Leading,
}

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub kind: MoveKind,
    pub lexeme: Lexeme,
    pub before: Cursor,
    /// The depth of the rule that took the token.
    pub depth: u32,
    /// The move before it whose rule was still open, or `NONE`.
    below: u32,
}

impl MoveKind {
    pub fn is_insertion(self) -> bool {
        matches!(self, Self::Inserted | Self::Leading)
    }

    pub fn is_edit(self) -> bool {
        !matches!(self, Self::Read | Self::Given)
    }
}

impl Reader<'_> {
    /// Leaves a token out, and goes on at the position and the layout of `after`.
    pub fn drop(&mut self, lexeme: Lexeme, after: Cursor) {
        let (before, below) = (self.cursor, self.top(self.trail.len()));
        self.recogniser.steps += 1;
        self.trail.push(Move { kind: MoveKind::Dropped, lexeme, before, depth: 0, below });
        self.cursor = Cursor { kernel: before.kernel, ..after };
    }

    /// Undoes the moves from `index` on.
    pub fn rewind(&mut self, index: usize) {
        self.cursor = self.cursor_before(index);
        self.trail.truncate(index);
    }

    pub fn cursor_before(&self, index: usize) -> Cursor {
        self.trail.get(index).map_or(self.cursor, |next| next.before)
    }

    /// The moves before `end` whose tokens are children of rules that were then open at `level`, from the last
    /// backwards. Of a loop, only the last round is listed.
    pub fn open_moves(&self, end: usize, level: u32) -> impl Iterator<Item = (usize, &Move)> {
        let mut next = self.top(end) as usize;
        while let Some(open) = self.trail.get(next)
            && open.depth > level
        {
            next = open.below as usize;
        }
        core::iter::from_fn(move || {
            let found = self.trail.get(next)?;
            Some((core::mem::replace(&mut next, found.below as usize), found))
        })
    }

    /// The last move before `end` that is not a drop, or `NONE`.
    fn top(&self, end: usize) -> u32 {
        match self.trail[..end].last() {
            Some(last) if last.kind == MoveKind::Dropped => last.below,
            _ => (end as u32).wrapping_sub(1),
        }
    }

    /// Adds a move to the trail, and links it to the latest move whose rule is still open.
    pub fn record(&mut self, kind: MoveKind, lexeme: Lexeme, level: u32, next: Cursor) {
        let mut depth = 0;
        for seed in self.recogniser.seeds(next.kernel) {
            depth = depth.max(self.recogniser.lists.depth(seed.origin));
        }
        let (mut below, rules) = (NONE, self.recogniser.rules);
        for (count, (index, open)) in self.open_moves(self.trail.len(), level).enumerate() {
            if count == 0 {
                below = index as u32;
            }
            if count == LOOP_LENGTH || open.depth != depth {
                break;
            }
            // A loop may come back to the state after its opener, which is no round of it.
            let opens = || match self.shape(open.lexeme.token) {
                token_shapes::OTHER | token_shapes::CLOSER => false,
                token_shapes::WORD => {
                    self.trail.get(open.below as usize).is_none_or(|outer| outer.depth < depth)
                }
                _ => rules.base(open.lexeme.token) != rules.base(lexeme.token),
            };
            if self.cursor_before(index + 1).kernel == next.kernel && !opens() {
                below = open.below;
            }
        }
        let mut before = self.cursor;
        if !self.keeps_all_moves {
            // The move below must still be followed by the cursor that it led to.
            before = self.cursor_before(below.wrapping_add(1) as usize);
            self.trail.truncate(below.wrapping_add(1) as usize);
        }
        self.trail.push(Move { kind, lexeme, before, depth, below });
        self.cursor = next;
    }
}
