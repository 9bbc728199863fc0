//! Makes the diagrams deterministic, which also merges the common prefixes of a rule's alternatives.
//!
//! A subset is identified by its edges and its accepted alternatives, not by its members. That leaves few states that
//! minimisation would merge.

use super::{Accept, Diagram, Diagrams, Edge, Gate, Gates, SPLIT_HELP, State, StateId};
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
        let reachable = self.reachable();
        let kept: Vec<RuleId> = self.rule_ids().filter(|rule| reachable[rule.index()]).collect();
        let renumber = |rule: RuleId| RuleId::new(kept.partition_point(|&other| other < rule));
        let mut sizes = vec![0; self.rules.len()];
        self.states.iter().for_each(|state| sizes[state.rule.index()] += 1);

        let mut result = Diagrams {
            entries: self.entries.iter().copied().map(renumber).collect(),
            gates: self.gates.clone(),
            ..Diagrams::default()
        };
        let mut work = 0;
        for (rule, &old) in (0..).map(RuleId).zip(&kept) {
            let Diagram { start, written, purpose, skips } = self.rules[old.index()];
            let first = StateId::new(result.states.len());
            result.rules.push(Diagram { start: first, written, purpose, skips });
            let (written, earlier_work) = (grammar.rule(written), work);
            let subset = |states: &[StateId], work: &mut usize| {
                *work += states.iter().map(|&state| self.state(state).edges.len()).sum::<usize>();
                self.future(states)
            };
            let states = determinize([self.future(&[start])], subset, |(edges, accepts), subsets| {
                let groups =
                    edges.chunk_by(|one, other| (one.symbol, one.label) == (other.symbol, other.label));
                let ways = groups.flat_map(|group| {
                    ways(grammar, &mut result.gates, group).into_iter().map(|way| (&group[0], way))
                });
                let edges = ways.map(|(&Edge { symbol, label, .. }, (gate, targets))| {
                    let symbol = symbol.as_rule().map_or(symbol, |rule| Symbol::Rule(renumber(rule)));
                    let occurrences =
                        if written.is_preferred { self.occurrences(&targets) } else { Vec::new() };
                    Edge {
                        gate,
                        occurrences,
                        ..Edge::new(symbol, label, StateId(first.0 + subsets.target(&targets)))
                    }
                });
                let edges = edges.collect();
                work = earlier_work + subsets.work();
                let added_states = subsets.count().saturating_sub(sizes[old.index()]);
                limits::check("the number of states of this rule", added_states, limits::RULE_STATES)?;
                limits::check(
                    "the number of ways from one item to the next",
                    work.div_ceil(4),
                    limits::EDGES,
                )?;
                Ok(State { rule, edges, accepts: merged(&mut result.gates, accepts), occurrence: None })
            });
            let fault = |passed: Passed| passed.at(written.name_span).in_rule(&written.name).help(SPLIT_HELP);
            result.states.extend(states.map_err(|passed| faults.stop(fault(passed)))?);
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
    let passing: Option<Vec<Set>> = edges.iter().map(|edge| gates.tokens(edge.gate)).collect();
    let (Some(passing), Some(refined)) = (passing, &mut gates.refined) else {
        return vec![(Gate::OPEN, targets())];
    };
    let own = edges[0].symbol.as_token().map_or(refined.all, |token| refined.of_token[token.index()]);
    if own == Set::EMPTY {
        return vec![(Gate::OPEN, targets())];
    }
    // Without a scanner, gates are tested with any one of the tokens that match at a position.
    let (whole, mut ways) = (if grammar.is_scannerless { refined.all } else { own }, Vec::new());
    for part in refined.pool.partition(whole, passing.iter().copied()) {
        if !refined.pool.overlap(part, own) {
            continue;
        }
        let passed = edges.iter().zip(&passing).filter(|&(_, &tokens)| refined.pool.overlap(part, tokens));
        ways.push((part, distinct(passed.map(|(edge, _)| edge.target).collect())));
    }
    ways.into_iter()
        .filter(|(_, targets)| !targets.is_empty())
        .map(|(part, targets)| (gates.among(part), targets))
        .collect()
}

/// One end for each alternative of the sorted `accepts`.
fn merged(gates: &mut Gates, accepts: &[Accept]) -> Vec<Accept> {
    let of_alternative = |same: &[Accept]| Accept {
        gate: same.iter().fold(Gate::SHUT, |any, accept| gates.either(any, accept.gate)),
        ..same[0]
    };
    accepts.chunk_by(|one, other| one.alternative == other.alternative).map(of_alternative).collect()
}
