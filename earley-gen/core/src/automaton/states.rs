//! Builds the sets of items, and their lookaheads as by DeRemer and Pennello (Efficient Computation of LALR(1)
//! Look-Ahead Sets, 1982). Each lookahead set is a node of a graph, and inherits the tokens of all the nodes that it
//! reaches.

use super::gates::{self, Part};
use super::steps::{Shared, SharedKey, Source, class};
use super::{Aim, Item, Move, Rules, State, Step};
use crate::analysis::{Inheritance, Lookahead};
use crate::diagram::{Accept, Edge, Gate};
use crate::grammar::{LabelId, NO_LABEL};
use crate::sets::{Set, distinct};
use std::collections::HashMap;
use std::rc::Rc;

pub(super) const MAX_STATES: usize = 40_000;
/// Work is counted in items and steps. PostgreSQL's grammar takes under half of it.
const MAX_WORK: usize = 1 << 23;

/// A lookahead set that is yet to be worked out, as a node of `Builder::graph`.
pub(super) type Node = u32;

/// What tells states apart: the label, the items, and the tokens that gates have narrowed the lookahead to.
type StateKey = (Option<LabelId>, Vec<Item>, Option<Set>);

pub(super) struct Builder<'a> {
    pub rules: Rules<'a>,
    pub sets: &'a mut Lookahead,
    pub states: Vec<State>,
    known: HashMap<StateKey, u32>,
    /// For each state, the node of its first item. The others follow.
    pub item_nodes: Vec<Node>,
    /// The node of each move, state after state.
    move_nodes: Vec<Node>,
    pub shared: HashMap<SharedKey, Rc<Shared>>,
    pub graph: Inheritance,
    pub leans_left: bool,
    pub work: usize,
}

/// The states, and whether `%prefer` let some left recursion be left out of them. `None` if they are too many.
pub(super) fn build(rules: Rules<'_>, sets: &mut Lookahead) -> Option<(Vec<State>, bool)> {
    let (states, known, item_nodes, move_nodes, shared, graph, leans_left, work) = Default::default();
    let mut builder =
        Builder { rules, sets, states, known, item_nodes, move_nodes, shared, graph, leans_left, work };
    for &entry in &rules.diagrams.entries {
        let item = Item { label: NO_LABEL, depth: 0, state: rules.diagrams.start(entry) };
        builder.state(None, vec![item], None);
    }
    let mut expanded = 0;
    while expanded < builder.states.len() {
        if builder.work > MAX_WORK || builder.states.len() > MAX_STATES {
            return None;
        }
        builder.expand(expanded);
        expanded += 1;
    }

    let Builder { mut states, move_nodes, graph, leans_left, .. } = builder;
    let (lookaheads, mut nodes) = (graph.solve(&mut sets.pool), move_nodes.into_iter());
    for state in &mut states {
        for (_, tokens) in &mut state.moves {
            *tokens = lookaheads[nodes.next()? as usize];
        }
    }
    Some((states, leans_left))
}

impl Builder<'_> {
    pub fn nodes(&mut self, count: usize) -> Node {
        self.work += count * (4 + self.sets.pool.width / 8);
        self.graph.add_nodes(count)
    }

    pub fn state(&mut self, label: Option<LabelId>, items: Vec<Item>, narrowed_to: Option<Set>) -> u32 {
        let key = (label, items, narrowed_to);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let (id, nodes) = (self.states.len() as u32, self.nodes(key.1.len()));
        self.item_nodes.push(nodes);
        self.states.push(State { label, items: key.1.clone(), narrowed_to, ..State::default() });
        self.known.insert(key, id);
        id
    }

    /// The move is made before the tokens of `node` that are in `mask`.
    pub fn add_move(&mut self, id: usize, action: Move, mut node: Node, mask: Option<Set>) {
        if mask.is_some() {
            let masked = self.nodes(1);
            self.graph.add(masked, node, mask);
            node = masked;
        }
        self.states[id].moves.push((action, Set::EMPTY));
        self.move_nodes.push(node);
    }

    fn expand(&mut self, id: usize) {
        let (items, mut nodes) = (self.states[id].items.clone(), self.item_nodes[id]..);
        if items.iter().any(|item| class(item) != (NO_LABEL, false)) {
            // The items are sorted, so those of one class stand together.
            for part in items.chunk_by(|one, other| class(one) == class(other)) {
                let (next, mut sources) = (self.nodes(1), Vec::new());
                for (&item, node) in part.iter().zip(&mut nodes) {
                    self.graph.add_next(next, self.sets, item.state, node);
                    sources.push((item, Source::Item(node)));
                }
                let step = self.step(sources);
                self.add_move(id, Move::Narrow(step), next, None);
            }
            return;
        }

        let (rules, mut edges) = (self.rules, Vec::new());
        for (&Item { depth, state, .. }, node) in items.iter().zip(&mut nodes) {
            let state = rules.diagrams.state(state);
            // The state before the narrowing has made the reductions.
            let accepts = if self.states[id].narrowed_to.is_some() { &[] } else { &state.accepts[..] };
            for &Accept { alternative, gate } in accepts {
                self.states[id].is_gated |= gate != Gate::OPEN;
                let action = Move::Reduce { rule: state.rule, alternative, depth };
                self.add_move(id, action, node, self.sets.mask(gate));
            }
            state.edges.iter().for_each(|edge| edges.push((edge, depth, node)));
        }
        let part = self.sets.is_refined().then(|| self.narrow_by_gates(id, &edges));
        let (mut taken, mut goals) = (Vec::new(), Vec::new());
        for (edge, depth, node) in edges {
            if part.as_ref().is_none_or(|part| gates::is_open(self.sets, edge, part.tokens)) {
                let depth = depth + u32::from(rules.aim == Aim::Parsing);
                let item = Item { label: edge.label, depth, state: edge.target };
                rules.add_successors(edge, item, node, &mut taken);
                goals.extend(rules.goal(self.sets, edge).map(|goal| (goal, edge.target, node)));
            }
        }
        taken.sort_unstable();
        self.add_steps(id, &taken, &goals, part);
    }

    /// Hands the tokens that pass other gates than most do to states of their own, and gives the part that is left.
    fn narrow_by_gates(&mut self, id: usize, edges: &[(&Edge, u32, Node)]) -> Part {
        let (rules, mut kernel, mut goals) = (self.rules, Vec::new(), Vec::new());
        for &(edge, ..) in edges {
            kernel.push(edge);
            goals.extend(rules.goal(self.sets, edge));
        }
        let shared = self.share((distinct(goals), Vec::new(), Vec::new()));
        let predicted = &shared.predictions.gated;
        let mut parts = gates::parts(rules, self.sets, &kernel, predicted, self.states[id].narrowed_to);
        self.work += parts.len() * (kernel.len() + predicted.len());
        let own = parts.pop().expect("there is always one");
        for Part { tokens, .. } in parts {
            let target = self.state(Some(NO_LABEL), self.states[id].items.clone(), Some(tokens));
            for index in 0..self.states[id].items.len() as Node {
                self.graph.add(self.item_nodes[target as usize] + index, self.item_nodes[id] + index, None);
            }
            let node = self.nodes(1);
            self.graph.give(node, tokens);
            self.add_move(id, Move::Narrow(Step { pops: 0, target }), node, None);
            self.states[id].is_gated = true;
        }
        own
    }
}
