//! A production with a dot in it, for the Earley parser and the chart parser.

use crate::rules::Production;
use crate::stack::Stack;
use crate::tree::NodeId;

#[derive(Clone)]
pub(crate) struct Item<'a> {
    pub production: &'a Production,
    /// The position of its first token.
    pub origin: usize,
    /// What stands before the dot, as it was first found.
    pub children: Stack<NodeId>,
    /// The step that found it.
    pub step: usize,
}

impl<'a> Item<'a> {
    pub fn new(production: &'a Production, origin: usize) -> Self {
        Self { production, origin, children: Stack::EMPTY, step: 0 }
    }

    /// With the dot moved past `child`.
    pub fn after(&self, child: NodeId) -> Self {
        Self { children: self.children.with(child), ..*self }
    }
}
