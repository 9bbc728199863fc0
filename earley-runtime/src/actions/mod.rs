//! Computes a value from a tree by generated code, from the leaves up.
//!
//! A tree lies in post-order, so one pass meets each node after its children. Their values wait on a stack for each rule.

mod leaf;
mod nodes;
mod reduced;
mod stack;

pub use leaf::Leaf;
pub use nodes::Nodes;
pub use reduced::{Found, Reduced, UNLABELLED, certain, exactly, in_order};
pub use stack::Stack;

use crate::tree::view::View;
use crate::tree::{OwnedTree, Tree};

/// The view of a rule whose nodes the actions `A` can turn into values. Only generated code may implement it.
pub trait Run<'a, A> {
    /// What the actions make of this rule.
    type Value;
    /// What they fail with.
    type Error;

    #[doc(hidden)]
    fn __run(nodes: Nodes<'_, 'a>, actions: &mut A) -> Result<Self::Value, Self::Error>;
}

impl<'a, V> Tree<'a, V> {
    /// Calls an action for each node, children first and from left to right, and gives the value of the root.
    ///
    /// # Errors
    /// With the first error of an action.
    pub fn run<A>(&self, actions: &mut A) -> Result<V::Value, V::Error>
    where
        V: Run<'a, A>,
    {
        V::__run(Nodes::with_text(self.node(), self.text()), actions)
    }

    /// Like [`run`](Self::run), for one node and what is below it.
    ///
    /// # Errors
    /// With the first error of an action.
    ///
    /// # Panics
    /// If the node is of another text.
    pub fn run_at<'t, W, A>(&self, view: W, actions: &mut A) -> Result<W::Value, W::Error>
    where
        W: View<'t> + Run<'a, A>,
    {
        assert!(core::ptr::eq(&*view.node().flat.text, self.text()), "the node is of another text");
        W::__run(Nodes::with_text(view.node(), self.text()), actions)
    }
}

impl<V> OwnedTree<V> {
    /// As [`Tree::run`].
    ///
    /// # Errors
    /// With the first error of an action.
    pub fn run<'a, A>(&'a self, actions: &mut A) -> Result<V::Value, V::Error>
    where
        V: Run<'a, A>,
    {
        V::__run(Nodes::new(self.node()), actions)
    }

    /// As [`Tree::run_at`].
    ///
    /// # Errors
    /// With the first error of an action.
    pub fn run_at<'a, W, A>(&'a self, view: W, actions: &mut A) -> Result<W::Value, W::Error>
    where
        W: View<'a> + Run<'a, A>,
    {
        W::__run(Nodes::new(view.node()), actions)
    }
}
