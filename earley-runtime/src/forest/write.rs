//! Writes one reading as a flat tree.

use super::graph::{Graph, Link, LinkId, NodeId, Reference};
use crate::base::ids::{AlternativeId, EdgeId, LabelId, NO_LABEL, NONE};
use crate::tables::{RuleTables, rule_flags};
use crate::tree::{Builder, Entry};
use alloc::{vec, vec::Vec};

/// One way to make a rule node.
#[derive(Default)]
pub(super) struct Family {
    pub alternative: AlternativeId,
    /// From the last to the first.
    pub children: Vec<Link>,
}

impl Family {
    /// Follows one link of `node`, and of each prefix on the way. It gives up where `link_of` does.
    #[inline]
    pub fn follow(&mut self, node: NodeId, mut link_of: impl FnMut(NodeId) -> Option<Link>) -> Option<()> {
        let mut link = link_of(node)?;
        self.alternative = AlternativeId(link.tag);
        self.children.clear();
        while let Some(prefix) = link.left.get() {
            link = link_of(prefix)?;
            if link.right != Reference::NOTHING {
                self.children.push(link);
            }
        }
        Some(())
    }
}

pub(super) fn label(rules: &RuleTables, child: Link) -> LabelId {
    if child.tag == NONE { NO_LABEL } else { rules.label(EdgeId(child.tag)) }
}

enum Task {
    Enter(NodeId, LabelId),
    Leave { mark: u32, alternative: Option<AlternativeId>, label: LabelId },
}

impl Graph {
    /// The reading that takes the link that `choose` gives, at each node as it comes to it.
    pub(super) fn write_by_links(
        &self,
        text: &str,
        rules: &RuleTables,
        mut choose: impl FnMut(NodeId) -> LinkId,
    ) -> Vec<Entry> {
        let (mut writer, mut family) = (Writer::new(self, self.root(), text, rules), Family::default());
        while let Some(node) = writer.next_node(self) {
            family.follow(node, |node| Some(self.link(choose(node))));
            writer.enter(self, node, &family);
        }
        writer.tree.entries
    }
}

/// Walks down the graph, and stops at each rule node to be told which family to take.
pub(super) struct Writer<'a> {
    pub tree: Builder,
    pub ancestors: Vec<NodeId>,
    rules: &'a RuleTables,
    tasks: Vec<Task>,
    /// The label of the node at which it has stopped.
    label: LabelId,
}

impl<'a> Writer<'a> {
    pub fn new(graph: &Graph, root: NodeId, text: &str, rules: &'a RuleTables) -> Self {
        Self {
            tree: Builder::new(Vec::new(), graph.built.len(), text),
            ancestors: Vec::new(),
            rules,
            tasks: vec![Task::Enter(root, NO_LABEL)],
            label: NO_LABEL,
        }
    }

    #[inline]
    pub fn next_node(&mut self, graph: &Graph) -> Option<NodeId> {
        loop {
            match self.tasks.pop()? {
                Task::Enter(id, label) if graph.is_token(id) => {
                    self.tree.append(&[graph.token(id)]);
                    self.tree.label(self.tree.mark(), label);
                }
                Task::Enter(id, label) => {
                    self.label = label;
                    return Some(id);
                }
                Task::Leave { mark, alternative, label } => {
                    self.ancestors.pop();
                    match alternative {
                        Some(alternative) => self.tree.close_as(mark, alternative, label),
                        None => self.tree.label(self.tree.mark(), label),
                    }
                }
            }
        }
    }

    #[inline]
    pub fn enter(&mut self, graph: &Graph, node: NodeId, family: &Family) {
        let is_inlined = self.rules.is(graph.node(node).rule(), rule_flags::INLINED);
        let alternative = Some(family.alternative).filter(|_| !is_inlined);
        self.ancestors.push(node);
        self.tasks.push(Task::Leave { mark: self.tree.mark(), alternative, label: self.label });
        for &child in &family.children {
            self.tasks.push(Task::Enter(child.right.node(), label(self.rules, child)));
        }
    }
}
