//! Lists of operands, as in `e ("&" e)+`: which operands could be the last, though more may follow.

use super::operators::Operators;
use crate::diagram::StateId;
use crate::grammar::{AlternativeId, RuleId, Symbol};
use crate::graph;
use crate::numbering::Numbering;
use std::collections::HashSet;

/// The lists of one owner's operands in one diagram.
#[derive(Default)]
pub(super) struct List {
    /// The states after an operand that can end the node, from which a repetition leads to more of those.
    pub operands: HashSet<u32>,
    /// The alternatives that have such a state.
    pub alternatives: HashSet<u32>,
    /// What can come right after a first operand, in each alternative.
    pub operators: HashSet<(AlternativeId, Symbol)>,
}

impl List {
    pub fn new(all: &Operators<'_>, rule: RuleId, owner: RuleId) -> Self {
        let (written, mut states) = (all.written, Numbering::default());
        let (mut successors, mut last) = (Vec::<Vec<u32>>::new(), Vec::new());
        states.number(written.start(rule).0);
        while let Some(state) = states.values.get(successors.len()) {
            let mut targets = Vec::new();
            for edge in &written.state(StateId(**state)).edges {
                let target = states.number(edge.target.0);
                targets.push(target);
                last.extend((all.is_operand(owner, edge) && all.can_end(edge)).then_some(target));
            }
            successors.push(targets);
        }
        let repeats = graph::on_cycles(&successors);
        let repeating = last.iter().copied().filter(|&it| repeats[it as usize]);
        let leads_on = graph::reachable(&graph::reversed(&successors), repeating);

        let mut list = Self::default();
        for &index in last.iter().filter(|&&it| leads_on[it as usize]) {
            let state = *states.values[index as usize];
            list.operands.insert(state);
            list.alternatives.extend(written.state(StateId(state)).occurrence.map(|(_, it)| it.0));
        }
        for first in all.first_edges(rule).iter().filter(|edge| all.is_operand(owner, edge)) {
            let Some(alternative) = written.alternative_of(first) else { continue };
            for edge in all.after(first) {
                list.operators.insert((alternative, edge.symbol));
            }
        }
        list
    }
}
