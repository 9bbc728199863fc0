//! Lists every way to make each node, and counts the readings.

use super::chart::Chart;
use super::moves::{Machine, Move, Symbol};
use crate::model::{Grammar, Label};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// How many steps the listing of one text may take.
const FUEL: usize = 4_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    pub role: usize,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Token { token: usize, start_byte: usize, end_byte: usize },
    Node(Node),
}

#[derive(Clone, Default)]
pub struct Way {
    pub alternative: usize,
    pub children: Vec<(Option<Label>, Part)>,
    /// For each child, its occurrence in the alternative and the position after it.
    pub steps: Vec<(usize, usize)>,
    /// The same with states in place of occurrences.
    pub states: Vec<(usize, usize)>,
}

#[derive(Default)]
pub struct Ways {
    /// No two have the same alternative and children.
    pub whole: Vec<Way>,
    /// First children that have come round to the same occurrence without taking a token.
    pub circling: Vec<Way>,
}

pub struct Readings<'a> {
    pub grammar: &'a Grammar,
    pub chart: &'a Chart<'a>,
    /// There are several where text at the end can be either a token or a skip.
    pub roots: Vec<Node>,
    pub nodes: BTreeMap<Node, Ways>,
    fuel: usize,
}

impl Way {
    pub fn state(&self) -> usize {
        self.states.last().map_or(0, |&(state, _)| state)
    }

    pub fn push(&mut self, step: &Move, part: Part, end: usize) {
        self.children.push((step.label, part));
        self.steps.push((step.occurrence, end));
        self.states.push((step.state, end));
    }

    /// Under `%prefer longest` the least wins.
    pub fn rank(&self, node: Node) -> impl Ord + use<> {
        let ends = self.steps.iter().map(|&(_, end)| end).take_while(|&end| end < node.end);
        let occurrences: Vec<usize> = self.steps.iter().map(|&(occurrence, _)| occurrence).collect();
        (Reverse(ends.chain([node.end]).collect::<Vec<_>>()), self.alternative, occurrences)
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        self.children
            .iter()
            .filter_map(|(_, part)| if let Part::Node(node) = part { Some(*node) } else { None })
    }
}

impl<'a> Readings<'a> {
    pub fn list(grammar: &'a Grammar, chart: &'a Chart<'a>) -> Option<Self> {
        let ends = chart.lattice.finals.iter().filter(|&&end| chart.derives(0, 0, end));
        let roots: Vec<Node> = ends.map(|&end| Node { role: 0, start: 0, end }).collect();
        let mut pending = roots.clone();
        let mut all = Self { grammar, chart, roots, nodes: BTreeMap::new(), fuel: FUEL };
        while let Some(node) = pending.pop() {
            if all.nodes.contains_key(&node) {
                continue;
            }
            let mut ways = Ways::default();
            for machine in &chart.roles.machines[node.role] {
                let way = Way { alternative: machine.alternative, ..Way::default() };
                ways.whole.extend(
                    (node.start == node.end && chart.can_end(machine, 0, node.end)).then(|| way.clone()),
                );
                all.extend(node, machine, &way, &mut ways)?;
            }
            // Of equal ways, the one whose children are written earliest stays.
            ways.whole.sort_by_cached_key(|way| (way.alternative, way.children.clone(), way.steps.clone()));
            ways.whole.dedup_by(|one, other| {
                (one.alternative, &one.children) == (other.alternative, &other.children)
            });
            // The notation leaves open whether ways that differ only in their children's flags are two readings.
            let plain: BTreeSet<_> = ways.whole.iter().map(|way| all.without_roles(way)).collect();
            if plain.len() < ways.whole.len() {
                return None;
            }
            pending.extend(ways.whole.iter().chain(&ways.circling).flat_map(Way::nodes));
            all.nodes.insert(node, ways);
        }
        Some(all)
    }

    /// The alternative and the children, with the rule of each in place of its role.
    fn without_roles(&self, way: &Way) -> (usize, Vec<(Option<Label>, Part)>) {
        let plain = |&(label, part): &(Option<Label>, Part)| match part {
            Part::Node(node) => {
                (label, Part::Node(Node { role: self.chart.roles.roles[node.role].rule, ..node }))
            }
            Part::Token { .. } => (label, part),
        };
        (way.alternative, way.children.iter().map(plain).collect())
    }

    fn extend(&mut self, node: Node, machine: &Machine, way: &Way, ways: &mut Ways) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let at = way.steps.last().map_or(node.start, |&(_, end)| end);
        for step in &machine.moves[way.state()] {
            for (part, end) in self.fitting_parts(node, machine, step, at) {
                let mut longer = way.clone();
                longer.push(step, part, end);
                // Precedence asks more of a first child, so coming back to its occurrence is not yet a circle.
                let is_circle = way.states.iter().skip(1).any(|&earlier| earlier == (step.state, end));
                if step.is_last {
                    ways.whole.push(longer);
                } else if is_circle {
                    ways.circling.push(longer);
                } else {
                    self.extend(node, machine, &longer, ways)?;
                }
            }
        }
        Some(())
    }

    /// The children that `step` can take `at` a position and after which `node` can end, with the position after each.
    pub fn fitting_parts(&self, node: Node, machine: &Machine, step: &Move, at: usize) -> Vec<(Part, usize)> {
        let mut parts = self.parts(step.symbol, at, node.end);
        parts.retain(|&(_, end)| match step.is_last {
            _ if !self.chart.can_move(machine, step, [node.start, at]) => false,
            true => end == node.end && self.chart.can_end(machine, step.state, end),
            false => self.chart.can_finish(machine, step.state, [node.start, end, node.end]),
        });
        parts
    }

    fn parts(&self, symbol: Symbol, start: usize, limit: usize) -> Vec<(Part, usize)> {
        match symbol {
            Symbol::Role(role) => {
                let ends = (start..=limit).filter(|&end| self.chart.derives(role, start, end));
                ends.map(|end| (Part::Node(Node { role, start, end }), end)).collect()
            }
            Symbol::Token(terminal) => {
                let token = terminal.token.expect("no rule holds the end of the text");
                let edges = self.chart.lattice.edges[start].iter().filter(|edge| edge.0 == terminal);
                edges
                    .map(|(_, span, end)| {
                        (Part::Token { token, start_byte: span.start, end_byte: span.end }, *end)
                    })
                    .collect()
            }
        }
    }

    /// `None` is infinite.
    pub fn count(&self) -> Option<u128> {
        let mut counts = BTreeMap::new();
        self.roots.iter().map(|&root| self.count_of(root, &mut counts)).sum()
    }

    fn count_of(&self, node: Node, counts: &mut BTreeMap<Node, Option<u128>>) -> Option<u128> {
        if let Some(&count) = counts.get(&node) {
            return count;
        }
        // A node that is met again while it is being counted lies on a cycle.
        counts.insert(node, None);
        let ways = Some(&self.nodes[&node]).filter(|ways| ways.circling.is_empty())?;
        let of_way =
            |way: &Way| way.nodes().map(|child| self.count_of(child, counts)).product::<Option<u128>>();
        let count = ways.whole.iter().map(of_way).sum();
        counts.insert(node, count);
        count
    }
}
