//! Lists of operands, as in `e ("&" e)+`: which operands could be the last, though more may follow.

use super::operators::Operators;
use crate::diagram::{Edge, StateId};
use crate::grammar::{AlternativeId, RuleId, Symbol};
use crate::graph;
use crate::numbering::Numbering;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// The lists of one owner's operands in one diagram.
#[derive(Default)]
pub(super) struct List {
    /// The states after an operand that can end the node, from which a repetition leads to more of those.
    pub operands: HashSet<StateId>,
    pub alternatives: HashSet<AlternativeId>,
    /// What can come right after a first operand, in each of those alternatives.
    pub operators: HashSet<(AlternativeId, Symbol)>,
}

/// By diagram and owner.
#[derive(Default)]
pub(super) struct Lists(HashMap<(RuleId, RuleId), Rc<List>>);

impl Lists {
    pub fn of(&mut self, operators: &Operators<'_>, rule: RuleId, owner: RuleId) -> Rc<List> {
        Rc::clone(self.0.entry((rule, owner)).or_insert_with(|| Rc::new(List::new(operators, rule, owner))))
    }
}

impl List {
    fn new(all: &Operators<'_>, rule: RuleId, owner: RuleId) -> Self {
        let (written, mut states) = (all.written, Numbering::default());
        let (mut successors, mut last) = (Vec::<Vec<u32>>::new(), Vec::new());
        states.number(written.start(rule));
        while let Some(state) = states.values.get(successors.len()) {
            let edges = &written.state(**state).edges;
            successors.push(edges.iter().map(|edge| states.number(edge.target)).collect());
            let is_last = |edge: &&Edge| all.is_operand(owner, edge) && all.can_end(edge);
            last.extend(edges.iter().filter(is_last).map(|edge| states.number(edge.target)));
        }
        let mut predecessors = vec![Vec::new(); successors.len()];
        for (from, targets) in (0..).zip(&successors) {
            targets.iter().for_each(|&to| predecessors[to as usize].push(from));
        }
        let repeats = graph::on_cycles(&successors);
        let leads_on =
            graph::reachable(&predecessors, last.iter().copied().filter(|&it| repeats[it as usize]));

        let mut list = Self::default();
        for state in
            last.into_iter().filter(|&it| leads_on[it as usize]).map(|it| *states.values[it as usize])
        {
            list.operands.insert(state);
            list.alternatives.extend(written.state(state).occurrence.map(|(_, alternative)| alternative));
        }
        for first in all.first_edges(rule).iter().filter(|edge| all.is_operand(owner, edge)) {
            if let Some(alternative) =
                written.alternative_of(first).filter(|it| list.alternatives.contains(it))
            {
                list.operators.extend(all.after(first).iter().map(|edge| (alternative, edge.symbol)));
            }
        }
        list
    }
}
