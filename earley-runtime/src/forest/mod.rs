//! Every reading of a text, packed into cubic space.

mod ambiguity;
mod cheapest;
mod count;
mod expand;
mod fold;
mod graph;
mod handles;
mod node_set;
mod odometer;
#[doc(hidden)]
pub mod packed;
mod pick;
mod prefer;
mod write;

use crate::base::ids::{AlternativeId, Id};
use crate::tables::Tables;
use crate::tree::Tree;
use core::{fmt, marker::PhantomData};
use graph::{Kind, LinkId};
use odometer::Odometer;

pub use count::Count;
pub(crate) use expand::{Shortcut, ShortcutId};
pub use fold::Fold;
pub(crate) use graph::{Graph, Link, NodeId, Reference};
pub use handles::{Child, Choice, Node, Reading};
pub(crate) use pick::{Findings, Report, Terms};

/// All readings of a text, of which there is at least one. Every node of it is part of some reading.
///
/// `V` is the typed view of each tree's root.
pub struct Forest<'a, V = crate::Node<'a>> {
    shared: Shared<'a>,
    root: PhantomData<fn() -> V>,
}

/// What every handle points to.
#[derive(Clone)]
struct Shared<'a> {
    text: &'a str,
    tables: &'a Tables,
    graph: Graph,
}

impl<'a, V> Forest<'a, V> {
    pub(crate) fn new(text: &'a str, tables: &'a Tables, graph: Graph) -> Self {
        Self { shared: Shared { text, tables, graph }, root: PhantomData }
    }

    /// The same forest without typed views, which has the same type for every grammar.
    pub fn untyped(self) -> Forest<'a> {
        Forest { shared: self.shared, root: PhantomData }
    }

    /// The whole text that was parsed.
    pub fn text(&self) -> &'a str {
        self.shared.text
    }

    /// How many readings there are, without listing them.
    pub fn count(&self) -> Count {
        self.shared.graph.count()
    }

    /// Each reading once, lazily and always in the same order. Among endlessly many, each comes in time.
    ///
    /// Readings that differ only inside an inlined rule give equal trees.
    pub fn trees(&self) -> impl Iterator<Item = Tree<'a, V>> {
        let mut odometer = Odometer::default();
        core::iter::from_fn(move || odometer.next(&self.shared.graph, |choose| self.tree(choose)))
    }

    /// The node of the entry point's rule, over the whole text.
    pub fn root(&self) -> Node<'_> {
        Node { forest: &self.shared, id: self.shared.graph.root() }
    }

    /// Every node, the root last. Unless there is a cycle, each comes after its children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        let graph = &self.shared.graph;
        let ids = graph.order.iter().filter(|&&id| matches!(graph.node(id).kind(), Kind::Rule(_)));
        ids.map(|&id| Node { forest: &self.shared, id })
    }

    /// The nodes that have more than one choice.
    pub fn ambiguities(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        self.nodes().filter(|node| node.is_ambiguous())
    }

    /// Computes one value for all readings, in time linear in the forest. `None` if they are endless.
    pub fn fold<'f, F: Fold<'f>>(&'f self, fold: &mut F) -> Option<F::Value> {
        fold::run(&self.shared, fold)
    }

    /// The tree whose nodes cost least in sum, and that sum. A tie falls the same way on every run.
    ///
    /// If the readings are endless, no cost may be negative, or the tree need not be the cheapest.
    pub fn best(&self, mut cost: impl FnMut(Reading<'_>) -> f64) -> (Tree<'a, V>, f64) {
        let (links, total) =
            self.shared.graph.cheapest_links(|id, alternative| cost(self.reading(id, alternative)));
        (self.tree(&mut |node| links[node.index()]), total)
    }

    /// The readings in which `keep` accepts every node, if there are any.
    pub fn filter(&self, mut keep: impl FnMut(Reading<'_>) -> bool) -> Option<Self> {
        let graph = self.shared.graph.filtered(|id, alternative| keep(self.reading(id, alternative)))?;
        Some(Self::new(self.shared.text, self.shared.tables, graph))
    }

    fn reading(&self, id: NodeId, alternative: AlternativeId) -> Reading<'_> {
        Reading { node: Node { forest: &self.shared, id }, alternative }
    }

    fn tree(&self, choose: &mut dyn FnMut(NodeId) -> LinkId) -> Tree<'a, V> {
        let Shared { text, tables, graph } = &self.shared;
        Tree::new(text, tables, graph.write_by_links(text, &tables.rules, choose))
    }
}

impl<V> Clone for Forest<'_, V> {
    fn clone(&self) -> Self {
        Self { shared: self.shared.clone(), root: PhantomData }
    }
}

impl<V> fmt::Debug for Forest<'_, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Forest").field("root", &self.root()).finish_non_exhaustive()
    }
}
