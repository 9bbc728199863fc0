//! Lets the forks hand a node back to the automaton, if its rule ends with a token and is then reduced at once. The
//! automaton reads the rest of the node on top of one more state, the *floor*.

use super::Inputs;
use crate::automaton::{Automaton, State, Step};
use crate::diagram::{Diagram, Purpose};
use crate::grammar::Id;
use earley_runtime::__private::{AutomatonTables, NONE, state_flags};

/// Marks the states inside such nodes, and gives the floor if there are any. `tables` have all other states already.
pub(super) fn add(tables: &mut AutomatonTables, inputs: Inputs<'_>, automaton: &Automaton) -> Option<State> {
    let (diagrams, mut is_closed) = (inputs.diagrams, end_with_tokens(inputs));
    let mut reductions = vec![NONE; is_closed.len()];
    for (id, state) in automaton.states.iter().enumerate() {
        for item in &state.items {
            let end = diagrams.state(item.state);
            if end.accepts.is_empty() {
                continue;
            }
            match tables.sure_reduction(id as u32) {
                Some(reduction) => reductions[end.rule.index()] = reduction.operand(),
                None => is_closed[end.rule.index()] = false,
            }
        }
    }
    let (mut flags, mut encloses) = (tables.state_flags.to_vec(), vec![false; is_closed.len()]);
    for (state, flags) in flags.iter_mut().enumerate() {
        let owner = tables.state_owner[state] as usize;
        let is_inside = *flags & (state_flags::REACHES_BELOW | state_flags::REDUCES_AT_ONCE) == 0;
        if is_inside && is_closed.get(owner) == Some(&true) && reductions[owner] != NONE {
            *flags |= state_flags::ENCLOSES;
            encloses[owner] = true;
        }
    }
    let (floor, mut gotos) = (automaton.states.len() as u32, Vec::new());
    for rule in diagrams.rule_ids().filter(|rule| encloses[rule.index()]) {
        gotos.push((rule, Step { pops: 0, target: floor }));
    }
    if gotos.is_empty() {
        return None;
    }
    (tables.floor, tables.state_flags, tables.rule_reduction) = (floor, flags.into(), reductions.into());
    Some(State { gotos, ..State::default() })
}

/// For each rule, whether its last child is always a token.
fn end_with_tokens(Inputs { grammar, diagrams, .. }: Inputs<'_>) -> Vec<bool> {
    // `%prefer first` looks inside two nodes that start together and end apart, as those of a left recursion do.
    let (mut may_recur, mut found) = (vec![false; grammar.rules.len()], Vec::new());
    let original = |rule: &Diagram| grammar.rule(rule.written).original.index();
    if grammar.rules.iter().any(|rule| rule.prefers_first) {
        for rule in &diagrams.rules {
            may_recur[original(rule)] |=
                diagrams.state(rule.start).edges.iter().any(|it| it.symbol.as_rule().is_some());
        }
    }
    for rule in &diagrams.rules {
        let can_be_empty = !diagrams.state(rule.start).accepts.is_empty();
        found.push(rule.purpose == Purpose::Rule && !can_be_empty && !may_recur[original(rule)]);
    }
    for (_, edge) in diagrams.edges() {
        let after = diagrams.state(edge.target);
        found[after.rule.index()] &= edge.symbol.as_token().is_some() || after.accepts.is_empty();
    }
    found
}
