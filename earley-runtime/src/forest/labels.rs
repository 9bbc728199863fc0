//! Moves labels down from the nodes of inlined rules.
//!
//! Where an inlined rule gives one child, the tables label the rule. Users see the label on that child, as in a tree.

use super::graph::{Graph, Kind, Link, NodeId};
use super::write::label;
use crate::base::ids::{NO_LABEL, NONE};
use crate::base::pair_map::PairMap;
use crate::tables::{NameTables, Tables, rule_flags};
use crate::tree::Entry;
use alloc::vec::Vec;

/// For a flat tree with the nodes of inlined rules.
pub(super) fn lower_labels(names: &NameTables, entries: &mut [Entry]) {
    for index in (1..entries.len()).rev() {
        let entry = entries[index];
        if entry.label() != NO_LABEL && is_inlined(names, entry) {
            entries[index].remove_label();
            entries[index - 1].set_label(entry.label());
        }
    }
}

pub(super) fn is_inlined(names: &NameTables, entry: Entry) -> bool {
    !entry.is_token() && names.is(entry.alternative(), rule_flags::INLINED)
}

impl Graph {
    /// Gives an inlined node a copy for each label that is put on it. The graph must be finished.
    pub fn lower_labels(&mut self, Tables { names, rules, .. }: &Tables) {
        // A large forest has far more links than its grammar has rules.
        if names.labels.count() <= 1 || !rules.has_any(rule_flags::INLINED) {
            return;
        }
        let is_too_high = |graph: &Self, link: Link| {
            let child = link.right.get().map(|child| graph.node(child).kind());
            matches!(child, Some(Kind::Rule(rule)) if rules.is(rule, rule_flags::INLINED))
                && label(rules, link) != NO_LABEL
        };
        if !self.order.iter().any(|&node| self.links_of(node).any(|(_, link)| is_too_high(self, link))) {
            return;
        }
        let mut copies = PairMap::default();
        self.rewrite(&mut |graph, node| {
            let mut next = graph.node(node).first_link;
            while let Some((id, link)) = graph.advance(&mut next) {
                if is_too_high(graph, link) {
                    let (child, label) = (link.right.node(), label(rules, link));
                    let copy =
                        copies.get_or_insert_with((child.0, label.0), || graph.labelling(child, link.tag).0);
                    graph.set_link(id, Link { right: NodeId(copy).into(), tag: NONE, ..link });
                }
            }
        });
    }

    /// A copy of `node` that gives its one child the label of `edge`.
    fn labelling(&mut self, node: NodeId, edge: u32) -> NodeId {
        let original = self.node(node);
        let span = original.start..original.end;
        let copy = self.add_rule(original.rule(), span.clone());
        // Links are added at the front, so going backwards keeps their order.
        for &alternative in self.list_links(node).iter().rev() {
            let prefix = self.add_prefix(span.clone());
            for &child in self.list_links(alternative.left.node()).iter().rev() {
                self.add_link(prefix, Link { tag: edge, ..child });
            }
            self.add_link(copy, Link { left: prefix.into(), ..alternative });
        }
        copy
    }

    fn list_links(&self, node: NodeId) -> Vec<Link> {
        self.links_of(node).map(|(_, link)| link).collect()
    }
}
