//! The forest of a text with one reading: its flat tree, read as the nodes and links that a graph would have.
//!
//! Entry `i` is node `2i`. Node `2i + 1` is the prefix of its parent's children that ends with it. So ids rise in the
//! order in which a graph lists its nodes.

use super::graph::{Link, NodeId, Reference};
use super::labels::{is_inlined, lower_labels};
use crate::base::ids::{AlternativeId, Id};
use crate::base::pair_map::PairMap;
use crate::tables::{Tables, rule_flags};
use crate::tree::{Builder, Entry, subtrees};
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// No sibling stands before the entry.
const FIRST_CHILD: u8 = 1;
/// The entry is an empty node that repeats an earlier entry at the same position.
const REPEAT: u8 = 2;
/// The entry is the root or the child of a repeat, so its prefix is no node of the forest.
const NO_PREFIX: u8 = 4;

#[derive(Clone)]
pub(crate) struct Sole {
    /// The tree, with the nodes of inlined rules.
    entries: Vec<Entry>,
    flags: Vec<u8>,
    /// Each repeat with its original, in order. A forest has one node for all uses of an empty rule at one position.
    repeats: Vec<(u32, u32)>,
}

impl Sole {
    /// `None` if it could differ from the chart's forest, or if there are too many nodes to number.
    pub fn new(tables: &Tables, mut entries: Vec<Entry>) -> Option<Self> {
        i32::try_from(entries.len()).ok()?;
        lower_labels(&tables.names, &mut entries);
        let (mut flags, mut repeats) = (vec![0; entries.len()], Vec::new());
        // The empty nodes at one position, by alternative. Here a position is the index after a token's entry.
        let (mut empties, mut position_of_empties, mut position) = (PairMap::default(), 0, 0);
        for (index, entry) in entries.iter().enumerate() {
            if entry.is_token() {
                position = index + 1;
                continue;
            }
            if let Some(first_child) = children(&entries, index).last() {
                flags[first_child] |= FIRST_CHILD;
            }
            if start(&entries, index) < position {
                continue;
            }
            if core::mem::replace(&mut position_of_empties, position) != position {
                empties.clear();
            }
            // An inlined rule is another node under each label that it hands down.
            let mut inner = index;
            while inner > start(&entries, index) && is_inlined(&tables.names, entries[inner]) {
                inner -= 1;
            }
            let hands_down = inner < index && !is_inlined(&tables.names, entries[inner]);
            let label = if hands_down { entries[inner].label().0 } else { 0 };
            let original = empties.get_or_insert((entry.alternative().0, label), index as u32);
            if original != index as u32 {
                // Under precedence, two uses share a node only if they allow the same levels.
                if tables.names.is(entry.alternative(), rule_flags::VARIANT) {
                    return None;
                }
                repeats.push((index as u32, original));
                flags[index] |= REPEAT;
                children(&entries, index).for_each(|child| flags[child] |= NO_PREFIX);
            }
        }
        *flags.last_mut()? |= NO_PREFIX;
        Some(Self { entries, flags, repeats })
    }

    /// An upper bound on the ids of nodes.
    pub(super) fn node_count(&self) -> usize {
        2 * self.entries.len()
    }

    pub(super) fn root(&self) -> NodeId {
        node(self.entries.len() - 1)
    }

    /// The root has no parent, so the id of its prefix is free for the prefix without children.
    fn no_children(&self) -> NodeId {
        prefix(self.entries.len() - 1)
    }

    /// The nodes of the forest, each after its parts.
    pub(super) fn order(&self) -> impl DoubleEndedIterator<Item = NodeId> {
        let is_used =
            |&id: &NodeId| self.flags[index(id)] & if is_prefix(id) { NO_PREFIX } else { REPEAT } == 0;
        (0..self.node_count()).map(NodeId::new).filter(is_used)
    }

    #[inline]
    pub(super) fn entry(&self, id: NodeId) -> Entry {
        self.entries[index(id)]
    }

    #[inline]
    pub(super) fn is_rule(&self, id: NodeId) -> bool {
        !is_prefix(id) && !self.entry(id).is_token()
    }

    /// The one link of a node, unless it is a token. That of a prefix has a label for its tag, and not an edge.
    #[inline]
    pub(super) fn link(&self, id: NodeId) -> Option<Link> {
        let (index, entry) = (index(id), self.entry(id));
        if !is_prefix(id) {
            let children = children(&self.entries, index).next().map_or(self.no_children(), prefix);
            return (!entry.is_token()).then(|| Link::alternative(children, entry.alternative()));
        }
        if id == self.no_children() {
            return Some(Link::no_children());
        }
        let left = match self.flags[index] & FIRST_CHILD {
            0 => prefix(start(&self.entries, index) - 1).into(),
            _ => Reference::NOTHING,
        };
        Some(Link { left, right: node(self.original(index)).into(), tag: entry.label().0 })
    }

    fn original(&self, index: usize) -> usize {
        if self.flags[index] & REPEAT == 0 {
            return index;
        }
        self.repeats[self.repeats.partition_point(|&(repeat, _)| (repeat as usize) < index)].1 as usize
    }

    /// The sum of `cost` over the rule nodes, added up in the same order as in a graph.
    pub(super) fn total(&self, mut cost: impl FnMut(NodeId, AlternativeId) -> f64) -> f64 {
        let mut totals = vec![0.0; self.node_count()];
        for (id, link) in self.order().filter_map(|id| Some((id, self.link(id)?))) {
            let own = if is_prefix(id) { 0.0 } else { cost(id, AlternativeId(link.tag)) };
            totals[id.index()] = link.parts().fold(own, |sum, part| sum + totals[part.index()]);
        }
        totals[self.root().index()]
    }

    /// The bytes of a rule node or a token. An empty node follows the token before it.
    pub(super) fn span(&self, id: NodeId) -> Range<usize> {
        let end = self.entry(id).end;
        self.entries[start(&self.entries, index(id))].next_start().min(end) as usize..end as usize
    }

    /// Gives each node's span, counted in tokens.
    pub(super) fn token_spans(&self) -> impl Fn(NodeId) -> Range<u32> {
        let mut before = vec![0];
        for entry in &self.entries {
            before.push(before[before.len() - 1] + u32::from(entry.is_token()));
        }
        move |id| before[start(&self.entries, index(id))]..before[index(id) + 1]
    }

    /// The reading as a tree has it, without the nodes of inlined rules.
    pub(super) fn write(&self, text: &str, tables: &Tables) -> Vec<Entry> {
        let mut tree = Builder::new(Vec::new(), self.entries.len(), text);
        let mut marks = Vec::with_capacity(self.entries.len());
        for &entry in &self.entries {
            if !is_inlined(&tables.names, entry) {
                tree.copy(entry, &mut marks);
            } else {
                marks.push(tree.mark());
            }
        }
        tree.entries
    }
}

/// The first entry of the subtree that ends at `index`.
#[inline]
fn start(entries: &[Entry], index: usize) -> usize {
    index - entries[index].descendants() as usize
}

/// The children of `parent`, from the last to the first.
#[inline]
fn children(entries: &[Entry], parent: usize) -> impl Iterator<Item = usize> {
    subtrees(entries, start(entries, parent)..parent)
}

fn node(index: usize) -> NodeId {
    NodeId::new(2 * index)
}

fn prefix(index: usize) -> NodeId {
    NodeId::new(2 * index + 1)
}

fn is_prefix(id: NodeId) -> bool {
    id.0 % 2 == 1
}

fn index(id: NodeId) -> usize {
    id.index() / 2
}
