//! A cursor that moves through a tree.

use super::{Child, Node};
use alloc::{vec, vec::Vec};

/// Points to a node or token, and moves up, down and sideways. A move that is not possible returns `false`.
#[derive(Clone, Debug)]
pub struct Cursor<'t> {
    /// The siblings at each depth down to here, each list from last to first.
    siblings: Vec<Child<'t>>,
    ancestors: Vec<Level>,
    level: Level,
}

#[derive(Clone, Copy, Debug, Default)]
struct Level {
    start: usize,
    current: usize,
}

impl<'t> Cursor<'t> {
    pub(super) fn new(root: Node<'t>) -> Self {
        Self { siblings: vec![Child::Node(root)], ancestors: Vec::new(), level: Level::default() }
    }

    /// What the cursor stands on.
    pub fn current(&self) -> Child<'t> {
        self.siblings[self.level.current]
    }

    /// How far the cursor is below the node at which it started.
    pub fn depth(&self) -> usize {
        self.ancestors.len()
    }

    /// Moves down to the first child.
    pub fn goto_first_child(&mut self) -> bool {
        let start = self.siblings.len();
        self.siblings.extend(self.current().as_node().into_iter().flat_map(Node::children_backwards));
        let moved = self.siblings.len() > start;
        if moved {
            self.ancestors.push(self.level);
            self.level = Level { start, current: self.siblings.len() - 1 };
        }
        moved
    }

    /// Moves down to the last child.
    pub fn goto_last_child(&mut self) -> bool {
        let moved = self.goto_first_child();
        if moved {
            self.level.current = self.level.start;
        }
        moved
    }

    /// Moves to the next child of the same parent.
    pub fn goto_next_sibling(&mut self) -> bool {
        let moved = self.level.current > self.level.start;
        self.level.current -= usize::from(moved);
        moved
    }

    /// Moves to the previous child of the same parent.
    pub fn goto_previous_sibling(&mut self) -> bool {
        let moved = self.level.current + 1 < self.siblings.len();
        self.level.current += usize::from(moved);
        moved
    }

    /// Moves up.
    pub fn goto_parent(&mut self) -> bool {
        let Some(parent) = self.ancestors.pop() else { return false };
        self.siblings.truncate(self.level.start);
        self.level = parent;
        true
    }
}
