//! The families of some rival nodes as one graph of moves, from the first child to the last. Each move has a rank, and
//! lies on the way to the end of a rival.

use super::Search;
use crate::base::ids::{NONE, RuleId};
use crate::base::pair_map::PairMap;
use crate::base::pairs::with_key;
use crate::base::stacks::Stacks;
use crate::budget::Config;
use crate::error::Error;
use crate::forest::cycles::DeadEnds;
use crate::forest::graph::{Link, NodeId, Reference};
use crate::forest::write::label;
use crate::tables::rule_flags;
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

/// One of several nodes that start together, and stand for the same child.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rival {
    pub node: NodeId,
    /// On a cycle: the nodes above it that have its span.
    pub ancestors: Vec<NodeId>,
}

/// A move from one spot to another. A spot is a prefix, and under `%prefer first` also a place in its rule.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub from: u32,
    /// `NONE` if it ends the rival `owner`. The link is then that of the alternative.
    pub to: u32,
    /// Under `%prefer first` the lowest wins. In other rules, moves differ in rank if they are different choices.
    pub rank: u64,
    pub link: Link,
    /// The index of the rival that it belongs to, or `NONE` if several may share it.
    pub owner: u32,
}

impl Move {
    /// The child that it takes, unless it ends a rival.
    pub fn child(&self) -> NodeId {
        self.link.right.node()
    }
}

/// Which families count. In a rule that loops, the innermost node and each turn are chosen one after the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// All but the turns.
    First,
    Turn,
}

#[derive(Default)]
pub(super) struct Moves {
    /// Sorted by the spot that they leave.
    pub list: Vec<Move>,
    pub starts: Vec<u32>,
    pub spots: usize,
    /// Whether a family was left out since it enters a cycle.
    pub avoids_cycle: bool,
}

impl Moves {
    pub fn leaving(&self, spot: u32) -> &[Move] {
        let first_from = |spot: u32| self.list.partition_point(|it| it.from < spot);
        &self.list[first_from(spot)..first_from(spot + 1)]
    }

    /// All families of this stage that enter no cycle, ranked by their symbols and labels.
    pub fn all(search: &mut Search<'_, '_>, rivals: &[Rival], stage: Stage) -> Result<Self, Error> {
        let (graph, Config { rules, names, .. }) = (search.graph, search.meter.config);
        let rule = graph.node(rivals[0].node).rule();
        let rank = |link: Link| {
            let child = link.right.node();
            let symbol = match graph.links_of(child).next() {
                Some((_, first)) => rules.token_count + names.alternative_rule.at(first.tag),
                None => rules.base(graph.token(child).token()).0,
            };
            u64::from(symbol) << 32 | u64::from(label(rules, link).0)
        };
        let (mut moves, mut spots, mut pending) = (Self::default(), PairMap::default(), Vec::new());
        let mut found = Vec::new();
        for (index, Rival { node, ancestors }) in (0..).zip(rivals) {
            // What would be a cycle differs from rival to rival, so those on one share no spots.
            let (owner, dead_ends) = match rules.is(rule, rule_flags::CYCLIC) {
                true => (index, graph.dead_ends(rules, *node, ancestors)),
                false => (NONE, DeadEnds::default()),
            };
            pending.push((*node, NONE));
            while let Some((parent, to)) = pending.pop() {
                let before = found.len();
                for (_, link) in graph.links_of(parent) {
                    if to == NONE && rules.is_turn(link.tag) != (stage == Stage::Turn) {
                        continue;
                    } else if dead_ends.block(link) {
                        moves.avoids_cycle = true;
                        continue;
                    } else if to != NONE && link.right == Reference::NOTHING {
                        moves.starts.push(to);
                        continue;
                    }
                    let next = spots.len() as u32;
                    let from = spots.get_or_insert_with((owner.wrapping_add(1), link.left.node().0), || {
                        match link.left.get() {
                            Some(prefix) => pending.push((prefix, next)),
                            None => moves.starts.push(next),
                        }
                        next
                    });
                    let (rank, owner) = if to == NONE { (u64::MAX, index) } else { (rank(link), owner) };
                    found.push(Move { from, to, rank, link, owner });
                }
                search.spend(found.len() - before, size_of_val(&found[..]) + spots.bytes(), rule)?;
            }
        }
        found.sort_by_key(|it| it.from);
        Ok(Self { list: found, spots: spots.len(), ..moves })
    }

    /// Keeps the families whose first child is one of `operands`.
    pub fn keep_around(&mut self, operands: &[Rival]) {
        let is_operand = |it: &Move| operands.iter().any(|operand| operand.node == it.child());
        self.list.retain(|it| !self.starts.contains(&it.from) || is_operand(it));
    }

    /// The same families, ranked by the order in which `rule` tries its children, and without empty turns.
    pub fn in_order(&self, search: &mut Search<'_, '_>, rule: RuleId) -> Result<Self, Error> {
        let (graph, rules) = (search.graph, search.meter.config.rules);
        // A new spot is an old one with a place on top of it. Equal ones get one number.
        let (mut list, mut starts, mut spots) = (Vec::new(), Vec::new(), Stacks::default());
        for &start in &self.starts {
            starts.push(spots.push(start, rules.places(rule).start as u32));
        }
        // `pop` removes nothing: it looks a spot up by its number, and so this visits each one once.
        let mut from = 0;
        while let Some((prefix, place)) = spots.pop(from) {
            let before = list.len();
            for &old in self.leaving(prefix) {
                for step in rules.step_lists.range(place) {
                    let (occurrence, target) = (rules.step_occurrence[step], rules.step_target[step]);
                    let to = if old.to == NONE && (occurrence, target) == (NONE, old.link.tag) {
                        NONE
                    } else if old.to != NONE && rules.occurrences_of(old.link.tag).contains(&occurrence) {
                        let child = graph.node(old.child());
                        let place = if child.start == child.end { rules.step_if_empty[step] } else { target };
                        spots.push(old.to, place)
                    } else {
                        continue;
                    };
                    list.push(Move { from, to, rank: step as u64, ..old });
                }
            }
            let bytes = size_of_val(&self.list[..]) + 2 * size_of_val(&list[..]);
            search.spend(list.len() - before, bytes, rule)?;
            from += 1;
        }
        Ok(Self { list, starts, spots: spots.len(), ..*self }.without_dead_ends())
    }

    fn without_dead_ends(mut self) -> Self {
        let mut arrivals: Vec<(u32, u32)> = self.list.iter().map(|it| (it.to, it.from)).collect();
        arrivals.sort_unstable();
        let (mut is_live, mut pending) = (vec![false; self.spots], vec![NONE]);
        while let Some(spot) = pending.pop() {
            for &(_, from) in with_key(&arrivals, spot) {
                if !core::mem::replace(&mut is_live[from as usize], true) {
                    pending.push(from);
                }
            }
        }
        self.list.retain(|it| it.to == NONE || is_live[it.to as usize]);
        self.starts.retain(|&start| is_live[start as usize]);
        self
    }

    /// The one family that `%prefer longest` picks among those of all rivals. A child that one rival lacks counts as
    /// ending before any. Several rivals have that family if they are variants of one node.
    pub fn longest(search: &mut Search<'_, '_>, rivals: &[Rival]) -> Result<Self, Error> {
        let (graph, rules, text) = (search.graph, search.meter.config.rules, search.meter.text);
        let (mut moves, mut best) = (Self::default(), None);
        for (owner, Rival { node, ancestors }) in (0..).zip(rivals) {
            let mut family = graph.prefer(search.meter, *node, ancestors)?;
            let (end, mut ends, mut symbols) = (graph.span(*node, text).end as u32, Vec::new(), Vec::new());
            for &child in family.children.iter().rev() {
                if ends.last() != Some(&end) {
                    ends.push(end.min(graph.span(child.right.node(), text).end as u32));
                }
                // Tokens come before rules.
                let rule = graph.written_rule(rules, child.right.node()).map_or(0, |rule| rule.0 + 1);
                symbols.push((rule, label(rules, child).0));
            }
            if ends.last() != Some(&end) {
                ends.push(end);
            }
            let key = Some((ends, Reverse((family.alternative.0, symbols))));
            if key < best {
                continue;
            } else if key > best {
                (moves, best) = (Self::default(), key);
            }
            moves.starts.push(moves.spots as u32);
            family.children.insert(0, Link { tag: family.alternative.0, ..Link::no_children() });
            while let Some(link) = family.children.pop() {
                let from = moves.spots as u32;
                let to = if link.right == Reference::NOTHING { NONE } else { from + 1 };
                moves.list.push(Move { from, to, rank: 0, link, owner });
                moves.spots += 1;
            }
        }
        Ok(moves)
    }

    /// Whether there is a family, and all have the same alternative.
    pub fn has_one_alternative(&self) -> bool {
        let first = self.list.iter().find(|it| it.to == NONE);
        first.is_some_and(|first| self.list.iter().all(|it| it.to != NONE || it.link.tag == first.link.tag))
    }
}
