//! Hands a bracketed node back to the automaton, where all forks are inside it.
//!
//! In `(function () { … })` the brackets may hold an expression or a target, but the function's body is the same in
//! both. So the automaton reads it as if it were a whole text, on a stack of its own above the state `floor`. The forks
//! then take it as one child.

use super::children::{Child, Kind, NO_CHILD};
use super::graph::{Graph, NodeId};
use super::{Driver, Forks, Outcome};
use crate::base::ids::Id;
use crate::error::Error;
use crate::lexer::Lexeme;
use crate::lr::driver::{Doubt, Nesting};
use crate::machine::{Frame, Halt};
use crate::tables::{AutomatonTables, state_flags};
use crate::tree::{Builder, MAX_KINDS};
use alloc::{vec, vec::Vec};
use core::mem::{replace, swap, take};
use core::ops::Range;

/// Such nodes may lie in one another so deep. Each level takes some of the call stack, and copies the node once.
const MAX_NESTING: usize = 24;

/// The only child that the forks see in such a node is a token with this number.
const ENCLOSED: u32 = MAX_KINDS as u32 - 1;

/// The nodes that the automaton has read for the forks.
#[derive(Default)]
pub(super) struct Enclosed {
    pub tree: Builder,
    doubts: Vec<Doubt>,
    /// For each node, its entries and its doubts.
    nodes: Vec<(Range<u32>, Range<usize>)>,
}

impl Enclosed {
    pub fn clear(&mut self) {
        self.tree.entries.clear();
        self.doubts.clear();
        self.nodes.clear();
    }
}

impl Graph {
    /// The only top and its token, if it has just opened a rule that can be handed back.
    pub fn sole_opener(&self, automaton: &AutomatonTables) -> Option<(NodeId, Lexeme)> {
        let mut tops = self.tops(automaton);
        let (Some((top, state)), None) = (tops.next(), tops.next()) else { return None };
        let mut opener = None;
        for link in self.links_of(top).filter(|_| automaton.is(state, state_flags::ENCLOSES)) {
            let child = self.child(link.children);
            if child.kind() != Kind::Token || child.before != NO_CHILD || child.is_in_doubt() {
                return None;
            }
            opener = Some(self.lexemes[child.inside as usize]);
        }
        Some((top, opener?))
    }

    /// Writes `node` if the automaton has read it, and tells whether that is so.
    pub fn write_enclosed(&self, node: Child, tree: &mut Builder, doubts: &mut Vec<Doubt>) -> bool {
        let inner = self.children.get(node.inside as usize);
        let Some(inner) = inner.filter(|it| it.kind() == Kind::Token && it.symbol() == ENCLOSED) else {
            return false;
        };
        let (entries, own_doubts) = self.enclosed.nodes[inner.inside as usize].clone();
        let moved = |index: u32| index - entries.start + tree.mark();
        for doubt in &self.enclosed.doubts[own_doubts] {
            doubts.push(moved(doubt.start)..moved(doubt.end));
        }
        tree.append(&self.enclosed.tree.entries[entries.start as usize..entries.end as usize]);
        tree.label(tree.mark(), node.label());
        true
    }
}

impl Forks {
    /// Lets the automaton read the rest of the node that `top` has opened. At [`Outcome::Closed`] the forks have taken
    /// that node, and at [`Outcome::Overrun`] nothing has changed.
    pub(super) fn hand_back(
        &mut self,
        driver: &mut Driver<'_>,
        top: NodeId,
        opener: Lexeme,
    ) -> Result<Outcome, Error> {
        // A user's scanner needs a driver of its own.
        if driver.nesting.depth == MAX_NESTING
            || driver.nesting.has_overrun
            || driver.machine.lexer.has_scanner()
        {
            return Ok(Outcome::Overrun);
        }
        let (automaton, state, enclosed) =
            (driver.automaton, self.graph.state(top), &mut self.graph.enclosed);
        let (checkpoint, mark) = (driver.machine.lexer.checkpoint(), enclosed.tree.mark());
        let floor = Frame { state: automaton.floor, mark };
        let frames = replace(&mut driver.machine.frames, vec![floor]);
        let (shortcuts, doubts) = (take(&mut driver.trials.shortcuts), take(&mut driver.doubts));
        let outer = driver.nesting;
        driver.nesting.depth += 1;
        driver.nesting.entries_outside += driver.machine.tree.entries.len();
        driver.work.handed_back += 1;
        driver.nesting.stack = driver.work.handed_back;
        enclosed.tree.share_text(&driver.machine.tree);
        swap(&mut driver.machine.tree, &mut enclosed.tree);

        driver.machine.tree.leaf(opener, automaton.label(state));
        let outcome = driver.drive(Halt::Read(state))?;

        swap(&mut driver.machine.tree, &mut enclosed.tree);
        (driver.machine.frames, driver.trials.shortcuts) = (frames, shortcuts);
        let (has_overrun, doubts) = (driver.nesting.has_overrun, replace(&mut driver.doubts, doubts));
        driver.nesting = Nesting { has_overrun: has_overrun || outcome == Outcome::Overrun, ..outer };
        if outcome == Outcome::Overrun {
            driver.machine.lexer.restore(checkpoint);
        }
        if outcome != Outcome::Closed {
            return Ok(outcome);
        }
        let first_doubt = enclosed.doubts.len();
        enclosed.doubts.extend_from_slice(&doubts);
        enclosed.nodes.push((mark..enclosed.tree.mark(), first_doubt..enclosed.doubts.len()));
        let index = enclosed.nodes.len() as u32 - 1;

        self.positions += 1;
        self.graph.next_position(self.graph.enclosed.tree.last_end);
        let (position, rule) = (self.graph.position, automaton.state_owner.at(state));
        let inner = self.graph.add_child(Child::new(Kind::Token, ENCLOSED, index, position));
        let node = Child::new(Kind::Node, automaton.rule_reduction.at(rule), inner.0, position);
        let (mut next, mut stepper) = (self.graph.nodes[top.index()].first_link, self.stepper(driver));
        while let Some(&link) = stepper.graph.links.get(next as usize) {
            let step = automaton.goto(stepper.state(link.below), stepper.rule(node));
            stepper.attach(link.below, node, step);
            next = link.next;
        }
        Ok(if stepper.reduce_all(&[]) { Outcome::Closed } else { Outcome::Unsettled })
    }
}
