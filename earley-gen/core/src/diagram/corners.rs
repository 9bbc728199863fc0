//! Left corners: the rules and states that a rule can begin with, before it has taken any token.

use super::{Diagrams, Edge, StateId};
use crate::grammar::Id;
use std::mem::replace;

impl Diagrams {
    /// For each state, the states whose first token can be its own: the start of a child, and what follows an empty
    /// child. `can_end` is [`can_end_empty`](Self::can_end_empty).
    pub fn begins_with(&self, can_end: &[bool]) -> Vec<Vec<u32>> {
        let mut begins_with = vec![Vec::new(); self.states.len()];
        for (state, edge) in self.edges() {
            let Some(start) = edge.symbol.as_rule().map(|rule| self.start(rule)) else { continue };
            begins_with[state.index()].push(start.0);
            begins_with[state.index()].extend(can_end[start.index()].then_some(edge.target.0));
        }
        begins_with
    }

    /// For each rule, the rules that can be its only child that is not empty.
    pub fn sole_children(&self) -> Vec<Vec<u32>> {
        let can_end = self.can_end_empty();
        self.first_children(&can_end, |_, edge| can_end[edge.target.index()])
    }

    /// For each rule, the children that only empty children need come before, if their edge `counts`.
    pub fn first_children(&self, can_end: &[bool], counts: impl Fn(StateId, &Edge) -> bool) -> Vec<Vec<u32>> {
        let (mut children, mut seen) = (vec![Vec::new(); self.rules.len()], vec![false; self.states.len()]);
        for rule in self.rule_ids() {
            let mut pending = vec![self.start(rule)];
            while let Some(state) = pending.pop() {
                for edge in &self.state(state).edges {
                    let Some(child) = edge.symbol.as_rule() else { continue };
                    children[rule.index()].extend(counts(state, edge).then_some(child.0));
                    if can_end[self.start(child).index()] && !replace(&mut seen[edge.target.index()], true) {
                        pending.push(edge.target);
                    }
                }
            }
        }
        children
    }
}
