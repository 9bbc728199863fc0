//! Writes one alternative's transition diagram as rows of symbols.
//!
//! The diagram is first made deterministic, so that `"a"* "a"*` keeps its one reading. A row then runs from one fork
//! to the next, and each fork becomes a helper rule.

use super::{Alternative, Budget, RuleId, Spent, Symbol};
use earley_gen_core::diagram::{Diagrams, Edge, StateId};
use earley_gen_core::graph;
use earley_gen_core::sets::distinct;
use earley_gen_core::subsets::determinize;
use indexmap::IndexMap;

/// An alternative with at most so many paths may be written out, one row for each.
const MOST_PATHS: usize = 8;
/// A longer run of symbols that several rows share becomes a helper rule.
const LONGEST_COPY: usize = 4;
/// A helper rule that has at least this many rows in common with the next one refers to that one instead.
const FEWEST_SHARED: usize = 3;

/// How `?`, `*`, `+` and groups are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// With helper rules that may be empty. A grammar that is LL(1) stays so.
    Predictive,
    /// With no empty helper rules.
    Solid,
}

#[derive(Clone, Copy, PartialEq)]
struct Step {
    symbol: Symbol,
    is_head: bool,
    target: usize,
}

struct Node {
    steps: Vec<Step>,
    can_end: bool,
}

/// One alternative's deterministic diagram. Its first node is the start.
pub(super) struct Paths {
    nodes: Vec<Node>,
    /// For each node, how many steps lead to it.
    arrivals: Vec<usize>,
    is_before_head: Vec<bool>,
}

/// The edges that leave a set of states, in the order of the text, and whether one of them can end.
type Future = (Vec<(StateId, Symbol)>, bool);

fn future<'d>(edges: impl Iterator<Item = &'d Edge>, can_end: bool) -> Future {
    (distinct(edges.map(|edge| (edge.target, edge.symbol)).collect()), can_end)
}

impl Paths {
    pub fn new(
        diagrams: &Diagrams,
        (first, can_be_empty): (Vec<&Edge>, bool),
        is_head: impl Fn(StateId) -> bool,
        budget: &mut Budget,
    ) -> Result<Self, Spent> {
        let subset = |states: &[StateId], _: &mut usize| {
            let states = || states.iter().map(|&state| diagrams.state(state));
            future(states().flat_map(|state| &state.edges), states().any(|state| !state.accepts.is_empty()))
        };
        let start = future(first.into_iter(), can_be_empty);
        let mut nodes = determinize([start], subset, |(edges, can_end), subsets| {
            budget.spend(edges.len())?;
            let mut targets: IndexMap<Symbol, Vec<StateId>> = IndexMap::new();
            edges.iter().for_each(|&(target, symbol)| targets.entry(symbol).or_default().push(target));
            let steps = targets.into_iter().map(|(symbol, targets)| Step {
                symbol,
                is_head: targets.iter().any(|&target| is_head(target)),
                target: subsets.target(&targets) as usize,
            });
            Ok(Node { steps: steps.collect(), can_end: *can_end })
        })?;

        let is_live = leading_to(&nodes, |node| node.can_end);
        let mut arrivals = vec![0; nodes.len()];
        for node in &mut nodes {
            node.steps.retain(|step| is_live[step.target]);
            node.steps.iter().for_each(|step| arrivals[step.target] += 1);
        }
        let is_before_head = leading_to(&nodes, |node| node.steps.iter().any(|step| step.is_head));
        Ok(Self { nodes, arrivals, is_before_head })
    }

    /// A row for each path, if there are few.
    pub fn written_out(&self) -> Option<Vec<Alternative>> {
        let (mut rows, mut pending) = (Vec::new(), vec![(Alternative::default(), 0)]);
        while let Some((row, node)) = pending.pop() {
            let Node { steps, can_end } = &self.nodes[node];
            if rows.len() + pending.len() + steps.len() + usize::from(*can_end) > MOST_PATHS {
                return None;
            }
            pending.extend(steps.iter().rev().map(|&step| self.run(row.clone(), step, |_| true)));
            rows.extend(can_end.then_some(row));
        }
        Some(rows)
    }

    /// The rows that start with a step from `node`. `helper` gives the rule of a later node.
    pub fn rows(
        &self,
        node: usize,
        style: Style,
        helper: &mut dyn FnMut(usize) -> RuleId,
    ) -> Vec<Alternative> {
        let (mut rows, (own, sharer)) = (Vec::new(), self.own_steps(node));
        for &step in own {
            let is_copied = |node| self.arrivals[node] == 1 || self.is_short(node);
            let (row, next) = self.run(Alternative::default(), step, is_copied);
            let Node { steps, can_end } = &self.nodes[next];
            if !steps.is_empty() {
                let head = row.head.or(self.is_before_head[next].then_some(row.symbols.len()));
                let symbols = row.symbols.iter().copied().chain([Symbol::Rule(helper(next))]);
                rows.push(Alternative { head, ..Alternative::of(symbols) });
            }
            rows.extend((steps.is_empty() || *can_end && style == Style::Solid).then_some(row));
        }
        if let Some(sharer) = sharer {
            let head = self.is_before_head[sharer].then_some(0);
            rows.push(Alternative { head, ..Alternative::of([Symbol::Rule(helper(sharer))]) });
        }
        rows
    }

    /// Whether the rule of `node` needs an empty row, if it may have one.
    pub fn needs_empty_row(&self, node: usize, style: Style) -> bool {
        self.nodes[node].can_end && (style == Style::Solid || self.own_steps(node).1.is_none())
    }

    /// In a run of optional items, a node has all the steps of the next one. Written out they would take quadratic
    /// space, so this gives only the others, and that next node.
    fn own_steps(&self, node: usize) -> (&[Step], Option<usize>) {
        let Node { steps, can_end } = &self.nodes[node];
        let shares = |&count: &usize| {
            let next = &self.nodes[steps[count - 1].target];
            next.can_end == *can_end && next.steps == steps[count..]
        };
        match (1..=steps.len().saturating_sub(FEWEST_SHARED)).find(shares) {
            Some(count) => (&steps[..count], Some(steps[count - 1].target)),
            None => (steps, None),
        }
    }

    /// Takes `step`, and goes on up to a fork or a node that is not to be `copied`.
    fn run(
        &self,
        mut row: Alternative,
        mut step: Step,
        copied: impl Fn(usize) -> bool,
    ) -> (Alternative, usize) {
        loop {
            row.head = row.head.or(step.is_head.then_some(row.symbols.len()));
            row.symbols.push(step.symbol);
            match self.only_step(step.target).filter(|_| copied(step.target)) {
                Some(next) => step = next,
                None => return (row, step.target),
            }
        }
    }

    fn only_step(&self, node: usize) -> Option<Step> {
        let Node { steps, can_end } = &self.nodes[node];
        (steps.len() == 1 && !can_end).then(|| steps[0])
    }

    fn is_short(&self, node: usize) -> bool {
        let mut steps = std::iter::successors(self.only_step(node), |step| self.only_step(step.target));
        steps.nth(LONGEST_COPY).is_none()
    }
}

/// For each node, whether a path leads from it to a goal.
fn leading_to(nodes: &[Node], is_goal: impl Fn(&Node) -> bool) -> Vec<bool> {
    let mut sources = vec![Vec::new(); nodes.len()];
    for (source, node) in (0..).zip(nodes) {
        node.steps.iter().for_each(|step| sources[step.target].push(source));
    }
    graph::reachable(&sources, (0..).zip(nodes).filter(|(_, node)| is_goal(node)).map(|(goal, _)| goal))
}
