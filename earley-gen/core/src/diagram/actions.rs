//! Puts yacc's mid-rule actions into the diagrams. Each is an empty rule of its own, which changes no sentence and no
//! tree, but does change the conflicts.

use super::{Accept, Diagrams, Edge, Purpose, StateId};
use crate::grammar::{AlternativeId, Grammar, Id, NO_LABEL, RuleId, Symbol};
use std::collections::{HashMap, HashSet};
use std::mem::take;

struct Splicer<'a> {
    grammar: &'a Grammar,
    diagrams: Diagrams,
    /// By the alternative, and the index of the action in it.
    rules: HashMap<(AlternativeId, u32), RuleId>,
}

impl Diagrams {
    /// They must not yet be deterministic.
    pub fn with_actions(self, grammar: &Grammar) -> Self {
        let of_rules = self.rules.iter().filter(|rule| rule.purpose == Purpose::Rule);
        let (mut pending, mut seen) = (Vec::from_iter(of_rules.map(|rule| (rule.start, 0))), HashSet::new());
        let mut splicer = Splicer { grammar, diagrams: self, rules: HashMap::new() };
        // An alternative of yacc has no repetition, so the same number of children leads to a state on every path.
        while let Some((id, children)) = pending.pop() {
            let state = &mut splicer.diagrams.states[id.index()];
            let (edges, accepts) = (take(&mut state.edges), take(&mut state.accepts));
            for edge in edges {
                pending.extend(seen.insert(edge.target).then_some((edge.target, children + 1)));
                let alternative = splicer.diagrams.alternative_of(&edge);
                let from =
                    alternative.map_or(id, |alternative| splicer.pass_actions(id, alternative, children));
                splicer.diagrams.add_edge(from, edge);
            }
            for accept in accepts {
                let from = splicer.pass_actions(id, accept.alternative, children);
                splicer.diagrams.states[from.index()].accepts.push(accept);
            }
        }
        splicer.diagrams
    }
}

impl Splicer<'_> {
    /// Leads from `state` through the actions that come after so many `children`, and gives the state after them.
    fn pass_actions(&mut self, mut state: StateId, alternative: AlternativeId, children: u32) -> StateId {
        let Self { grammar, diagrams, rules } = self;
        let Some(production) = &grammar.alternative(alternative).production else { return state };
        let (owner, first) =
            (diagrams.state(state).rule, production.actions.partition_point(|&it| it < children));
        for (index, _) in
            (first as u32..).zip(&production.actions[first..]).take_while(|it| *it.1 == children)
        {
            let action = *rules.entry((alternative, index)).or_insert_with(|| {
                let action = diagrams.add_rule_like(owner, Purpose::Action(index));
                let start = diagrams.start(action);
                diagrams.states[start.index()].accepts.push(Accept::new(alternative));
                action
            });
            let after = diagrams.add_state(owner, None);
            diagrams.add_edge(state, Edge::new(Symbol::Rule(action), NO_LABEL, after));
            state = after;
        }
        state
    }
}
