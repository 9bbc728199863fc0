//! Makes the last fork the real stack, and writes its children to the tree.

use super::children::{ChildId, Kind, NO_CHILD};
use super::graph::{Graph, NodeId};
use super::steps::Stepper;
use crate::base::ids::{AlternativeId, Id, NONE};
use crate::error::Error;
use crate::lr::Driver;
use crate::machine::Frame;
use crate::tree::Entry;

impl Graph {
    /// Exactly one path must lead from `top` to the real stack.
    pub fn write(&mut self, driver: &mut Driver<'_>, top: NodeId) -> Result<(), Error> {
        self.tasks.clear();
        let mut node = top;
        let bottom = loop {
            let link = self.links[self.nodes[node.index()].first_link as usize];
            self.enter(link.children);
            node = link.below;
            match node.as_real() {
                Some(frame) => break frame,
                None => self.tasks.push((NO_CHILD, self.state(node))),
            }
        };
        // The real frames are dropped only at the end, since written children refer to them. The new ones are pushed
        // above them.
        let (real, written) = (driver.machine.frames.len(), driver.machine.mark());
        let mut cursor = driver.machine.frames[bottom].mark;
        while let Some((id, mark)) = self.tasks.pop() {
            let (frames, tree) = (&mut driver.machine.frames, &mut driver.machine.tree);
            let Some(&child) = self.children.get(id.index()) else {
                frames.push(Frame { state: mark, mark: cursor });
                continue;
            };
            let start = if mark == NONE { cursor } else { mark };
            match child.kind() {
                Kind::Written | Kind::Blurred => {
                    cursor =
                        frames[..real].get(child.inside as usize + 1).map_or(written, |above| above.mark);
                    tree.label(cursor, child.label());
                }
                Kind::Token => {
                    tree.append(&[Entry::leaf(self.lexemes[child.inside as usize], child.label())])
                }
                Kind::Node if self.write_enclosed(child, tree, &mut driver.doubts) => {}
                Kind::Node if mark == NONE => {
                    self.tasks.push((id, cursor));
                    let unfold = |_| Stepper::new(self, driver, usize::MAX).unfold(child);
                    let node = child.chain().map_or(child, unfold);
                    self.enter(ChildId(node.inside));
                    continue;
                }
                Kind::Node => {
                    tree.label(mark + 1, driver.automaton.first_label(child.symbol()));
                    match driver.nodes[child.symbol() as usize] {
                        NONE => tree.label(tree.mark(), child.label()),
                        alternative => tree.close_as(mark, AlternativeId(alternative), child.label()),
                    }
                }
            }
            cursor = if child.is_written() { cursor } else { tree.mark() };
            if child.is_in_doubt() {
                driver.doubts.push(start..cursor);
            }
            driver.check_tree()?;
        }
        driver.machine.frames.drain(bottom + 1..real);
        if driver.nesting.depth == 0 {
            driver.rewritten_frames_from = driver.rewritten_frames_from.min(bottom + 1);
        }
        driver.trials.shortcuts.forget_above(bottom + 1);
        self.chain_tops.of_real_frames.forget_above(bottom + 1);
        Ok(())
    }

    /// Queues a list of children. A task is `(child, NONE)` to enter a child, `(node, mark)` to close a node whose
    /// children start at `mark`, or `(NO_CHILD, state)` to push a frame.
    #[inline]
    fn enter(&mut self, mut children: ChildId) {
        while let Some(child) = self.children.get(children.index()) {
            self.tasks.push((children, NONE));
            children = child.before;
        }
    }
}
