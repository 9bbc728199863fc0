//! The families of some rival nodes as one graph of moves, from the first child to the last. Each move has a rank, and
//! lies on the way to the end of a rival.

use crate::base::ids::{NONE, RuleId};
use crate::base::pair_map::PairMap;
use crate::error::Error;
use crate::forest::graph::{Graph, Kind, Link, NodeId, Reference};
use crate::forest::meter::Meter;
use crate::forest::write::{Family, label};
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
    /// The indexes of the moves that leave `spot`.
    pub fn leaving(&self, spot: u32) -> impl Iterator<Item = usize> {
        (self.list.partition_point(|it| it.from < spot)..self.list.len())
            .take_while(move |&it| self.list[it].from == spot)
    }

    /// All families of this stage that enter no cycle, ranked by their symbols and labels.
    pub fn all(
        graph: &Graph,
        meter: &mut Meter<'_>,
        rivals: &[Rival],
        stage: Stage,
        held: usize,
    ) -> Result<Self, Error> {
        let (rules, names, rule) =
            (meter.config.rules, meter.config.names, graph.node(rivals[0].node).rule());
        let rank = |link: Link| {
            let child = link.right.node();
            let symbol =
                match graph.links_of(child).next().filter(|_| graph.node(child).kind() != Kind::Token) {
                    Some((_, first)) => rules.token_count + names.alternative_rule.at(first.tag),
                    None => rules.base(graph.token(child).token()).0,
                };
            u64::from(symbol) << 32 | u64::from(label(rules, link).0)
        };
        let (mut moves, mut spots, mut pending) = (Self::default(), PairMap::default(), Vec::new());
        for (index, Rival { node, ancestors }) in (0..).zip(rivals) {
            // What would be a cycle differs from rival to rival, so those on one share no spots.
            let owner = if rules.is(rule, rule_flags::CYCLIC) { index } else { NONE };
            let dead_ends = (owner != NONE).then(|| graph.dead_ends(rules, *node, ancestors));
            pending.push((*node, NONE));
            while let Some((parent, to)) = pending.pop() {
                let before = moves.list.len();
                for (_, link) in graph.links_of(parent) {
                    if to == NONE && rules.is_turn(link.tag) != (stage == Stage::Turn) {
                        continue;
                    } else if dead_ends
                        .as_ref()
                        .is_some_and(|dead| link.parts().any(|part| dead.contains(&part)))
                    {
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
                    moves.list.push(Move { from, to, rank, link, owner });
                }
                let bytes = held + size_of_val(&moves.list[..]) + spots.bytes();
                meter.spend(graph, moves.list.len() - before, bytes, Some(rule))?;
            }
        }
        moves.list.sort_by_key(|it| it.from);
        Ok(Self { spots: spots.len(), ..moves })
    }

    /// Keeps the families whose first child is one of `operands`.
    pub fn keep_around(&mut self, operands: &[Rival]) {
        let is_operand = |it: &Move| operands.iter().any(|operand| operand.node == it.link.right.node());
        self.list.retain(|it| !self.starts.contains(&it.from) || is_operand(it));
    }

    /// The same families, ranked by the order in which `rule` tries its children, and without empty turns.
    pub fn in_order(
        &self,
        graph: &Graph,
        meter: &mut Meter<'_>,
        rule: RuleId,
        held: usize,
    ) -> Result<Self, Error> {
        let rules = meter.config.rules;
        let (mut list, mut numbers, mut spots) = (Vec::new(), PairMap::default(), Vec::new());
        let mut number = |spots: &mut Vec<(u32, u32)>, spot| {
            numbers.get_or_insert_with(spot, || {
                spots.push(spot);
                spots.len() as u32 - 1
            })
        };
        let first_place = rules.places(rule).start as u32;
        let starts = self.starts.iter().map(|&start| number(&mut spots, (start, first_place))).collect();
        let mut from = 0;
        while let Some(&(prefix, place)) = spots.get(from as usize) {
            let before = list.len();
            for old in self.leaving(prefix).map(|index| self.list[index]) {
                for step in rules.step_lists.range(place) {
                    let (occurrence, target) = (rules.step_occurrence[step], rules.step_target[step]);
                    let to = if old.to == NONE && (occurrence, target) == (NONE, old.link.tag) {
                        NONE
                    } else if old.to != NONE && rules.occurrences_of(old.link.tag).contains(&occurrence) {
                        let child = graph.node(old.link.right.node());
                        let place = if child.start == child.end { rules.step_if_empty[step] } else { target };
                        number(&mut spots, (old.to, place))
                    } else {
                        continue;
                    };
                    list.push(Move { from, to, rank: step as u64, ..old });
                }
            }
            let bytes = held + size_of_val(&self.list[..]) + 2 * size_of_val(&list[..]);
            meter.spend(graph, list.len() - before, bytes, Some(rule))?;
            from += 1;
        }
        Ok(Self { list, starts, spots: spots.len(), ..*self }.without_dead_ends())
    }

    fn without_dead_ends(mut self) -> Self {
        let mut arrivals: Vec<(u32, u32)> = self.list.iter().map(|it| (it.to, it.from)).collect();
        arrivals.sort_unstable();
        let (mut is_live, mut pending) = (vec![false; self.spots], vec![NONE]);
        while let Some(spot) = pending.pop() {
            let arrivals = &arrivals[arrivals.partition_point(|it| it.0 < spot)..];
            let sources = arrivals.iter().take_while(|it| it.0 == spot).map(|it| it.1);
            pending.extend(sources.filter(|&from| !core::mem::replace(&mut is_live[from as usize], true)));
        }
        self.list.retain(|it| it.to == NONE || is_live[it.to as usize]);
        self.starts.retain(|&start| is_live[start as usize]);
        self
    }

    /// The one family that `%prefer longest` picks among those of all rivals. A child that one rival lacks counts as
    /// ending before any. Several rivals have that family if they are variants of one node.
    pub fn longest(graph: &Graph, meter: &mut Meter<'_>, rivals: &[Rival]) -> Result<Self, Error> {
        let (rules, text) = (meter.config.rules, meter.text);
        let (mut moves, mut best, mut family) = (Self::default(), None, Family::default());
        for (owner, Rival { node, ancestors }) in (0..).zip(rivals) {
            graph.prefer(meter, *node, ancestors, &mut family)?;
            let (children, end) = (family.children.iter().rev(), graph.span(*node, text).end);
            let ends = children.clone().map(|child| graph.span(child.right.node(), text).end);
            let ends: Vec<usize> = ends.take_while(|&it| it < end).chain([end]).collect();
            let symbols: Vec<_> = children
                .clone()
                .map(|it| (graph.written_rule(rules, it.right.node()), label(rules, *it)))
                .collect();
            let key = Some((ends, Reverse((family.alternative, symbols))));
            if key < best {
                continue;
            } else if key > best {
                (moves, best) = (Self::default(), key);
            }
            moves.starts.push(moves.spots as u32);
            let ending = Link { tag: family.alternative.0, ..Link::no_children() };
            for link in children.copied().chain([ending]) {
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
        let mut alternatives = self.list.iter().filter(|it| it.to == NONE).map(|it| it.link.tag);
        alternatives.next().is_some_and(|first| alternatives.all(|other| other == first))
    }
}
