//! How few and how many tokens can lead from each state to the end of its rule.

use super::passages::with_gates_on_tokens;
use crate::expanded;
use earley_gen_core::diagram::{Completion, Diagrams, Edge, State, StateId};
use earley_gen_core::grammar::{Id, Symbol};
use earley_gen_core::graph;

const ENDLESS: u64 = u64::MAX;
const TOKEN: Size = Size { least: 1, most: 1, nests: false };

pub(super) struct Sizes {
    pub diagrams: Diagrams,
    /// The start of the start rule.
    pub root: StateId,
    states: Vec<Size>,
    shortest: Vec<Completion>,
    /// For each state, whether it is on a loop of its own diagram.
    pub is_in_list: Vec<bool>,
}

/// How many tokens something can have.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub least: u64,
    pub most: u64,
    /// Whether it leads to a recursive rule, and so can grow by more than a run of blanks or digits does.
    pub nests: bool,
}

impl Sizes {
    pub fn new(diagrams: Diagrams) -> Self {
        // Where that is too large, the walk heeds only the gates right before tokens, and more of its texts fail.
        let moved = diagrams.gates.refined.as_ref().and_then(|_| with_gates_on_tokens(&diagrams));
        let (root, diagrams) = match moved {
            Some(moved) => (StateId(0), moved),
            None => (diagrams.start(expanded::root(&diagrams).unwrap_or(diagrams.entries[0])), diagrams),
        };
        let shortest = diagrams.shortest_completions();
        let mut successors = vec![Vec::new(); shortest.len()];
        for (state, edge) in diagrams.edges() {
            let child = edge.symbol.as_rule().map(|rule| diagrams.start(rule).0);
            successors[state.index()].extend(child.into_iter().chain([edge.target.0]));
        }
        let targets = |state: &State| state.edges.iter().map(|edge| edge.target.0).collect();
        let is_in_list = graph::on_cycles(&diagrams.states.iter().map(targets).collect::<Vec<_>>());
        let states = shortest.iter().map(|it| Size { least: it.cost, most: 0, nests: false }).collect();
        let mut sizes = Self { diagrams, root, states, shortest, is_in_list };
        // What a component leads to comes before it.
        for mut component in graph::components(&successors) {
            component.sort_unstable();
            sizes.measure(&component);
        }
        sizes
    }

    /// Sets `most` and `nests` for a strongly connected component, whose states all have the same values.
    fn measure(&mut self, component: &[u32]) {
        let is_inside = |state: StateId| component.binary_search(&state.0).is_ok();
        let edges = component.iter().flat_map(|&state| &self.diagrams.states[state as usize].edges);
        let (mut most, mut grows, mut doubles, mut nests) = (0, false, false, false);
        for edge in edges {
            let recurs = edge.symbol.as_rule().is_some_and(|rule| is_inside(self.diagrams.start(rule)));
            // Inside the component, the sizes are still 0.
            most = most.max(self.by(edge).most);
            grows |= (recurs || is_inside(edge.target)) && self.by(edge).most > 0;
            doubles |= recurs && is_inside(edge.target);
            nests |= recurs || self.by(edge).nests;
        }
        let most = if grows || doubles && most > 0 { ENDLESS } else { most };
        for &state in component {
            self.states[state as usize] = Size { most, nests, ..self.states[state as usize] };
        }
    }

    /// From `state` to the end of its rule.
    pub fn after(&self, state: StateId) -> Size {
        self.states[state.index()]
    }

    pub fn of(&self, child: Symbol) -> Size {
        child.as_rule().map_or(TOKEN, |rule| self.after(self.diagrams.start(rule)))
    }

    /// Over `edge` to the end of its rule.
    pub fn by(&self, edge: &Edge) -> Size {
        let (child, rest) = (self.of(edge.symbol), self.after(edge.target));
        let (least, most) = (child.least.saturating_add(rest.least), child.most.saturating_add(rest.most));
        Size { least, most, nests: child.nests || rest.nests }
    }

    /// The index of the first edge of a shortest way, if that takes a token.
    pub fn shortest_edge(&self, state: StateId) -> Option<usize> {
        self.shortest[state.index()].edge.filter(|_| self.after(state).least > 0)
    }
}
