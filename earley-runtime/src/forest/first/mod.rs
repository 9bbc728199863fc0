//! `%prefer first` on a finished forest: which family of a node a backtracking parser would find first.
//! `lr::forks::first` follows the same order.
//!
//! The forest knows which choices lead to a reading, so nothing is tried in vain. Where a child can end in several
//! places, its own choices tell where it does. So the search goes down into all those nodes at once, as one [`Frame`],
//! and comes back with the one that wins.

mod frame;
mod moves;
mod turns;

use super::graph::{Graph, NodeId};
use super::meter::Meter;
use super::write::Family;
use crate::base::ids::RuleId;
use crate::base::pair_map::PairMap;
use crate::error::Error;
use crate::tables::rule_flags;
use alloc::{vec, vec::Vec};
use frame::{Frame, Next};
use moves::Rival;

/// The families that searches have found on their way, so that a node is not searched again for each ancestor.
#[derive(Default)]
pub(super) struct Found {
    /// By node, an index into `families`.
    indexes: PairMap,
    families: Vec<Option<Family>>,
}

impl Found {
    fn insert(&mut self, node: NodeId, family: Family) {
        let index = self.indexes.get_or_insert((0, node.0), self.families.len() as u32);
        match self.families.get_mut(index as usize) {
            Some(old) => *old = Some(family),
            None => self.families.push(Some(family)),
        }
    }

    fn take(&mut self, node: NodeId) -> Option<Family> {
        self.families[self.indexes.get((0, node.0))? as usize].take()
    }
}

/// What `%prefer` makes of a node's choice.
pub(super) enum Settled {
    Yes(Family),
    /// It depends on a choice in this rule, which no `%prefer` settles.
    No(RuleId),
}

/// What all steps of a search work with.
struct Search<'s, 'm> {
    graph: &'s Graph,
    meter: &'s mut Meter<'m>,
    /// The bytes of the frames around the one that is being made.
    held: usize,
}

impl Graph {
    pub(super) fn settle(
        &self,
        meter: &mut Meter<'_>,
        found: &mut Found,
        node: NodeId,
        ancestors: &[NodeId],
    ) -> Result<Settled, Error> {
        let (rules, rule) = (meter.config.rules, self.node(node).rule());
        if rules.is(rule, rule_flags::PREFERRED) && !rules.is(rule, rule_flags::FIRST) {
            return self.prefer(meter, node, ancestors).map(Settled::Yes);
        } else if !rules.is(rule, rule_flags::ORDERED) {
            return Ok(Settled::No(rule));
        } else if let Some(known) = found.take(node) {
            return Ok(Settled::Yes(known));
        }
        let ancestors = self.with_span_of(node, ancestors);
        let mut search = Search { graph: self, meter, held: 0 };
        let root = Frame::new(&mut search, vec![Rival { node, ancestors }])?;
        if root.moves.avoids_cycle && !rules.is(rule, rule_flags::FIRST) {
            return Ok(Settled::No(rule));
        }
        search.run(root, found)
    }
}

impl Search<'_, '_> {
    fn spend(&mut self, steps: usize, bytes: usize, rule: RuleId) -> Result<(), Error> {
        self.meter.spend(self.graph, steps, self.held + bytes, Some(rule))
    }

    fn run(&mut self, root: Frame, found: &mut Found) -> Result<Settled, Error> {
        let (graph, rules, mut stack) = (self.graph, self.meter.config.rules, vec![root]);
        loop {
            let frame = stack.last_mut().expect("the search ends with its root");
            let winners: Vec<Rival> = match frame.next(graph, self.meter)? {
                Next::Child(rivals) => {
                    self.held = frame.bytes;
                    stack.push(Frame::new(self, rivals)?);
                    continue;
                }
                Next::End(winners) => {
                    let mut ended = stack.pop().expect("it was just there");
                    self.held = stack.last().map_or(0, |parent| parent.bytes);
                    let turn = ended.next_turn(self, &winners)?;
                    if turn.is_none() && stack.is_empty() {
                        return Ok(Settled::Yes(ended.family(0)));
                    }
                    for (index, winner) in winners.iter().enumerate() {
                        // On a cycle, a node's best family depends on the nodes above it.
                        if !rules.is(graph.node(winner.node).rule(), rule_flags::CYCLIC) {
                            found.insert(winner.node, ended.family(index));
                        }
                    }
                    if let Some(turn) = turn {
                        stack.push(turn);
                        continue;
                    }
                    winners
                }
                // The choice has no bearing on the root if some node around it can end in only one place. That node
                // gets the blame once it is entered.
                Next::Unsettled(rule) => loop {
                    let Some(frame) = stack.pop().filter(|_| !stack.is_empty()) else {
                        return Ok(Settled::No(rule));
                    };
                    if let Some(rival) = frame.sole_survivor() {
                        break vec![rival];
                    }
                },
            };
            stack.last_mut().expect("only the root has no parent").take(graph, &winners);
        }
    }
}
