//! Each rule as a transition diagram over its children.
//!
//! As written, a diagram has a state for each occurrence of a symbol in the rule's text. Made deterministic, it has one
//! path for each sequence of labelled children, which is why `"a"* "a"*` has one reading.

mod actions;
mod corners;
mod deterministic;
mod gates;
mod glushkov;
mod labels;
pub mod order;
mod shortest;
mod trim;

use crate::grammar::{AlternativeId, Id, LabelId, RuleId, Settings, Symbol};
use crate::limits::{self, Passed};
pub use earley_runtime::__private::StateId;
pub use gates::{Formula, Gate, Gates, Refinement};
pub use glushkov::{as_written, productive_with_mistakes, untrimmed, with_mistakes};
pub use shortest::Completion;

const SPLIT_HELP: &str = "move a part of it into a rule of its own";

fn check_edges(count: usize) -> Result<(), Passed> {
    limits::check("the number of ways from one item to the next", count, limits::EDGES)
}

#[derive(Clone, Debug, Default)]
pub struct Diagrams {
    /// The grammar's rules under their own ids, then one for each entry point, then any copies and variants.
    pub rules: Vec<Diagram>,
    pub states: Vec<State>,
    /// For each entry point, the added rule that is its start rule and then the end of the text.
    pub entries: Vec<RuleId>,
    pub gates: Gates,
}

#[derive(Clone, Debug)]
pub struct Diagram {
    pub start: StateId,
    /// The grammar's rule that it comes from.
    pub written: RuleId,
    pub purpose: Purpose,
    /// Which of the grammar's sets of skips applies between its children.
    pub skips: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Rule,
    Entry,
    /// Chooses among the variants that spell out a rule's precedence. It makes no node.
    Selector,
    /// One of yacc's mid-rule actions, with its index in its alternative. It is empty, and makes no node.
    Action(u32),
}

#[derive(Clone, Debug)]
pub struct State {
    pub rule: RuleId,
    pub edges: Vec<Edge>,
    /// The alternatives that can end here.
    pub accepts: Vec<Accept>,
    /// Until the diagram is deterministic: the occurrence of a symbol that this state follows, named by its state in
    /// the diagram as written, and that occurrence's alternative.
    pub occurrence: Option<(StateId, AlternativeId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Accept {
    pub alternative: AlternativeId,
    /// What must hold after the last child.
    pub gate: Gate,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub symbol: Symbol,
    pub label: LabelId,
    pub target: StateId,
    /// What must hold before the child.
    pub gate: Gate,
    /// In a diagram as written: the flags that are set for the child.
    pub settings: Settings,
    /// In a deterministic diagram under `%prefer`: the occurrences that this edge stands for, each named by its state
    /// in the diagram as written.
    pub occurrences: Vec<StateId>,
}

impl Accept {
    pub fn new(alternative: AlternativeId) -> Self {
        Self { alternative, gate: Gate::OPEN }
    }
}

impl Edge {
    pub fn new(symbol: Symbol, label: LabelId, target: StateId) -> Self {
        let (settings, occurrences) = (Settings::default(), Vec::new());
        Self { symbol, label, target, gate: Gate::OPEN, settings, occurrences }
    }
}

impl Diagrams {
    pub fn state(&self, state: StateId) -> &State {
        &self.states[state.index()]
    }

    pub fn start(&self, rule: RuleId) -> StateId {
        self.rules[rule.index()].start
    }

    /// The alternative that `edge` belongs to. It is known only until the diagram is made deterministic.
    pub fn alternative_of(&self, edge: &Edge) -> Option<AlternativeId> {
        self.state(edge.target).occurrence.map(|(_, alternative)| alternative)
    }

    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len()).map(StateId::new)
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// Every edge, with the state that it leaves.
    pub fn edges(&self) -> impl Iterator<Item = (StateId, &Edge)> {
        self.state_ids().flat_map(|state| self.state(state).edges.iter().map(move |edge| (state, edge)))
    }

    pub fn add_state(&mut self, rule: RuleId, occurrence: Option<(StateId, AlternativeId)>) -> StateId {
        self.states.push(State { rule, edges: Vec::new(), accepts: Vec::new(), occurrence });
        StateId::new(self.states.len() - 1)
    }

    pub fn add_rule(&mut self, written: RuleId, purpose: Purpose) -> RuleId {
        let rule = RuleId::new(self.rules.len());
        let start = self.add_state(rule, None);
        self.rules.push(Diagram { start, written, purpose, skips: 0 });
        rule
    }

    /// Adds an empty diagram that stands for the same rule as `model`, with the same skips.
    pub fn add_rule_like(&mut self, model: RuleId, purpose: Purpose) -> RuleId {
        let Diagram { written, skips, .. } = self.rules[model.index()];
        let rule = self.add_rule(written, purpose);
        self.rules[rule.index()].skips = skips;
        rule
    }

    /// The grammar's rule that a diagram comes from.
    pub fn written(&self, rule: RuleId) -> RuleId {
        self.rules[rule.index()].written
    }

    pub fn add_edge(&mut self, from: StateId, edge: Edge) {
        self.states[from.index()].edges.push(edge);
    }

    pub fn add_accept(&mut self, state: StateId, accept: Accept) {
        self.states[state.index()].accepts.push(accept);
    }

    /// Takes all edges and ends from a state.
    pub fn clear(&mut self, state: StateId) {
        self.states[state.index()].edges.clear();
        self.states[state.index()].accepts.clear();
    }

    /// For each rule, whether an entry point leads to it.
    pub fn reachable(&self) -> Vec<bool> {
        crate::graph::reachable(&self.children(), self.entries.iter().map(|entry| entry.0))
    }

    /// For each rule, the rules on its edges.
    pub fn children(&self) -> Vec<Vec<u32>> {
        let mut children = vec![Vec::new(); self.rules.len()];
        for (state, edge) in self.edges() {
            children[self.state(state).rule.index()].extend(edge.symbol.as_rule().map(|rule| rule.0));
        }
        children
    }
}
