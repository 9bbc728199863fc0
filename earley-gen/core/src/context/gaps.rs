//! A rule's own skips. The skipped text between two tokens is a gap, and its class is the sets of skips that allow it.
//!
//! A gap belongs to the smallest node that holds both tokens. That is the rule which has taken a token already, and goes
//! on with a child that is not empty. So such an edge gets a gate, for the classes that its rule allows.

use crate::diagram::{Diagrams, Edge, Gate, Purpose, StateId};
use crate::grammar::{Grammar, Id, RuleId, Symbol, TokenKind};
use crate::limits::{self, Passed};
use crate::numbering::Numbering;
use std::collections::HashMap;

#[derive(Debug)]
pub struct Gaps {
    /// For each class, a bit for each set of skips that allows it. The first has all, and holds the empty gap.
    pub classes: Vec<u32>,
    /// For each class and each skip, the class once that skip is taken too. `None` if no rule allows that.
    pub after: Vec<Vec<Option<u32>>>,
}

impl Gaps {
    pub(super) fn new(grammar: &Grammar) -> Result<Self, Passed> {
        let count = grammar.skip_sets.len();
        let mut classes = Numbering::default();
        classes.number(u32::MAX >> (32 - count));
        if grammar.is_scannerless {
            // Each set of skips then goes its own way through the text, and has a class of its own.
            (0..count).for_each(|set| _ = classes.number(1 << set));
        }
        let sets_with = |skip: usize| {
            let sets = grammar.skip_sets.iter().enumerate();
            sets.fold(0, |mask, (index, set)| mask | u32::from(set.contains(&TokenKind::new(skip))) << index)
        };
        let masks: Vec<u32> = (grammar.token_count..grammar.tokens.len()).map(sets_with).collect();
        let mut after = Vec::new();
        while let Some(class) = classes.values.get(after.len()).map(|class| **class) {
            let tokens = after.len() * grammar.token_count;
            limits::check(
                "the number of tokens times the ways to combine skips",
                tokens,
                limits::GUARD_OUTCOMES,
            )?;
            let next = |mask: &u32| {
                (class & mask != 0 && !grammar.is_scannerless).then(|| classes.number(class & mask))
            };
            after.push(masks.iter().map(next).collect());
        }
        Ok(Self { classes: classes.values.iter().map(|class| **class).collect(), after })
    }
}

/// How much of a node has been read at a state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Progress {
    /// No token so far, in a node that will have one.
    Fresh,
    /// No token so far, in the copy of a rule that has none at all.
    Empty,
}

/// Puts gates on the edges before which a gap belongs to their rule. For that each nullable rule is split: it keeps
/// its id for the nodes that hold a token, and gets a copy for the others.
pub fn with_gap_gates(mut diagrams: Diagrams) -> Diagrams {
    let Some(gap_gates) = diagrams.gates.refined.as_ref().map(|it| it.gaps.clone()).filter(|it| it.len() > 1)
    else {
        return diagrams;
    };
    let (old, can_end) = (diagrams.clone(), diagrams.can_end_empty());
    let empty_copy = |rule: RuleId| {
        can_end[old.start(rule).index()]
            .then(|| diagrams.add_rule_like(rule, old.rules[rule.index()].purpose))
    };
    let empties: Vec<Option<RuleId>> = old.rule_ids().map(empty_copy).collect();
    let as_empty = |edge: &Edge| {
        Some(Edge { symbol: Symbol::Rule(empties[edge.symbol.as_rule()?.index()]?), ..edge.clone() })
    };

    // The old states stand for those after a token. Only an entry point starts as if it had one.
    for (state, result) in old.states.iter().zip(&mut diagrams.states) {
        let gap = gap_gates[old.rules[state.rule.index()].skips as usize];
        result.edges.iter_mut().for_each(|edge| edge.gate = diagrams.gates.both(edge.gate, gap));
        result.edges.retain(|edge| edge.gate != Gate::SHUT);
        result.edges.extend(state.edges.iter().filter_map(as_empty));
    }
    for rule in old.rule_ids().filter(|rule| old.rules[rule.index()].purpose != Purpose::Entry) {
        let copies = [(Progress::Fresh, Some(rule)), (Progress::Empty, empties[rule.index()])];
        for (progress, copy) in copies.into_iter().filter_map(|(progress, copy)| Some((progress, copy?))) {
            let mut pending: Vec<(StateId, StateId)> = vec![(old.start(rule), diagrams.start(copy))];
            let mut known = HashMap::new();
            while let Some((state, id)) = pending.pop() {
                let (state, is_fresh) = (old.state(state), progress == Progress::Fresh);
                let mut edges = if is_fresh { state.edges.clone() } else { Vec::new() };
                for edge in state.edges.iter().filter_map(as_empty) {
                    let target = *known.entry(edge.target).or_insert_with(|| {
                        let target = diagrams.add_state(copy, old.state(edge.target).occurrence);
                        pending.push((edge.target, target));
                        target
                    });
                    edges.push(Edge { target, ..edge });
                }
                let result = &mut diagrams.states[id.index()];
                (result.edges, result.accepts) =
                    (edges, if is_fresh { Vec::new() } else { state.accepts.clone() });
            }
        }
    }
    diagrams.drop_impassable();
    diagrams
}
