//! The closure of a set of items: the rules that are predicted, and their first children. States that wait for the same
//! rules share one closure.
//!
//! Under `%prefer longest`, `x(a x(x b))` always loses to `x(x(a x) b)`, whose first child is longer. So the last
//! child of a rule is not predicted to start with that rule's left recursion.

use super::{Item, Rules};
use crate::analysis::Lookahead;
use crate::diagram::{Edge, Gate, Purpose};
use crate::grammar::{Id, NO_LABEL, RuleId, Symbol};
use crate::graph;
use crate::sets::{Set, distinct};
use earley_runtime::__private::NONE;
use std::collections::HashSet;

/// A rule that is waited for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Goal {
    pub rule: RuleId,
    /// If its node would be the whole last child of a parent: the parent's rule, and the rule of that child.
    pub last_of: Option<(RuleId, RuleId)>,
}

/// An edge from the start of a rule: the number of that rule, and the edge's index.
pub(super) type FirstEdge = (u32, u32);

/// The item that another becomes after `symbol`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Successor {
    pub symbol: Symbol,
    pub item: Item,
    /// Where its lookahead comes from: the node of a kernel item, or the index of a predicted rule.
    pub source: u32,
    /// What a token must pass. The gate before a rule has been passed before the rule was predicted.
    pub gate: Gate,
}

pub(super) struct Predictions {
    /// The rules that are waited for come first, in order.
    pub rules: Vec<Predicted>,
    /// The items after each first child, sorted.
    pub corners: Vec<Successor>,
    /// The first edges on rules that have a gate.
    pub gated: Vec<FirstEdge>,
    /// Whether a left recursion was left out, as the module's header describes.
    pub leans_left: bool,
}

pub(super) struct Predicted {
    pub rule: RuleId,
    /// The tokens that follow it inside other predicted rules.
    pub follow: Set,
    /// The awaited rules that it can end, by their indexes modulo 64.
    pub ends: u64,
    /// How many rules are awaited.
    pub awaited: usize,
}

impl Predicted {
    /// Whether it can end the awaited rule with this index.
    pub fn can_end(&self, awaited: usize) -> bool {
        self.ends >> (awaited % 64) & 1 != 0
    }
}

impl<'a> Rules<'a> {
    /// The rule that a kernel item waits for on `edge`, if the edge has a rule.
    pub(super) fn goal(self, sets: &Lookahead, edge: &Edge) -> Option<Goal> {
        let (rule, after) = (edge.symbol.as_rule()?, self.diagrams.state(edge.target));
        let is_first_too = |first: &Edge| first.symbol == edge.symbol;
        let rotates = self.settles[after.rule.index()]
            && after.edges.is_empty()
            && !sets.is_nullable(rule)
            && self.first_edges(after.rule).iter().any(is_first_too)
            && self.first_edges(after.rule).iter().all(|it| !is_first_too(it) || it.gate == Gate::OPEN)
            && after.accepts.iter().all(|accept| accept.gate == Gate::OPEN)
            && self.can_be(rule, after.rule);
        Some(Goal { rule, last_of: rotates.then_some((after.rule, rule)) })
    }

    /// Adds `item` for each symbol on which the automaton follows `edge`: its own, or a selector's variants.
    pub(super) fn add_successors(self, edge: &Edge, item: Item, source: u32, all: &mut Vec<Successor>) {
        let (edges, gate) = match edge.symbol {
            Symbol::Rule(rule) if self.is_selector(rule) => (self.first_edges(rule), Gate::OPEN),
            Symbol::Rule(_) => (std::slice::from_ref(edge), Gate::OPEN),
            Symbol::Token(_) => (std::slice::from_ref(edge), edge.gate),
        };
        for &Edge { symbol, .. } in edges {
            all.push(Successor { symbol, item, source, gate });
        }
    }

    /// Whether `outer` can consist of just a node of `inner`.
    fn can_be(self, outer: RuleId, inner: RuleId) -> bool {
        let (mut pending, mut seen) = (vec![outer], HashSet::new());
        while let Some(rule) = pending.pop_if(|rule| *rule != inner) {
            for edge in self.first_edges(rule) {
                let Symbol::Rule(child) = edge.symbol else { continue };
                let ends = self.diagrams.state(edge.target).accepts.iter().any(|it| it.gate == Gate::OPEN);
                if edge.gate == Gate::OPEN && ends && seen.insert(child) {
                    pending.push(child);
                }
            }
        }
        !pending.is_empty()
    }

    fn is_selector(self, rule: RuleId) -> bool {
        self.diagrams.rules[rule.index()].purpose == Purpose::Selector
    }

    fn first_edges(self, rule: RuleId) -> &'a [Edge] {
        &self.diagrams.state(self.diagrams.start(rule)).edges
    }

    pub(super) fn first_edge(self, (rule, index): FirstEdge) -> &'a Edge {
        &self.first_edges(RuleId(rule))[index as usize]
    }
}

impl Predictions {
    /// `goals` are sorted. The edges that are `shut` are not followed.
    pub fn new(rules: Rules<'_>, sets: &mut Lookahead, goals: &[Goal], shut: &[FirstEdge]) -> Self {
        // Hash maps would take most of the time here, since a build script runs unoptimised.
        let mut indexes = vec![NONE; rules.diagrams.rules.len()];
        // For each predicted rule, its goals.
        let (mut found, mut pending) = (Vec::<Vec<Goal>>::new(), Vec::new());
        let mut predict = |goal: Goal, pending: &mut Vec<(Goal, u32)>| {
            let index = &mut indexes[goal.rule.index()];
            if *index == NONE {
                *index = found.len() as u32;
                found.push(Vec::new());
            }
            if !found[*index as usize].contains(&goal) {
                found[*index as usize].push(goal);
                pending.push((goal, *index));
            }
        };
        goals.iter().for_each(|&goal| predict(goal, &mut pending));
        let awaited = pending.last().map_or(0, |&(_, index)| index as usize + 1);
        let (mut edges, mut gated, mut leans_left) = (Vec::new(), Vec::new(), false);
        while let Some((Goal { rule, last_of }, index)) = pending.pop() {
            for (number, edge) in (0..).zip(rules.first_edges(rule)) {
                if let Symbol::Rule(child) = edge.symbol {
                    if last_of == Some((rule, child)) {
                        leans_left = true;
                        continue;
                    }
                    if edge.gate != Gate::OPEN {
                        gated.push((rule.0, number));
                        if shut.contains(&(rule.0, number)) {
                            continue;
                        }
                    }
                    let is_sole = rules.diagrams.state(edge.target).edges.is_empty();
                    predict(Goal { rule: child, last_of: last_of.filter(|_| is_sole) }, &mut pending);
                }
                edges.push((index, number));
            }
        }

        let (mut corners, mut followers) = (Vec::new(), vec![Vec::new(); found.len()]);
        let mut parents = vec![Vec::new(); found.len()];
        for (index, number) in distinct(edges) {
            let rule = found[index as usize][0].rule;
            let edge = rules.first_edge((rule.0, number));
            if let Symbol::Rule(child) = edge.symbol {
                let child = indexes[child.index()] as usize;
                followers[child].push(sets.first[edge.target.index()]);
                parents[child].extend(sets.can_end[edge.target.index()].then_some(index));
            }
            if !rules.is_selector(rule) {
                let label =
                    if rules.late_labels[edge.target.index()] == edge.label { NO_LABEL } else { edge.label };
                rules.add_successors(edge, Item { label, depth: 0, state: edge.target }, index, &mut corners);
            }
        }
        corners.sort_unstable();
        let follows = sets.pool.closure(&parents, |pool, rule| pool.union(followers[rule].iter().copied()));
        let (ends, mut predicted) = (awaited_ancestors(&parents, awaited), Vec::new());
        for index in 0..found.len() {
            let (rule, follow) = (found[index][0].rule, follows[index]);
            predicted.push(Predicted { rule, follow, ends: ends[index], awaited });
        }
        Self { rules: predicted, corners, gated: distinct(gated), leans_left }
    }

    pub fn awaited(&self) -> &[Predicted] {
        &self.rules[..self.rules.first().map_or(0, |rule| rule.awaited)]
    }
}

/// For each rule, a bit for each of the first `awaited` ones that it reaches.
fn awaited_ancestors(parents: &[Vec<u32>], awaited: usize) -> Vec<u64> {
    let mut bits = vec![0; parents.len()];
    for component in graph::components(parents) {
        let mut all = 0;
        for &rule in &component {
            all |= u64::from((rule as usize) < awaited) << (rule % 64);
            parents[rule as usize].iter().for_each(|&parent| all |= bits[parent as usize]);
        }
        component.iter().for_each(|&rule| bits[rule as usize] = all);
    }
    bits
}
