//! The columns of the Earley engine that only a grammar with refined tokens has.

use crate::analysis::{Inheritance, Lookahead};
use crate::context::Context;
use crate::diagram::{Diagrams, Gate};
use crate::grammar::Id;
use earley_runtime::__private::RuleTables;

/// `tables` have their edges and corners already.
pub(super) fn add(tables: &mut RuleTables, diagrams: &Diagrams, context: &Context, sets: &mut Lookahead) {
    let passing = |sets: &Lookahead, gate| sets.passing(gate).expect("the tokens are refined");
    let all = passing(sets, Gate::OPEN);
    tables.token_base = (0..context.set_size() as u32).map(|member| context.base(member).0).collect();
    for state in &diagrams.states {
        state.accepts.iter().for_each(|accept| tables.accept_gate.push(passing(sets, accept.gate).0));
    }
    let mut edges = Vec::new();
    for (state, edge) in diagrams.edges() {
        tables.edge_gate.push(passing(sets, edge.gate).0);
        tables.edge_empty_gate.push(sets.past_empty(edge, all).0);
        edges.push((state, edge));
    }

    // For each state, the tokens before which empty children lead to it.
    let mut graph = Inheritance::new(diagrams.states.len());
    diagrams.rules.iter().for_each(|rule| graph.give(rule.start.0, all));
    for &(state, edge) in &edges {
        if edge.symbol.as_rule().is_some_and(|rule| sets.is_nullable(rule)) {
            graph.add(edge.target.0, state.0, sets.empty_mask(edge));
        }
    }
    let initial = graph.solve(&mut sets.pool);
    let (mut predicts, mut gates) = (vec![Vec::new(); diagrams.rules.len()], Vec::new());
    for &corner in tables.corner_edge.iter() {
        let (state, edge) = edges[corner as usize];
        let gate = sets.through(edge.gate, initial[state.index()]);
        gates.push(gate);
        tables.corner_gate.push(gate.0);
        predicts[diagrams.state(state).rule.index()]
            .extend(edge.symbol.as_rule().map(|rule| (rule.0, gate.0)));
    }
    for rules in &predicts {
        for &(rule, gate) in rules {
            tables.predicts.push(rule);
            tables.predict_gate.push(gate);
        }
        tables.predict_lists.end_list(&tables.predicts);
    }
    // The last word of a set of predicted rules is the token that they start with.
    tables.rule_width = diagrams.rules.len().div_ceil(32) as u32 + 1;
    let mut peers = vec![0; context.set_size()];
    for part in sets.pool.partition(all, gates) {
        let members = sets.pool.members(part);
        members.iter().for_each(|&member| peers[member as usize] = members[0]);
    }
    tables.token_peer = peers.into();
}
