//! The cheapest way from each state to the end of its rule, with each child derived as cheaply as it can be.

use super::{Diagrams, Edge};
use crate::grammar::{Id, Symbol};
use earley_runtime::__private::{NONE, cheapest_derivations};

#[derive(Clone, Copy)]
pub struct Completion {
    /// `u64::MAX` if the rule cannot end from the state.
    pub cost: u64,
    /// The index of the first edge among those of the state. `None` where the rule ends at once, or never.
    pub edge: Option<usize>,
}

impl Diagrams {
    /// For each state, a way with the fewest tokens.
    pub fn shortest_completions(&self) -> Vec<Completion> {
        self.cheapest_completions(&|symbol| Some(symbol.as_token().is_some().into()))
    }

    /// `price` gives what a child costs on top of its own children, or `None` if it may not be used.
    pub fn cheapest_completions(&self, price: &dyn Fn(Symbol) -> Option<u64>) -> Vec<Completion> {
        // A state derives nothing if it accepts, and by each edge a child and then the edge's target.
        let mut productions = Vec::new();
        for id in 0..self.states.len() as u32 {
            let state = &self.states[id.index()];
            productions.extend((!state.accepts.is_empty()).then_some((id, [NONE; 2], 0, None)));
            for (index, Edge { symbol, target, .. }) in state.edges.iter().enumerate() {
                let child = symbol.as_rule().map_or(NONE, |rule| self.start(rule).0);
                productions.extend(price(*symbol).map(|price| (id, [child, target.0], price, Some(index))));
            }
        }
        let shape = |index: usize| (productions[index].0, productions[index].1);
        let found = cheapest_derivations(self.states.len(), productions.len(), shape, |index, costs| {
            let (_, [child, rest], price, _) = productions[index];
            let cost = |part: u32| if part == NONE { 0 } else { costs[part.index()] };
            cost(child).saturating_add(cost(rest)).saturating_add(price)
        });
        let edge = |state: usize| productions[found.steps[state]?.index()].3;
        (0..self.states.len())
            .map(|state| Completion { cost: found.costs[state], edge: edge(state) })
            .collect()
    }
}
