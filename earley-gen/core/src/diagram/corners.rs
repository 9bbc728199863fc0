//! Which rules can stand in a rule before any token.

use super::{Diagrams, Edge, StateId};
use crate::grammar::Id;

impl Diagrams {
    /// For each rule, the rules that can be all of it.
    pub fn sole_children(&self) -> Vec<Vec<u32>> {
        let can_end = self.can_end_empty();
        self.first_children(&can_end, |_, edge| can_end[edge.target.index()])
    }

    /// For each rule, the rules that can stand in it before any token, on an edge that `counts`.
    pub fn first_children(&self, can_end: &[bool], counts: impl Fn(StateId, &Edge) -> bool) -> Vec<Vec<u32>> {
        let mut seen = vec![false; self.states.len()];
        let of_rule = |rule| {
            let (mut children, mut pending) = (Vec::new(), vec![self.start(rule)]);
            while let Some(state) = pending.pop() {
                for edge in &self.state(state).edges {
                    let Some(child) = edge.symbol.as_rule() else { continue };
                    children.extend(counts(state, edge).then_some(child.0));
                    if can_end[self.start(child).index()]
                        && !std::mem::replace(&mut seen[edge.target.index()], true)
                    {
                        pending.push(edge.target);
                    }
                }
            }
            children
        };
        self.rule_ids().map(of_rule).collect()
    }
}
