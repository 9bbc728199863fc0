//! The subset construction. It merges the common prefixes of a rule's alternatives too.
//!
//! A state is known by what can come after it, not by how it was reached. That leaves few states to minimise.

use super::{Diagram, Diagrams, Edge, StateId};
use crate::diagnostic::{Fault, Faults, Stop};
use crate::grammar::{AlternativeId, Grammar, Id, RuleId, Symbol};
use crate::limits;
use crate::sets::distinct;
use std::collections::HashMap;

const FEW_EDGES: usize = 256;

/// The edges and the ends of a set of states.
type Future = (Vec<Edge>, Vec<AlternativeId>);

impl Diagrams {
    /// Keeps only the rules that an entry point leads to, and numbers them anew.
    pub fn deterministic(&self, grammar: &Grammar, faults: &mut Faults) -> Result<Diagrams, Stop> {
        let reachable = self.reachable();
        let kept: Vec<RuleId> = self.rule_ids().filter(|rule| reachable[rule.index()]).collect();
        let renumber = |rule: RuleId| RuleId::new(kept.partition_point(|&other| other < rule));
        let mut sizes = vec![0; self.rules.len()];
        self.states.iter().for_each(|state| sizes[state.rule.index()] += 1);

        let mut result =
            Diagrams { entries: self.entries.iter().copied().map(renumber).collect(), ..Diagrams::default() };
        let mut work = 0;
        for &old in &kept {
            let Diagram { start, written, purpose } = self.rules[old.index()];
            let rule = result.add_rule(written, purpose);
            let (first, written) = (result.start(rule), grammar.rule(written));
            let mut pending = vec![(first, self.future(&[start]))];
            let mut known = HashMap::from([(pending[0].1.clone(), first)]);
            // Many edges lead to the same places, whose future is then worked out once.
            let mut reached = HashMap::new();
            while let Some((state, (edges, accepts))) = pending.pop() {
                result.states[state.index()].accepts = accepts;
                for group in
                    edges.chunk_by(|one, other| (one.symbol, one.label) == (other.symbol, other.label))
                {
                    let targets: Vec<StateId> = group.iter().map(|edge| edge.target).collect();
                    let target = *reached.entry(targets.clone()).or_insert_with(|| {
                        let future = self.future(&targets);
                        work += targets.iter().map(|&target| self.state(target).edges.len()).sum::<usize>();
                        *known.entry(future).or_insert_with_key(|future| {
                            let target = result.add_state(rule, None);
                            pending.push((target, future.clone()));
                            target
                        })
                    });
                    let symbol = group[0]
                        .symbol
                        .as_rule()
                        .map_or(group[0].symbol, |rule| Symbol::Rule(renumber(rule)));
                    let places = if written.is_preferred { self.places(&targets) } else { Vec::new() };
                    result.add_edge(state, Edge { symbol, label: group[0].label, target, places });
                }
                let fault = if known.len() > sizes[old.index()] + limits::RULE_STATES {
                    Fault::limit(written.name_span, "the number of states of this rule", limits::RULE_STATES)
                } else if work > limits::EDGES * 4 {
                    Fault::limit(
                        written.name_span,
                        "the number of ways from one item to the next",
                        limits::EDGES,
                    )
                } else {
                    continue;
                };
                return Err(faults
                    .stop(fault.help("move a part of it into a rule of its own").in_rule(&written.name)));
            }
        }
        Ok(result)
    }

    fn future(&self, states: &[StateId]) -> Future {
        let states = states.iter().map(|&state| self.state(state));
        // Many states of a run of options have nearly the same edges, and sorting all those would be slow.
        let (mut edges, mut latest) = (Vec::new(), HashMap::new());
        for edge in states.clone().flat_map(|state| &state.edges) {
            if edges.len() < FEW_EDGES || latest.insert(edge.target, edge) != Some(edge) {
                edges.push(edge.clone());
            }
        }
        (distinct(edges), distinct(states.flat_map(|state| state.accepts.iter().copied()).collect()))
    }

    fn places(&self, states: &[StateId]) -> Vec<StateId> {
        distinct(states.iter().filter_map(|&state| Some(self.state(state).place?.0)).collect())
    }
}
