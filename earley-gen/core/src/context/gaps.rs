//! A rule's own skips. The skipped text between two tokens is a gap, and its class is the sets of skips that allow it.
//!
//! A gap belongs to the smallest node that holds both tokens. That is the rule which has taken a token already, and goes
//! on with a child that is not empty. So such an edge gets a gate, for the classes that its rule allows.

use crate::diagram::{Diagrams, Edge, Gate, Purpose};
use crate::grammar::{Grammar, Id, Symbol};
use crate::limits::{self, Passed};
use crate::numbering::Numbering;
use std::collections::HashMap;

#[derive(Debug, Default)]
pub struct Gaps {
    /// For each class, a bit for each set of skips that allows it. The first has all, and holds the empty gap.
    pub classes: Vec<u32>,
    /// For each class and each skip, the class once that skip is taken too. `None` if no rule allows that.
    pub after: Vec<Vec<Option<u32>>>,
}

impl Gaps {
    pub(super) fn new(grammar: &Grammar) -> Result<Self, Passed> {
        let (mut gaps, mut classes) = (Self::default(), Numbering::default());
        classes.number(u32::MAX >> (32 - grammar.skip_sets.len()));
        // For each skip, a bit for each set that has it.
        let mut masks = vec![0; grammar.tokens.len() - grammar.token_count];
        for (set, skips) in grammar.skip_sets.iter().enumerate() {
            skips.iter().for_each(|skip| masks[skip.index() - grammar.token_count] |= 1 << set);
            if grammar.is_scannerless {
                // Each set of skips then goes its own way through the text, and has a class of its own.
                classes.number(1 << set);
            }
        }
        while let Some(class) = classes.values.get(gaps.after.len()).map(|class| **class) {
            let what = "the number of tokens times the ways to combine skips";
            limits::check(what, gaps.after.len() * grammar.token_count, limits::GUARD_OUTCOMES)?;
            let next = |mask: &u32| {
                (class & mask != 0 && !grammar.is_scannerless).then(|| classes.number(class & mask))
            };
            gaps.after.push(masks.iter().map(next).collect());
            gaps.classes.push(class);
        }
        Ok(gaps)
    }
}

/// Puts gates on the edges before which a gap belongs to their rule. For that each nullable rule is split: it keeps
/// its id for the nodes that hold a token, and gets a copy for the others.
pub fn with_gap_gates(mut diagrams: Diagrams) -> Diagrams {
    let gap_gates = diagrams.gates.refined.as_ref().map_or(Vec::new(), |it| it.gaps.clone());
    if gap_gates.len() <= 1 {
        return diagrams;
    }
    let (old, can_end, mut empties) = (diagrams.clone(), diagrams.can_end_empty(), Vec::new());
    for rule in old.rule_ids() {
        let purpose = old.rules[rule.index()].purpose;
        empties.push(can_end[old.start(rule).index()].then(|| diagrams.add_rule_like(rule, purpose)));
    }
    let as_empty = |edge: &Edge| {
        Some(Edge { symbol: Symbol::Rule(empties[edge.symbol.as_rule()?.index()]?), ..edge.clone() })
    };

    // The old states stand for those after a token. Only an entry point starts as if it had one.
    for (index, state) in old.states.iter().enumerate() {
        let (gap, edges) =
            (gap_gates[old.rules[state.rule.index()].skips as usize], &mut diagrams.states[index].edges);
        edges.retain_mut(|edge| {
            edge.gate = diagrams.gates.both(edge.gate, gap);
            edge.gate != Gate::SHUT
        });
        edges.extend(state.edges.iter().filter_map(as_empty));
    }
    // New states stand for those before any token. From there the rule itself cannot end, and its copy takes no token.
    for rule in old.rule_ids().filter(|rule| old.rules[rule.index()].purpose != Purpose::Entry) {
        for copy in std::iter::once(rule).chain(empties[rule.index()]) {
            let (mut pending, mut known) = (vec![(old.start(rule), diagrams.start(copy))], HashMap::new());
            while let Some((state, id)) = pending.pop() {
                let (state, result) = (old.state(state), &mut diagrams.states[id.index()]);
                result.edges = if copy == rule { state.edges.clone() } else { Vec::new() };
                result.accepts = if copy == rule { Vec::new() } else { state.accepts.clone() };
                for edge in state.edges.iter().filter_map(as_empty) {
                    let target = *known.entry(edge.target).or_insert_with(|| {
                        let target = diagrams.add_state(copy, old.state(edge.target).occurrence);
                        pending.push((edge.target, target));
                        target
                    });
                    diagrams.add_edge(id, Edge { target, ..edge });
                }
            }
        }
    }
    diagrams.drop_impassable();
    diagrams
}
