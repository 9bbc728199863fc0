//! A walk through the moves of some rivals, which takes the best move at each spot.
//!
//! It can stand at several spots, since precedence splits a node where a child may be the last.

use super::Search;
use super::moves::{Move, Moves, Rival, Stage};
use super::turns::Spine;
use crate::base::ids::{AlternativeId, NONE, RuleId};
use crate::error::Error;
use crate::forest::graph::Graph;
use crate::forest::meter::Meter;
use crate::forest::write::Family;
use crate::tables::rule_flags;
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

pub(super) struct Frame {
    rule: RuleId,
    rivals: Vec<Rival>,
    pub moves: Moves,
    /// Each move that was chosen, with the index of the one before it here, or `NONE`.
    trail: Vec<(Move, u32)>,
    /// From this index on, the trail has the moves whose child is yet to be taken.
    chosen: usize,
    /// The spots at which it stands, each with the index of the last move on the way there.
    spots: Vec<(u32, u32)>,
    children: usize,
    /// In a rule that loops: the nodes that the later turns are chosen from.
    spine: Option<Spine>,
    stage: Stage,
    /// What this frame and those around it hold.
    pub bytes: usize,
}

pub(super) enum Next {
    /// The next child is one of these.
    Child(Vec<Rival>),
    /// These rivals have won, and [`Frame::family`] tells how.
    End(Vec<Rival>),
    /// There is a choice in this rule, and no `%prefer` for it.
    Unsettled(RuleId),
}

impl Frame {
    pub fn new(search: &mut Search<'_, '_>, rivals: Vec<Rival>) -> Result<Self, Error> {
        if !search.meter.config.rules.is(search.graph.node(rivals[0].node).rule(), rule_flags::LOOPS) {
            return Self::of_stage(search, rivals, &[]);
        }
        let (spine, innermost) = Spine::new(search, rivals)?;
        Ok(Self { spine: Some(spine), ..Self::of_stage(search, innermost, &[])? })
    }

    /// The frame of the next turn around `winners`, with which this one has ended. `None` if there is no such turn.
    pub fn next_turn(
        &mut self,
        search: &mut Search<'_, '_>,
        winners: &[Rival],
    ) -> Result<Option<Self>, Error> {
        let turns = self.spine.as_ref().map_or(Vec::new(), |spine| spine.around(winners));
        if turns.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self { spine: self.spine.take(), ..Self::of_stage(search, turns, winners)? }))
    }

    /// With `operands`, it chooses among the turns around those.
    fn of_stage(search: &mut Search<'_, '_>, rivals: Vec<Rival>, operands: &[Rival]) -> Result<Self, Error> {
        let (rules, rule) = (search.meter.config.rules, search.graph.node(rivals[0].node).rule());
        let stage = if operands.is_empty() { Stage::First } else { Stage::Turn };
        let mut moves = Moves::default();
        if rules.is(rule, rule_flags::FIRST) {
            moves = Moves::all(search, &rivals, stage)?;
            if stage == Stage::Turn {
                moves.keep_around(operands);
            }
            moves = moves.in_order(search, rule)?;
        } else if !rules.is(rule, rule_flags::PREFERRED) {
            moves = Moves::all(search, &rivals, stage)?;
        }
        // Under `first` there is no move only if precedence allows no reading without an empty turn.
        if moves.starts.is_empty() && rules.is(rule, rule_flags::PREFERRED) {
            moves = Moves::longest(search, &rivals)?;
        }
        Ok(Self {
            rule,
            rivals,
            trail: Vec::new(),
            chosen: 0,
            spots: moves.starts.iter().map(|&start| (start, NONE)).collect(),
            children: 0,
            spine: None,
            stage,
            bytes: search.held + size_of::<Self>() + 2 * size_of_val(&moves.list[..]),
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
            let (open, count) = self.best_moves(graph, meter.text);
            meter.spend(graph, count, self.bytes, Some(self.rule))?;
            // More children than spots mean that it goes round a repetition of empty ones.
            self.children += 1;
            if !is_named && (open.len() < count || self.children > self.moves.spots) {
                return Ok(Next::Unsettled(self.rule));
            }
            self.trail.extend_from_slice(&open);
            let (has_ended, mut rivals) = (open[0].0.to == NONE, Vec::new());
            for &(it, _) in &open {
                let owner = || self.rivals[it.owner as usize].clone();
                rivals.push(if has_ended { owner() } else { self.child(graph, it) });
            }
            if has_ended {
                return Ok(Next::End(rivals));
            }
            rivals.sort_unstable();
            rivals.dedup();
            let is_token = graph.is_token(rivals[0].node);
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

    /// The best of the moves that leave its spots, as entries of the trail, and how many moves there are in all.
    fn best_moves(&self, graph: &Graph, text: &str) -> (Vec<(Move, u32)>, usize) {
        let (mut best, mut least, mut count) = (Vec::new(), None, 0);
        for &(spot, before) in &self.spots {
            for &it in self.moves.leaving(spot) {
                count += 1;
                // Without a scanner a token can match at several lengths, and the longest is tried first.
                let is_token = it.to != NONE && graph.is_token(it.child());
                let span = if is_token { graph.span(it.child(), text) } else { 0..0 };
                let rank = (it.rank, Reverse(span.end), span.start);
                if least.is_none_or(|least| rank < least) {
                    least = Some(rank);
                    best.clear();
                }
                if least == Some(rank) {
                    best.push((it, before));
                }
            }
        }
        (best, count)
    }

    /// Takes the next child, which is one of `winners`.
    pub fn take(&mut self, graph: &Graph, winners: &[Rival]) {
        self.spots.clear();
        for index in core::mem::replace(&mut self.chosen, self.trail.len())..self.trail.len() {
            let (it, _) = self.trail[index];
            if winners.contains(&self.child(graph, it)) {
                self.spots.push((it.to, index as u32));
            }
        }
        self.spots.sort_unstable();
        self.spots.dedup_by_key(|it| it.0);
    }

    fn child(&self, graph: &Graph, it: Move) -> Rival {
        let mut child = Rival { node: it.child(), ancestors: Vec::new() };
        if let Some(parent) = self.rivals.get(it.owner as usize)
            && graph.have_same_span(parent.node, child.node)
        {
            child.ancestors.extend_from_slice(&parent.ancestors);
            child.ancestors.push(parent.node);
        }
        child
    }

    /// Once it has ended: the family of the winner with this index.
    pub fn family(&self, winner: usize) -> Family {
        let (ending, mut before) = self.trail[self.chosen + winner];
        let mut family = Family { alternative: AlternativeId(ending.link.tag), children: Vec::new() };
        while let Some(&(it, earlier)) = self.trail.get(before as usize) {
            family.children.push(it.link);
            before = earlier;
        }
        family
    }

    /// The rival that it ends as, if that is the same whatever it goes on to choose.
    pub fn sole_survivor(&self) -> Option<Rival> {
        if self.spine.is_some() {
            return None;
        }
        let (mut pending, mut seen, mut survivor) = (Vec::new(), vec![false; self.moves.spots], None);
        match &self.trail[self.chosen..] {
            [] => self.spots.iter().for_each(|&(spot, _)| pending.push(spot)),
            chosen => chosen.iter().for_each(|(it, _)| pending.push(it.to)),
        }
        while let Some(spot) = pending.pop() {
            if core::mem::replace(&mut seen[spot as usize], true) {
                continue;
            }
            for it in self.moves.leaving(spot) {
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
