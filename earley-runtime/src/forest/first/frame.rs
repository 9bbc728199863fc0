//! A walk through the moves of some rivals, which takes the best move at each spot.
//!
//! It can stand at several spots, since precedence splits a node where a child may be the last.

use super::moves::{Move, Moves, Rival, Stage};
use super::turns::Spine;
use crate::base::ids::{AlternativeId, NONE, RuleId};
use crate::error::Error;
use crate::forest::graph::{Graph, Kind};
use crate::forest::meter::Meter;
use crate::forest::write::Family;
use crate::tables::rule_flags;
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

pub(super) struct Frame {
    rule: RuleId,
    rivals: Vec<Rival>,
    moves: Moves,
    /// Each move that was chosen, with the index of the one before it here.
    trail: Vec<(Move, Option<usize>)>,
    /// The chosen moves whose child is yet to be taken, as indexes into `trail`.
    chosen: Vec<usize>,
    /// The spots at which it stands, each with the last move on the way there.
    spots: Vec<(u32, Option<usize>)>,
    children: usize,
    /// In a rule that loops: the nodes that the later turns are chosen from.
    spine: Option<Spine>,
    stage: Stage,
    pub avoids_cycle: bool,
    /// What this frame and those around it hold.
    pub bytes: usize,
}

pub(super) enum Next {
    /// The next child is one of these.
    Child(Vec<Rival>),
    End(Vec<(Rival, Family)>),
    /// There is a choice in this rule, and no `%prefer` for it.
    Unsettled(RuleId),
}

impl Frame {
    pub fn new(graph: &Graph, meter: &mut Meter<'_>, rivals: Vec<Rival>, held: usize) -> Result<Self, Error> {
        if !meter.config.rules.is(graph.node(rivals[0].node).rule(), rule_flags::LOOPS) {
            return Self::of_stage(graph, meter, rivals, &[], held);
        }
        let (spine, innermost) = Spine::new(graph, meter, rivals, held)?;
        Ok(Self { spine: Some(spine), ..Self::of_stage(graph, meter, innermost, &[], held)? })
    }

    /// The frame of the next turn around `winners`, with which this one has ended. `None` if there is no such turn.
    pub fn next_turn(
        self,
        graph: &Graph,
        meter: &mut Meter<'_>,
        winners: &[Rival],
        held: usize,
    ) -> Result<Option<Self>, Error> {
        let turns = self.spine.as_ref().map_or(Vec::new(), |spine| spine.around(winners));
        if turns.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self { spine: self.spine, ..Self::of_stage(graph, meter, turns, winners, held)? }))
    }

    /// With `operands`, it chooses among the turns around those.
    fn of_stage(
        graph: &Graph,
        meter: &mut Meter<'_>,
        rivals: Vec<Rival>,
        operands: &[Rival],
        held: usize,
    ) -> Result<Self, Error> {
        let (rules, rule) = (meter.config.rules, graph.node(rivals[0].node).rule());
        let (mut moves, stage) =
            (Moves::default(), if operands.is_empty() { Stage::First } else { Stage::Turn });
        if rules.is(rule, rule_flags::FIRST) {
            moves = Moves::all(graph, meter, &rivals, stage, held)?;
            if stage == Stage::Turn {
                moves.keep_around(operands);
            }
            moves = moves.in_order(graph, meter, rule, held)?;
        } else if !rules.is(rule, rule_flags::PREFERRED) {
            moves = Moves::all(graph, meter, &rivals, stage, held)?;
        }
        // Under `first` there is no move only if precedence allows no reading without an empty turn.
        if moves.starts.is_empty() && rules.is(rule, rule_flags::PREFERRED) {
            moves = Moves::longest(graph, meter, &rivals)?;
        }
        Ok(Self {
            rule,
            rivals,
            trail: Vec::new(),
            chosen: Vec::new(),
            spots: moves.starts.iter().map(|&start| (start, None)).collect(),
            children: 0,
            spine: None,
            stage,
            avoids_cycle: moves.avoids_cycle,
            bytes: held + size_of::<Self>() + 2 * size_of_val(&moves.list[..]),
            moves,
        })
    }

    /// Goes on until the rule ends, or until a child's own choices must tell where that child ends.
    pub fn next(&mut self, graph: &Graph, meter: &mut Meter<'_>) -> Result<Next, Error> {
        let rules = meter.config.rules;
        let is_named = rules.is(self.rule, rule_flags::PREFERRED);
        if !is_named && self.children == 0 && !self.moves.has_one_alternative() {
            return Ok(Next::Unsettled(self.rule));
        }
        loop {
            let leaving = |&(spot, before)| self.moves.leaving(spot).map(move |index| (index, before));
            let mut open: Vec<_> = self
                .spots
                .iter()
                .flat_map(leaving)
                .map(|(index, before)| (self.moves.list[index], before))
                .collect();
            let (count, best) = (open.len(), open.iter().map(|it| it.0.rank).min());
            meter.spend(graph, count, self.bytes, Some(self.rule))?;
            open.retain(|it| Some(it.0.rank) == best);
            let is_token =
                open[0].0.to != NONE && graph.node(open[0].0.link.right.node()).kind() == Kind::Token;
            if is_token {
                // Without a scanner a token can match at several lengths, and the longest is tried first.
                let extent = |it: &Move| {
                    let span = graph.span(it.link.right.node(), meter.text);
                    (span.end, Reverse(span.start))
                };
                let longest = open.iter().map(|it| extent(&it.0)).max();
                open.retain(|it| Some(extent(&it.0)) == longest);
            }
            // More children than spots mean that it goes round a repetition of empty ones.
            self.children += 1;
            if !is_named && (open.len() < count || self.children > self.moves.spots) {
                return Ok(Next::Unsettled(self.rule));
            }
            self.chosen = (self.trail.len()..self.trail.len() + open.len()).collect();
            self.trail.extend_from_slice(&open);
            if open[0].0.to == NONE {
                return Ok(Next::End(self.chosen.iter().map(|&last| self.winner(last)).collect()));
            }
            let mut rivals: Vec<Rival> = open.iter().map(|it| self.child(graph, it.0)).collect();
            rivals.sort_unstable();
            rivals.dedup();
            // The operand of a turn has been chosen, though it may be several variants of one node.
            if is_token || rivals.len() == 1 || self.stage == Stage::Turn && self.children == 1 {
                self.take(graph, &rivals);
                continue;
            }
            let first = graph.node(rivals[0].node);
            let is_longest =
                rules.is(first.rule(), rule_flags::PREFERRED) && !rules.is(first.rule(), rule_flags::FIRST);
            // A child under `longest` does not settle its own extent for a parent that no `%prefer` names.
            if !is_named && is_longest && rivals.iter().any(|it| graph.node(it.node).end != first.end) {
                return Ok(Next::Unsettled(self.rule));
            }
            return Ok(Next::Child(rivals));
        }
    }

    /// Takes the next child, which is one of `winners`.
    pub fn take(&mut self, graph: &Graph, winners: &[Rival]) {
        let moves = self.chosen.iter().map(|&index| (self.trail[index].0, index));
        let taken = moves.filter(|&(it, _)| winners.contains(&self.child(graph, it)));
        self.spots = taken.map(|(it, index)| (it.to, Some(index))).collect();
        self.spots.sort_unstable();
        self.spots.dedup_by_key(|it| it.0);
        self.chosen.clear();
    }

    fn child(&self, graph: &Graph, it: Move) -> Rival {
        let node = it.link.right.node();
        let parent = self.rivals.get(it.owner as usize);
        let parent = parent.filter(|parent| graph.node(parent.node).has_span_of(graph.node(node)));
        Rival { node, ancestors: parent.map_or(Vec::new(), |it| [&it.ancestors[..], &[it.node]].concat()) }
    }

    fn winner(&self, last: usize) -> (Rival, Family) {
        let (ending, before) = self.trail[last];
        let children = core::iter::successors(before, |&index| self.trail[index].1);
        let children = children.map(|index| self.trail[index].0.link).collect();
        (
            self.rivals[ending.owner as usize].clone(),
            Family { alternative: AlternativeId(ending.link.tag), children },
        )
    }

    /// The rival that it ends as, if that is the same whatever it goes on to choose.
    pub fn sole_survivor(&self) -> Option<Rival> {
        let mut pending: Vec<u32> = match self.chosen[..] {
            [] => self.spots.iter().map(|it| it.0).collect(),
            _ => self.chosen.iter().map(|&index| self.trail[index].0.to).collect(),
        };
        if self.spine.is_some() {
            return None;
        }
        let (mut seen, mut survivor) = (vec![false; self.moves.spots], None);
        while let Some(spot) = pending.pop() {
            if core::mem::replace(&mut seen[spot as usize], true) {
                continue;
            }
            for it in self.moves.leaving(spot).map(|index| self.moves.list[index]) {
                if it.to != NONE {
                    pending.push(it.to);
                } else if *survivor.get_or_insert(it.owner) != it.owner {
                    return None;
                }
            }
        }
        Some(self.rivals[survivor? as usize].clone())
    }
}
