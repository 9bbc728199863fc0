//! Makes the diagrams deterministic, which also merges the common prefixes of a rule's alternatives.
//!
//! A subset is identified by its edges and its accepted alternatives, not by its members. That leaves few states that
//! minimisation would merge.

use super::{Accept, Diagram, Diagrams, Edge, Gate, Gates, SPLIT_HELP, State, StateId, check_edges};
use crate::fault::{Faults, Stop};
use crate::grammar::{Grammar, Id, RuleId, Symbol};
use crate::limits::{self, Passed};
use crate::sets::{Set, distinct};
use crate::subsets::determinize;
use std::collections::HashMap;

/// Up to this many edges of a subset are gathered without a check for repeats.
const FEW_EDGES: usize = 256;

/// The sorted edges that leave some states, and the alternatives that they accept.
type Future = (Vec<Edge>, Vec<Accept>);

impl Diagrams {
    /// Keeps only the rules that an entry point leads to, and numbers them anew.
    pub fn deterministic(&self, grammar: &Grammar, faults: &mut Faults) -> Result<Diagrams, Stop> {
        let (reachable, mut new_ids, mut kept) = (self.reachable(), Vec::new(), 0);
        for &is_reachable in &reachable {
            new_ids.push(RuleId(kept));
            kept += u32::from(is_reachable);
        }
        let has_same_child =
            |one: &Edge, other: &Edge| (one.symbol, one.label) == (other.symbol, other.label);
        let mut sizes = vec![0; self.rules.len()];
        self.states.iter().for_each(|state| sizes[state.rule.index()] += 1);

        let entries = self.entries.iter().map(|entry| new_ids[entry.index()]).collect();
        let (mut result, mut work) =
            (Diagrams { entries, gates: self.gates.clone(), ..Diagrams::default() }, 0);
        for old in (0..self.rules.len()).filter(|&rule| reachable[rule]) {
            let Diagram { start, written, purpose, skips } = self.rules[old];
            let first = StateId::new(result.states.len());
            result.rules.push(Diagram { start: first, written, purpose, skips });
            let (written, earlier_work) = (grammar.rule(written), work);
            let subset = |states: &[StateId], work: &mut usize| self.future(states, work);
            let states = determinize([subset(&[start], &mut 0)], subset, |(old_edges, accepts), subsets| {
                let mut edges = Vec::new();
                for group in old_edges.chunk_by(has_same_child) {
                    let Edge { symbol, label, .. } = group[0];
                    let symbol = symbol.as_rule().map_or(symbol, |rule| Symbol::Rule(new_ids[rule.index()]));
                    for (gate, targets) in ways(grammar, &mut result.gates, group) {
                        let occurrences =
                            if written.is_preferred { self.occurrences(&targets) } else { Vec::new() };
                        let target = StateId(first.0 + subsets.target(&targets));
                        edges.push(Edge { gate, occurrences, ..Edge::new(symbol, label, target) });
                    }
                }
                work = earlier_work + subsets.work();
                let added_states = subsets.count().saturating_sub(sizes[old]);
                limits::check("the number of states of this rule", added_states, limits::RULE_STATES)?;
                check_edges(work.div_ceil(4))?;
                let accepts = merged(&mut result.gates, accepts);
                Ok(State { rule: new_ids[old], edges, accepts, occurrence: None })
            });
            let fault = |passed: Passed| passed.at(written.name_span).in_rule(&written.name).help(SPLIT_HELP);
            result.states.append(&mut states.map_err(|passed| faults.stop(fault(passed)))?);
        }
        Ok(result)
    }

    fn future(&self, states: &[StateId], work: &mut usize) -> Future {
        let (mut edges, mut accepts, mut latest) = (Vec::new(), Vec::new(), HashMap::new());
        for &id in states {
            let state = self.state(id);
            *work += state.edges.len();
            accepts.extend_from_slice(&state.accepts);
            // Many states of a run of options have nearly the same edges, and sorting all those would be slow.
            for edge in &state.edges {
                if edges.len() < FEW_EDGES || latest.insert(edge.target, edge) != Some(edge) {
                    edges.push(edge.clone());
                }
            }
        }
        (distinct(edges), distinct(accepts))
    }

    fn occurrences(&self, states: &[StateId]) -> Vec<StateId> {
        distinct(states.iter().filter_map(|&state| Some(self.state(state).occurrence?.0)).collect())
    }
}

/// The states that some edges on one child lead to. Where their gates differ, there is a way for each set of edges
/// that a token can pass together. No token passes two ways, so guards add no readings.
fn ways(grammar: &Grammar, gates: &mut Gates, edges: &[Edge]) -> Vec<(Gate, Vec<StateId>)> {
    let targets = || edges.iter().map(|edge| edge.target).collect();
    if edges.iter().all(|edge| edge.gate == edges[0].gate) {
        return vec![(edges[0].gate, targets())];
    }
    let Some(refined) = &gates.refined else { return vec![(Gate::OPEN, targets())] };
    let own = edges[0].symbol.as_token().map_or(refined.all, |token| refined.of_token[token.index()]);
    if own == Set::EMPTY {
        return vec![(Gate::OPEN, targets())];
    }
    // Without a scanner, gates are tested with any one of the tokens that match at a position.
    let whole = if grammar.is_scannerless { refined.all } else { own };
    let tokens = |edge: &Edge| gates.tokens(edge.gate).expect("the tokens are refined");
    let (passing, mut ways): (Vec<Set>, _) = (edges.iter().map(tokens).collect(), Vec::new());
    for part in gates.pool().partition(whole, passing.clone()) {
        let (pool, mut targets) = (gates.pool(), Vec::new());
        if !pool.overlap(part, own) {
            continue;
        }
        for index in (0..edges.len()).filter(|&index| pool.overlap(part, passing[index])) {
            targets.push(edges[index].target);
        }
        if !targets.is_empty() {
            ways.push((gates.among(part), distinct(targets)));
        }
    }
    ways
}

/// One end for each alternative of the sorted `accepts`.
fn merged(gates: &mut Gates, accepts: &[Accept]) -> Vec<Accept> {
    let of_alternative = |same: &[Accept]| Accept {
        gate: same.iter().fold(Gate::SHUT, |any, accept| gates.either(any, accept.gate)),
        ..same[0]
    };
    accepts.chunk_by(|one, other| one.alternative == other.alternative).map(of_alternative).collect()
}
