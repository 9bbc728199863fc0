//! Writes one reading as a flat tree.

use super::graph::{Graph, Kind, Link, LinkId, NodeId};
use crate::ids::{AlternativeId, EdgeId, LabelId, NO_LABEL, NONE};
use crate::tables::{RuleTables, rule_flags};
use crate::tree::{Builder, Entry};
use alloc::{vec, vec::Vec};

/// One way to make a rule node.
pub(super) struct Family {
    pub alternative: AlternativeId,
    /// From the last to the first.
    pub children: Vec<Link>,
}

impl Default for Family {
    fn default() -> Self {
        Self { alternative: AlternativeId(0), children: Vec::new() }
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
    /// Fills `family` by following one link of `node`, and of each prefix on the way.
    #[inline]
    pub(super) fn follow(&self, node: NodeId, family: &mut Family, mut choose: impl FnMut(NodeId) -> LinkId) {
        let mut link = self.link(choose(node));
        family.alternative = AlternativeId(link.tag);
        family.children.clear();
        while let Some(prefix) = link.left.get() {
            link = self.link(choose(prefix));
            family.children.extend(link.right.get().map(|_| link));
        }
    }

    /// The reading that takes the link that `choose` gives, at each node as it comes to it.
    pub(super) fn write_by_links(
        &self,
        text: &str,
        rules: &RuleTables,
        mut choose: impl FnMut(NodeId) -> LinkId,
    ) -> Vec<Entry> {
        let follow = |node, _: &[NodeId], family: &mut Family| {
            self.follow(node, family, &mut choose);
            Some(())
        };
        self.write(text, rules, follow).expect("every choice was made")
    }

    /// The reading that has the family that `choose` gives at each rule node, unless it refuses one.
    /// `choose` also gets the node's ancestors.
    pub(super) fn write(
        &self,
        text: &str,
        rules: &RuleTables,
        mut choose: impl FnMut(NodeId, &[NodeId], &mut Family) -> Option<()>,
    ) -> Option<Vec<Entry>> {
        let mut tree = Builder::new(Vec::new(), self.built.len(), text);
        let mut tasks = vec![Task::Enter(self.root(), NO_LABEL)];
        let (mut ancestors, mut family) = (Vec::new(), Family::default());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(id, label) => {
                    let node = self.node(id);
                    if node.kind() == Kind::Built {
                        tree.append(self.built_entries(node));
                        tree.label(tree.mark(), label);
                        continue;
                    }
                    choose(id, &ancestors, &mut family)?;
                    ancestors.push(id);
                    let alternative =
                        Some(family.alternative).filter(|_| !rules.is(node.rule(), rule_flags::INLINED));
                    tasks.push(Task::Leave { mark: tree.mark(), alternative, label });
                    let children = family.children.iter();
                    tasks.extend(
                        children.map(|&child| Task::Enter(child.right.node(), self::label(rules, child))),
                    );
                }
                Task::Leave { mark, alternative, label } => {
                    ancestors.pop();
                    if let Some(alternative) = alternative {
                        tree.close(mark, alternative, text.len() as u32);
                        tree.label(tree.mark(), label);
                    }
                }
            }
        }
        Some(tree.entries)
    }
}
