//! What a cover has to reach, and the shortest way from the start rule to each.

use super::sizes::Sizes;
use earley_gen_core::diagram::StateId;
use earley_gen_core::grammar::{AlternativeId, Id};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Goal {
    /// An item of a rule as written.
    Place(StateId),
    /// An alternative without any child.
    Empty(AlternativeId),
}

pub(super) struct Target {
    pub goal: Goal,
    pub alternative: AlternativeId,
    /// Of the shortest sentence that reaches it.
    pub length: u64,
    /// Precedence copies a place. This is the nearest copy.
    state: StateId,
}

/// A step on the way to a goal, with the fewest tokens from there to the end of the rule that it is taken in.
#[derive(Clone, Copy)]
pub(super) struct Move(pub Way, pub u64);

/// With the index of an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Way {
    /// The goal lies after this child.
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
    /// Dijkstra's algorithm, on the tokens that lie outside the rest of each state's rule.
    pub fn new(sizes: &Sizes) -> Self {
        let diagrams = &sizes.diagrams;
        let (mut before, mut is_done) =
            (vec![None; diagrams.states.len()], vec![false; diagrams.states.len()]);
        let mut targets = BTreeMap::<_, Target>::new();
        let mut pending = BinaryHeap::from([Reverse((0_u64, sizes.root, None))]);
        while let Some(Reverse((outside, id, way))) = pending.pop() {
            if std::mem::replace(&mut is_done[id.index()], true) {
                continue;
            }
            before[id.index()] = way;
            let state = diagrams.state(id);
            for (index, edge) in state.edges.iter().enumerate() {
                let mut offer = |tokens, next: StateId, way| {
                    let entry = Reverse((outside.saturating_add(tokens), next, Some((id, way))));
                    pending.extend((!is_done[next.index()]).then_some(entry));
                };
                offer(sizes.least_of(edge.symbol), edge.target, Way::Over(index));
                if let Some(rule) = edge.symbol.as_rule() {
                    offer(sizes.least(edge.target), diagrams.start(rule), Way::Into(index));
                }
            }
            let place = state.place.map(|(place, alternative)| (Goal::Place(place), alternative));
            let empty = state.accepts.iter().filter(|_| diagrams.start(state.rule) == id);
            for (goal, alternative) in place.into_iter().chain(empty.map(|&it| (Goal::Empty(it), it))) {
                let length = outside.saturating_add(sizes.least(id));
                if targets.get(&(alternative, goal)).is_none_or(|known| length < known.length) {
                    targets.insert((alternative, goal), Target { goal, alternative, length, state: id });
                }
            }
        }
        Self { targets: targets.into_values().collect(), before }
    }

    pub fn script(&self, sizes: &Sizes, target: &Target) -> Vec<Move> {
        let (mut state, mut least, mut script) = (target.state, sizes.least(target.state), Vec::new());
        if let Goal::Empty(alternative) = target.goal {
            script.push(Move(Way::End(alternative), 0));
        }
        while let Some((before, way)) = self.before[state.index()] {
            let edges = &sizes.diagrams.state(before).edges;
            least += match way {
                Way::Over(edge) => sizes.least_of(edges[edge].symbol),
                Way::Into(edge) => sizes.least(edges[edge].target),
                Way::End(_) => 0,
            };
            script.push(Move(way, least));
            state = before;
        }
        script.reverse();
        script
    }
}
