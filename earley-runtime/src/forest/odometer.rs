//! Lists every path through the graph's choices, lazily.
//!
//! Each node has a default link, which always leads to a finite tree. A path is given by its detours: the choices at
//! which it takes another link. The paths form a tree, in which a path's parent has its last detour one link earlier,
//! or lacks it. Going through that tree breadth first reaches every path, even among endlessly many.

use super::graph::{Graph, LinkId, NodeId};
use super::write::Family;
use crate::base::ids::Id;
use alloc::{collections::VecDeque, vec::Vec};
use core::ops::Range;

#[derive(Clone, Copy)]
struct Detour {
    /// The index of the choice, in the order in which the path meets them.
    choice: usize,
    /// The index of the link, among those that are not the default.
    link: usize,
}

/// The paths that have `detours`, and then take `link` at one of `choices`.
#[derive(Clone)]
struct Batch {
    detours: Vec<Detour>,
    choices: Range<usize>,
    link: usize,
}

#[derive(Default)]
pub(super) struct Odometer {
    batches: VecDeque<Batch>,
    has_started: bool,
}

impl Graph {
    fn default_link(&self, node: NodeId) -> LinkId {
        *self.exits.get(node.index()).unwrap_or(&self.node(node).first_link)
    }

    /// Fills `family` with the one that takes no detour.
    pub(super) fn default_family(&self, node: NodeId, family: &mut Family) {
        family.follow(node, |node| Some(self.link(self.default_link(node))));
    }

    #[inline]
    pub(super) fn has_one_family(&self, node: NodeId) -> bool {
        let mut next = Some(node);
        while let Some(link) = next.and_then(|node| self.only_link(node)) {
            next = link.left.get();
        }
        next.is_none()
    }
}

impl Odometer {
    /// The next way to make a rule node.
    pub fn next_family(&mut self, graph: &Graph, node: NodeId) -> Option<Family> {
        let mut family = Family::default();
        self.next(graph, |choose| family.follow(node, |node| Some(graph.link(choose(node)))))?;
        Some(family)
    }

    /// Calls `walk` with the choices of the next path, if there is one.
    pub fn next<T>(
        &mut self,
        graph: &Graph,
        walk: impl FnOnce(&mut dyn FnMut(NodeId) -> LinkId) -> T,
    ) -> Option<T> {
        let detours = self.next_detours(graph)?;
        let (mut choices, mut taken, mut last_has_more) = (0, 0, false);
        let result = walk(&mut |node| {
            if graph.only_link(node).is_some() {
                return graph.node(node).first_link;
            }
            let default = graph.default_link(node);
            choices += 1;
            let Some(detour) = detours.get(taken).filter(|detour| detour.choice == choices - 1) else {
                return default;
            };
            taken += 1;
            let mut others = graph.links_of(node).filter(|&(id, _)| id != default);
            let (link, _) = others.nth(detour.link).expect("a detour is planned only if its link is there");
            last_has_more = others.next().is_some();
            link
        });

        if let Some((last, earlier)) = detours.split_last().filter(|_| last_has_more) {
            let choices = last.choice..last.choice + 1;
            self.batches.push_back(Batch { detours: earlier.into(), choices, link: last.link + 1 });
        }
        let later = detours.last().map_or(0, |last| last.choice + 1)..choices;
        if !later.is_empty() {
            self.batches.push_back(Batch { detours, choices: later, link: 0 });
        }
        Some(result)
    }

    fn next_detours(&mut self, graph: &Graph) -> Option<Vec<Detour>> {
        if !core::mem::replace(&mut self.has_started, true) {
            return Some(Vec::new());
        }
        // Depth first needs less memory, and reaches every path if they are finitely many.
        let index = if graph.has_cycle { 0 } else { self.batches.len().checked_sub(1)? };
        let batch = self.batches.get_mut(index)?;
        let last = Detour { choice: batch.choices.next()?, link: batch.link };
        let detours = [&batch.detours[..], &[last]].concat();
        if batch.choices.is_empty() {
            self.batches.remove(index);
        }
        Some(detours)
    }
}
