//! Puts yacc's mid-rule actions into the diagrams. Each is an empty rule of its own, which changes no sentence and no
//! tree, but does change the conflicts.

use super::{Accept, Diagrams, Edge, Purpose, StateId};
use crate::grammar::{AlternativeId, Grammar, Id, NO_LABEL, RuleId, Symbol};
use std::collections::HashMap;
use std::mem::{replace, take};

impl Diagrams {
    /// They must not yet be deterministic.
    pub fn with_actions(mut self, grammar: &Grammar) -> Self {
        // The rule of each action, by its alternative and its index in that.
        let mut rules = HashMap::new();
        // Leads from `state` through the actions that come after so many `children`, and gives the state after them.
        let mut pass_actions = |all: &mut Self, mut state: StateId, alternative: AlternativeId, children| {
            let Some(production) = &grammar.alternative(alternative).production else { return state };
            let (owner, mut index) =
                (all.state(state).rule, production.actions.partition_point(|&it| it < children));
            while production.actions.get(index) == Some(&children) {
                let action = *rules.entry((alternative.0, index as u32)).or_insert_with(|| {
                    let action = all.add_rule_like(owner, Purpose::Action(index as u32));
                    all.add_accept(all.start(action), Accept::new(alternative));
                    action.0
                });
                let after = all.add_state(owner, None);
                all.add_edge(state, Edge::new(Symbol::Rule(RuleId(action)), NO_LABEL, after));
                (state, index) = (after, index + 1);
            }
            state
        };
        let (mut pending, mut seen) = (Vec::new(), vec![false; self.states.len()]);
        for rule in self.rules.iter().filter(|rule| rule.purpose == Purpose::Rule) {
            pending.push((rule.start, 0));
        }
        // An alternative of yacc has no repetition, so the same number of children leads to a state on every path.
        while let Some((id, children)) = pending.pop() {
            for edge in take(&mut self.states[id.index()].edges) {
                if !replace(&mut seen[edge.target.index()], true) {
                    pending.push((edge.target, children + 1));
                }
                let from =
                    self.alternative_of(&edge).map_or(id, |it| pass_actions(&mut self, id, it, children));
                self.add_edge(from, edge);
            }
            for accept in take(&mut self.states[id.index()].accepts) {
                let from = pass_actions(&mut self, id, accept.alternative, children);
                self.add_accept(from, accept);
            }
        }
        self
    }
}
