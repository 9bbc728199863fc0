//! Every reading of a text, packed into cubic space.

mod ambiguity;
mod cheapest;
mod count;
mod cycles;
mod expand;
mod first;
mod fold;
mod graph;
mod handles;
mod labels;
mod meter;
mod odometer;
#[doc(hidden)]
pub mod packed;
mod pick;
mod prefer;
mod shared;
mod sole;
mod spans;
mod weigh;
mod write;

use crate::base::ids::{AlternativeId, Id};
use crate::tables::Tables;
use crate::tree::{Entry, Tree};
use alloc::{vec, vec::Vec};
use cheapest::Tie;
use core::{fmt, marker::PhantomData};
use odometer::Odometer;
use shared::Shared;

pub use count::Count;
pub(crate) use expand::{Shortcut, ShortcutId};
pub use fold::Fold;
pub(crate) use graph::{Graph, Link, NodeId, Reference};
pub use handles::{Child, Choice, Node, Reading};
pub(crate) use pick::{Findings, Report};
pub(crate) use shared::Form;
pub(crate) use sole::Sole;
pub(crate) use weigh::Weigh;

/// All readings of a text, of which there is at least one. Every node of it is part of some reading.
///
/// `V` is the typed view of each tree's root.
pub struct Forest<'a, V = crate::Node<'a>> {
    shared: Shared<'a>,
    root: PhantomData<fn() -> V>,
}

impl<'a, V> Forest<'a, V> {
    pub(crate) fn new(text: &'a str, tables: &'a Tables, form: Form) -> Self {
        Self { shared: Shared { text, tables, form }, root: PhantomData }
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
        match &self.shared.form {
            Form::Sole(_) => Count::__from_limbs(Some(vec![1])),
            Form::Graph(graph) => graph.count(),
        }
    }

    /// Each reading once, lazily and always in the same order. Among endlessly many, each comes in time.
    ///
    /// Readings that differ only inside an inlined rule give equal trees.
    pub fn trees(&self) -> impl Iterator<Item = Tree<'a, V>> {
        let Shared { text, tables, form } = &self.shared;
        let (mut odometer, mut is_first) = (Odometer::default(), true);
        let entries = core::iter::from_fn(move || match form {
            Form::Sole(sole) => core::mem::take(&mut is_first).then(|| sole.write(text, tables)),
            Form::Graph(graph) => {
                odometer.next(graph, |choose| graph.write_by_links(text, &tables.rules, choose))
            }
        });
        entries.map(|entries| self.tree(entries))
    }

    /// The node of the entry point's rule, over the whole text.
    pub fn root(&self) -> Node<'_> {
        Node { forest: &self.shared, id: self.shared.root() }
    }

    /// Every node, the root last. Unless there is a cycle, each comes after its children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        let ids = self.shared.order().filter(|&id| self.shared.is_rule(id));
        ids.map(|id| Node { forest: &self.shared, id })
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
        let Shared { text, tables, form } = &self.shared;
        let mut cost = |id, alternative| cost(self.reading(id, alternative));
        let (entries, total) = match form {
            Form::Sole(sole) => (sole.write(text, tables), sole.total(cost)),
            Form::Graph(graph) => {
                let (links, total) = graph.cheapest_links(&mut cost, Tie::Oldest);
                (graph.write_by_links(text, &tables.rules, |node| links[node.index()]), total)
            }
        };
        (self.tree(entries), total)
    }

    /// The readings in which `keep` accepts every node, if there are any.
    pub fn filter(&self, mut keep: impl FnMut(Reading<'_>) -> bool) -> Option<Self> {
        let mut keep = |id, alternative| keep(self.reading(id, alternative));
        let form = match &self.shared.form {
            Form::Sole(sole) => {
                // As of a graph, `keep` is asked about every node.
                let refused = self.nodes().filter(|node| !keep(node.id, sole.entry(node.id).alternative()));
                (refused.count() == 0).then(|| self.shared.form.clone())?
            }
            Form::Graph(graph) => Form::Graph(graph.filtered(&mut keep)?),
        };
        Some(Self::new(self.shared.text, self.shared.tables, form))
    }

    /// For tests: whether it was made without the chart.
    #[doc(hidden)]
    pub fn __is_flat(&self) -> bool {
        matches!(self.shared.form, Form::Sole(_))
    }

    fn reading(&self, id: NodeId, alternative: AlternativeId) -> Reading<'_> {
        Reading { node: Node { forest: &self.shared, id }, alternative }
    }

    fn tree(&self, entries: Vec<Entry>) -> Tree<'a, V> {
        Tree::new(self.shared.text, self.shared.tables, entries)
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
