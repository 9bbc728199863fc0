//! The way up a tree, and the way to an offset.
//!
//! An entry does not know its parent, which is the first later entry whose subtree reaches back to it. So that the search
//! can pass over a long list of siblings, a large tree remembers how far each block of entries reaches back, and each
//! block of blocks.

use super::{Flat, Node, Token};
use alloc::{boxed::Box, vec::Vec};
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

const BLOCK: usize = 64;
/// A smaller tree is searched entry by entry, which saves each parse an allocation.
const LARGE: usize = 1024;
const UNKNOWN: u32 = 0;

/// As a trait object they are out of sight of Clippy, which would take a view for a mutable key of a map.
trait Cells: AsRef<[AtomicU32]> + Send + Sync + UnwindSafe + RefUnwindSafe {}

impl Cells for Vec<AtomicU32> {}

/// For each block, one more than the lowest index that its entries reach. It is worked out when it is first needed.
/// Each level of blocks follows the one below.
#[derive(Default)]
pub(crate) struct Reaches(Option<Box<dyn Cells>>);

impl Reaches {
    pub fn new(entry_count: usize) -> Self {
        if entry_count < LARGE { Self(None) } else { Self::of_cells(entry_count / (BLOCK - 1)) }
    }

    fn of_cells(count: usize) -> Self {
        Self(Some(Box::new((0..count).map(|_| AtomicU32::new(UNKNOWN)).collect::<Vec<_>>())))
    }

    fn cells(&self) -> &[AtomicU32] {
        self.0.as_deref().map_or(&[], AsRef::as_ref)
    }
}

impl Clone for Reaches {
    fn clone(&self) -> Self {
        if self.0.is_some() { Self::of_cells(self.cells().len()) } else { Self(None) }
    }
}

impl Flat<'_> {
    fn parent_of(&self, child: u32) -> Option<u32> {
        let mut index = child as usize + 1;
        let mut most_levels = if self.reaches.cells().is_empty() { 0 } else { u32::MAX };
        while index < self.entries.len() {
            // The largest whole block that starts here, and is smaller than any that is known to hold the parent.
            let fitting = (self.entries.len() - index).ilog2().min(index.trailing_zeros()) / BLOCK.ilog2();
            let level = fitting.min(most_levels);
            let size = BLOCK.pow(level);
            if self.reach(level, index / size) > child {
                index += size;
            } else if level == 0 {
                return Some(index as u32);
            } else {
                most_levels = level - 1;
            }
        }
        None
    }

    /// The lowest index in the subtrees of a block's entries. A block of level 0 is one entry.
    fn reach(&self, level: u32, block: usize) -> u32 {
        if level == 0 {
            return block as u32 - self.entries[block].descendants();
        }
        let below: usize = (1..level).map(|lower| self.entries.len() / BLOCK.pow(lower)).sum();
        let cell = &self.reaches.cells()[below + block];
        if cell.load(Relaxed) == UNKNOWN {
            let parts = (block * BLOCK..(block + 1) * BLOCK).map(|part| self.reach(level - 1, part));
            cell.store(parts.fold(u32::MAX, u32::min) + 1, Relaxed);
        }
        cell.load(Relaxed) - 1
    }
}

impl<'t> Node<'t> {
    /// The node directly above. The root has none.
    pub fn parent(self) -> Option<Self> {
        // Only an empty node looks at its floor, and then its children have the same.
        Some(Self { index: self.flat.parent_of(self.index)?, ..self })
    }

    /// The parent, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        core::iter::successors(self.parent(), |node| node.parent())
    }

    /// The token below that holds the byte at `offset`. Skipped text has none.
    pub fn token_at(self, offset: usize) -> Option<Token<'t>> {
        self.token_ending_after(offset).filter(|token| token.span().contains(&offset))
    }

    /// The innermost node that holds the byte at `offset`, which may be this one.
    pub fn node_at(self, offset: usize) -> Option<Self> {
        let mut node = self.token_ending_after(offset).filter(|_| self.span().contains(&offset))?.parent();
        while !node.span().contains(&offset) {
            node = node.parent()?;
        }
        Some(node)
    }

    fn token_ending_after(self, offset: usize) -> Option<Token<'t>> {
        let first = self.flat.first_ending_after(self.first()..self.index, offset);
        self.flat.tokens_among(first..self.index).next()
    }
}

impl<'t> Token<'t> {
    /// The node that this is a child of.
    pub fn parent(self) -> Node<'t> {
        let mut parent = Node::at(self.flat, self.flat.parent_of(self.index).expect("the root is a node"));
        if parent.span().is_empty() {
            for ancestor in parent.ancestors() {
                parent.floor = parent.floor.max(ancestor.span().start as u32);
                if !ancestor.span().is_empty() {
                    break;
                }
            }
        }
        parent
    }
}
