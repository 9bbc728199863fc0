//! The closure of a set of items: the rules that are predicted, and their first children. States that wait for the same
//! rules share one closure.
//!
//! Under `%prefer longest`, `x(a x(x b))` always loses to `x(x(a x) b)`, whose first child is longer. So the last
//! child of a rule is not predicted to start with that rule's left recursion.

use super::{Item, Rules};
use crate::analysis::Lookahead;
use crate::diagram::{Edge, Gate};
use crate::grammar::{Id, NO_LABEL, RuleId, Symbol};
use crate::graph;
use crate::sets::{Set, distinct};
use std::collections::HashSet;

/// A rule that is waited for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Goal {
    pub rule: RuleId,
    /// If its node would be the whole last child of a parent: the parent's rule, and the rule of that child.
    pub last_of: Option<(RuleId, RuleId)>,
}

/// A rule, and the index of an edge from its start.
pub(super) type FirstEdge = (RuleId, usize);

pub(super) struct Predictions {
    /// The rules that are waited for come first, in order.
    pub rules: Vec<Predicted>,
    /// Sorted by symbol: the items after each first child, with the indexes of their rules, and the gates on tokens.
    pub corners: Vec<(Symbol, Item, usize, Gate)>,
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
        let rotates = self.settles[after.rule.index()]
            && after.edges.is_empty()
            && !sets.is_nullable(rule)
            && self.first_edges(after.rule).iter().any(|first| first.symbol == edge.symbol)
            && self
                .first_edges(after.rule)
                .iter()
                .all(|first| first.symbol != edge.symbol || first.gate == Gate::OPEN)
            && after.accepts.iter().all(|accept| accept.gate == Gate::OPEN)
            && self.can_be(rule, after.rule);
        Some(Goal { rule, last_of: rotates.then_some((after.rule, rule)) })
    }

    /// The symbols on which the automaton follows `edge`: its own, or a selector's variants.
    pub(super) fn symbols(self, edge: &'a Edge) -> impl Iterator<Item = Symbol> {
        let selector = edge.symbol.as_rule().filter(|&rule| self.is_selector(rule));
        let edges = selector.map_or(std::slice::from_ref(edge), |selector| self.first_edges(selector));
        edges.iter().map(|edge| edge.symbol)
    }

    /// Whether `outer` can consist of just a node of `inner`.
    fn can_be(self, outer: RuleId, inner: RuleId) -> bool {
        let (mut pending, mut seen) = (vec![outer], HashSet::new());
        while let Some(rule) = pending.pop_if(|rule| *rule != inner) {
            let ends = |edge: &&Edge| {
                edge.gate == Gate::OPEN
                    && self.diagrams.state(edge.target).accepts.iter().any(|it| it.gate == Gate::OPEN)
            };
            let sole = self.first_edges(rule).iter().filter(ends);
            pending.extend(sole.filter_map(|edge| edge.symbol.as_rule()).filter(|&child| seen.insert(child)));
        }
        !pending.is_empty()
    }

    pub(super) fn first_edges(self, rule: RuleId) -> &'a [Edge] {
        &self.diagrams.state(self.diagrams.start(rule)).edges
    }
}

impl Predictions {
    /// `goals` are sorted. The edges that are `shut` are not followed.
    pub fn new(rules: Rules<'_>, sets: &mut Lookahead, goals: &[Goal], shut: &[FirstEdge]) -> Self {
        let mut found = distinct(goals.iter().map(|goal| goal.rule).collect());
        let awaited = found.len();
        // Hash maps would take most of the time here, since a build script runs unoptimised.
        let mut indexes = vec![usize::MAX; rules.diagrams.rules.len()];
        found.iter().enumerate().for_each(|(index, rule)| indexes[rule.index()] = index);
        let (mut pending, mut seen) = (goals.to_vec(), vec![Vec::new(); awaited]);
        goals.iter().for_each(|goal| seen[indexes[goal.rule.index()]].push(goal.last_of));
        let (mut edges, mut gated, mut leans_left) = (Vec::new(), Vec::new(), false);
        while let Some(Goal { rule, last_of }) = pending.pop() {
            let index = indexes[rule.index()];
            for (number, edge) in rules.first_edges(rule).iter().enumerate() {
                if let Symbol::Rule(child) = edge.symbol {
                    if last_of == Some((rule, child)) {
                        leans_left = true;
                        continue;
                    }
                    if edge.gate != Gate::OPEN {
                        gated.push((rule, number));
                        if shut.contains(&(rule, number)) {
                            continue;
                        }
                    }
                    let is_sole = rules.diagrams.state(edge.target).edges.is_empty();
                    let goal = Goal { rule: child, last_of: last_of.filter(|_| is_sole) };
                    if indexes[child.index()] == usize::MAX {
                        indexes[child.index()] = found.len();
                        found.push(child);
                        seen.push(Vec::new());
                    }
                    let known = &mut seen[indexes[child.index()]];
                    if !known.contains(&goal.last_of) {
                        known.push(goal.last_of);
                        pending.push(goal);
                    }
                }
                edges.push((index, number));
            }
        }

        let (mut corners, mut followers) = (Vec::new(), vec![Vec::new(); found.len()]);
        let mut parents = vec![Vec::new(); found.len()];
        for (index, number) in distinct(edges) {
            let edge = &rules.first_edges(found[index])[number];
            if let Symbol::Rule(child) = edge.symbol {
                let child = indexes[child.index()];
                followers[child].push(sets.first[edge.target.index()]);
                parents[child].extend(sets.can_end[edge.target.index()].then_some(index as u32));
            }
            if !rules.is_selector(found[index]) {
                let is_late = edge.label != NO_LABEL && rules.unlabelled.contains(&(edge.target, edge.label));
                let item =
                    Item { label: if is_late { NO_LABEL } else { edge.label }, depth: 0, state: edge.target };
                corners.extend(rules.symbols(edge).map(|symbol| (symbol, item, index, token_gate(edge))));
            }
        }
        corners.sort_unstable();
        let follows = sets.pool.closure(&parents, |pool, rule| pool.union(followers[rule].iter().copied()));
        let ends = awaited_ancestors(&parents, awaited);
        let predicted = |index: usize| Predicted {
            rule: found[index],
            follow: follows[index],
            ends: ends[index],
            awaited,
        };
        Self { rules: (0..found.len()).map(predicted).collect(), corners, gated: distinct(gated), leans_left }
    }
}

/// The gate that a step on `edge` must test. That of an edge on a rule has been passed before the rule was predicted.
pub(super) fn token_gate(edge: &Edge) -> Gate {
    if edge.symbol.as_token().is_some() { edge.gate } else { Gate::OPEN }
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
        component.into_iter().for_each(|rule| bits[rule as usize] = all);
    }
    bits
}
