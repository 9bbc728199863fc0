//! The parts of a grammar that `Sampler::cover` must use, and the shortest way from the start rule to each.

use super::sizes::Sizes;
use earley_gen_core::diagram::{Diagrams, Edge, StateId};
use earley_gen_core::grammar::{AlternativeId, Id, Symbol};
use earley_runtime::__private::Agenda;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Goal {
    /// An occurrence of a symbol in a rule. The branches of a wide choice share one state, so the symbol is needed too.
    Item(StateId, Symbol),
    /// An alternative without any child.
    Empty(AlternativeId),
}

impl Goal {
    /// What taking `edge` reaches, and in which alternative.
    pub fn of(diagrams: &Diagrams, edge: &Edge) -> Option<(Self, AlternativeId)> {
        let (occurrence, alternative) = diagrams.state(edge.target).occurrence?;
        let written = edge.symbol.as_rule().map(|rule| Symbol::Rule(diagrams.rules[rule.index()].written));
        Some((Self::Item(occurrence, written.unwrap_or(edge.symbol)), alternative))
    }
}

pub(super) struct Target {
    pub goal: Goal,
    pub alternative: AlternativeId,
    /// The length of the shortest sentence that reaches it, with any tolls.
    length: u64,
    /// The last move of the shortest way there, and where it is made.
    last: (StateId, Way),
}

/// A step on the way to a goal, with the fewest tokens from there to the end of the rule that it is taken in.
#[derive(Clone, Copy)]
pub(super) struct Move(pub Way, pub u64);

/// What a walk does at a state. The numbers are indexes of the state's edges.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Way {
    /// The goal is this child, or lies after it.
    Over(usize),
    /// The goal lies inside this child.
    Into(usize),
    End(AlternativeId),
}

pub(super) struct Goals {
    /// In the order of the file.
    pub targets: Vec<Target>,
    /// For each state, the one before it and the way from there.
    before: Vec<Option<(StateId, Way)>>,
}

impl Goals {
    /// The cost of a state is the number of tokens before it, and after the end of its rule. `toll` adds to the
    /// cost of an edge, and so to the lengths of the targets behind it.
    pub fn new(sizes: &Sizes, toll: impl Fn(&Edge) -> u64) -> Self {
        let diagrams = &sizes.diagrams;
        let mut targets = BTreeMap::<_, Target>::new();
        let mut agenda = Agenda::new(diagrams.states.len(), [sizes.root.0]);
        while let Some((id, outside)) = agenda.settle() {
            let (id, state) = (StateId(id), diagrams.state(StateId(id)));
            for (index, edge) in state.edges.iter().enumerate() {
                let mut offer = |tokens, next: StateId, way| {
                    agenda.offer(next.0, outside.saturating_add(tokens), (id, way))
                };
                offer(sizes.of(edge.symbol).least.saturating_add(toll(edge)), edge.target, Way::Over(index));
                if let Some(rule) = edge.symbol.as_rule() {
                    offer(sizes.after(edge.target).least, diagrams.start(rule), Way::Into(index));
                }
            }
            let items = state.edges.iter().enumerate().filter_map(|(index, edge)| {
                let rest = sizes.by(edge).least.saturating_add(toll(edge));
                Some((Goal::of(diagrams, edge)?, Way::Over(index), rest))
            });
            let empty =
                state.accepts.iter().filter(|_| diagrams.start(state.rule) == id).map(|it| it.alternative);
            for ((goal, alternative), way, rest) in
                items.chain(empty.map(|it| ((Goal::Empty(it), it), Way::End(it), 0)))
            {
                let length = outside.saturating_add(rest);
                if targets.get(&(alternative, goal)).is_none_or(|known| length < known.length) {
                    targets
                        .insert((alternative, goal), Target { goal, alternative, length, last: (id, way) });
                }
            }
        }
        Self { targets: targets.into_values().collect(), before: agenda.steps }
    }

    /// The moves to `target`, and the length of the shortest sentence with those.
    pub fn script(&self, sizes: &Sizes, target: &Target) -> (Vec<Move>, u64) {
        let (mut least, mut script) = (0_u64, Vec::new());
        for (state, way) in std::iter::successors(Some(target.last), |(state, _)| self.before[state.index()])
        {
            let edges = &sizes.diagrams.state(state).edges;
            least = least.saturating_add(match way {
                Way::Over(edge) if script.is_empty() => sizes.by(&edges[edge]).least,
                Way::Over(edge) => sizes.of(edges[edge].symbol).least,
                Way::Into(edge) => sizes.after(edges[edge].target).least,
                Way::End(_) => 0,
            });
            script.push(Move(way, least));
        }
        script.reverse();
        (script, least)
    }
}
