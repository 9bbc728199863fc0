//! How few and how many tokens can lead from each state to the end of its rule.

use crate::derivation;
use earley_gen_core::diagram::{Completion, Diagrams, Edge, State, StateId};
use earley_gen_core::grammar::{Id, Symbol};
use earley_gen_core::graph;

const ENDLESS: u64 = u64::MAX;

pub(super) struct Sizes {
    pub diagrams: Diagrams,
    /// The start of the start rule.
    pub root: StateId,
    shortest: Vec<Completion>,
    most: Vec<u64>,
    /// Whether it leads to a recursive rule, and so can grow by more than a run of blanks or digits does.
    nests: Vec<bool>,
    /// Whether it is on a loop of its own diagram.
    is_in_list: Vec<bool>,
}

impl Sizes {
    pub fn new(diagrams: Diagrams) -> Self {
        let (count, shortest) = (diagrams.states.len(), diagrams.shortest_completions());
        let mut successors = vec![Vec::new(); count];
        for (state, edge) in diagrams.edges() {
            let child = edge.symbol.as_rule().map(|rule| diagrams.start(rule).0);
            successors[state.index()].extend(child.into_iter().chain([edge.target.0]));
        }
        let targets = |state: &State| state.edges.iter().map(|edge| edge.target.0).collect();
        let is_in_list = graph::on_cycles(&diagrams.states.iter().map(targets).collect::<Vec<_>>());
        let root = diagrams.start(derivation::root(&diagrams).unwrap_or(diagrams.entries[0]));
        let mut sizes =
            Self { diagrams, root, shortest, most: vec![0; count], nests: vec![false; count], is_in_list };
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
            most = most.max(self.most_by(edge));
            grows |= (recurs || is_inside(edge.target)) && self.most_by(edge) > 0;
            doubles |= recurs && is_inside(edge.target);
            nests |= recurs || self.child_nests(edge.symbol) || self.nests(edge.target);
        }
        let most = if grows || doubles && most > 0 { ENDLESS } else { most };
        for &state in component {
            (self.most[state as usize], self.nests[state as usize]) = (most, nests);
        }
    }

    pub fn least(&self, state: StateId) -> u64 {
        self.shortest[state.index()].cost
    }

    pub fn most(&self, state: StateId) -> u64 {
        self.most[state.index()]
    }

    pub fn nests(&self, state: StateId) -> bool {
        self.nests[state.index()]
    }

    pub fn is_in_list(&self, state: StateId) -> bool {
        self.is_in_list[state.index()]
    }

    /// The index of the first edge of a shortest way, if that takes a token.
    pub fn shortest_edge(&self, state: StateId) -> Option<usize> {
        self.shortest[state.index()].edge.filter(|_| self.least(state) > 0)
    }

    pub fn least_of(&self, child: Symbol) -> u64 {
        child.as_rule().map_or(1, |rule| self.least(self.diagrams.start(rule)))
    }

    pub fn most_of(&self, child: Symbol) -> u64 {
        child.as_rule().map_or(1, |rule| self.most(self.diagrams.start(rule)))
    }

    pub fn child_nests(&self, child: Symbol) -> bool {
        child.as_rule().is_some_and(|rule| self.nests(self.diagrams.start(rule)))
    }

    pub fn least_by(&self, edge: &Edge) -> u64 {
        self.least_of(edge.symbol).saturating_add(self.least(edge.target))
    }

    pub fn most_by(&self, edge: &Edge) -> u64 {
        self.most_of(edge.symbol).saturating_add(self.most(edge.target))
    }
}
