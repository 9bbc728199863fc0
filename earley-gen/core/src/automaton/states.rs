//! Builds the sets of items, and their lookaheads as by DeRemer and Pennello (Efficient Computation of LALR(1)
//! Look-Ahead Sets, 1982). Each lookahead set is a node of a graph, and inherits the tokens of all the nodes that it
//! reaches.

use super::predictions::{Goal, Predicted, Predictions};
use super::{Item, Move, Rules, State, Step};
use crate::analysis::Lookahead;
use crate::diagram::{Accept, StateId};
use crate::grammar::{Id, LabelId, NO_LABEL, RuleId, Symbol};
use crate::sets::{Set, distinct};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

pub(super) const MAX_STATES: usize = 40_000;
/// Work is counted in items and steps. PostgreSQL's grammar takes under half of it.
const MAX_WORK: usize = 1 << 23;
/// An item with a greater depth is split off into a state of its own. Next to a repetition its depth could otherwise
/// grow without end, and with it the number of states.
const MAX_DEPTH: u32 = 3;

/// A lookahead set that is yet to be worked out, as an index into `Builder::own` and `Builder::inherits`.
type Node = u32;

/// Where an item gets its lookahead from.
#[derive(Clone, Copy)]
enum Source<'p> {
    Item(Node),
    /// A predicted rule, and the first of a run of nodes with what follows each awaited rule.
    Predicted(&'p Predicted, Node),
}

/// Predictions, and what the states that have them share.
struct Shared {
    predictions: Predictions,
    /// The first of a run of nodes, one for each awaited rule: what follows that rule in any of the states.
    follows: Node,
    /// The step on each symbol that only predicted items take, at the index of the symbol's first entry in `corners`.
    steps: Vec<OnceCell<Step>>,
}

struct Builder<'a> {
    rules: Rules<'a>,
    sets: &'a mut Lookahead,
    states: Vec<State>,
    known: HashMap<(Option<LabelId>, Vec<Item>), u32>,
    /// For each state, the node of its first item. The others follow.
    item_nodes: Vec<Node>,
    /// The node of each move, state after state.
    move_nodes: Vec<Node>,
    shared: HashMap<Vec<Goal>, Rc<Shared>>,
    /// For each node, the tokens that it has directly, and the nodes that it inherits from.
    own: Vec<Vec<Set>>,
    inherits: Vec<Vec<Node>>,
    work: usize,
}

/// The states, and whether `%prefer` let some left recursion be left out of them. `None` if they are too many.
pub(super) fn build(rules: Rules<'_>, sets: &mut Lookahead) -> Option<(Vec<State>, bool)> {
    let (states, known, item_nodes, move_nodes, shared, own, inherits, work) = Default::default();
    let mut builder =
        Builder { rules, sets, states, known, item_nodes, move_nodes, shared, own, inherits, work };
    for &entry in &rules.diagrams.entries {
        builder.state(None, vec![Item { label: NO_LABEL, depth: 0, state: rules.diagrams.start(entry) }]);
    }
    let mut expanded = 0;
    while expanded < builder.states.len() {
        if builder.work > MAX_WORK || builder.states.len() > MAX_STATES {
            return None;
        }
        builder.expand(expanded);
        expanded += 1;
    }

    let Builder { mut states, move_nodes, shared, own, inherits, .. } = builder;
    let lookaheads = sets.pool.closure(&inherits, |pool, node| pool.union(own[node].iter().copied()));
    for ((_, tokens), node) in states.iter_mut().flat_map(|state| &mut state.moves).zip(move_nodes) {
        *tokens = lookaheads[node as usize];
    }
    Some((states, shared.values().any(|shared| shared.predictions.leans_left)))
}

/// Items can share a state only if they agree on this.
fn class(item: &Item) -> (LabelId, bool) {
    (item.label, item.depth > MAX_DEPTH)
}

impl Builder<'_> {
    fn nodes(&mut self, count: usize) -> Node {
        let first = self.own.len();
        self.own.resize(first + count, Vec::new());
        self.inherits.resize(first + count, Vec::new());
        self.work += count * (4 + self.sets.pool.width / 8);
        first as Node
    }

    fn state(&mut self, label: Option<LabelId>, items: Vec<Item>) -> u32 {
        let key = (label, items);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let (id, nodes) = (self.states.len() as u32, self.nodes(key.1.len()));
        self.item_nodes.push(nodes);
        self.states.push(State { label, items: key.1.clone(), ..State::default() });
        self.known.insert(key, id);
        id
    }

    /// The step to the state of `items`, whose depths count from the stack as it is before any pop.
    fn step(&mut self, mut items: Vec<(Item, Source<'_>)>) -> Step {
        let (pops, label) = (items.iter().map(|(item, _)| item.depth).min().unwrap_or(0), items[0].0.label);
        items.iter_mut().for_each(|(item, _)| item.depth -= pops);
        let agrees = items.iter().all(|(item, _)| class(item) == (label, false));
        if agrees {
            items.iter_mut().for_each(|(item, _)| item.label = NO_LABEL);
        }
        self.work += items.len();
        let target =
            self.state(agrees.then_some(label), distinct(items.iter().map(|&(item, _)| item).collect()));
        for (item, source) in items {
            let index = self.states[target as usize].items.partition_point(|&other| other < item);
            let node = self.item_nodes[target as usize] + index as Node;
            match source {
                Source::Item(earlier) => self.inherits[node as usize].push(earlier),
                Source::Predicted(rule, follows) => self.follow(node, rule, follows),
            }
        }
        Step { pops, target }
    }

    /// Gives `node` what follows a predicted rule. What follows each awaited rule is in the nodes from `follows` on.
    fn follow(&mut self, node: Node, predicted: &Predicted, follows: Node) {
        self.own[node as usize].push(predicted.follow);
        let ended = (0..predicted.awaited as Node).filter(|index| predicted.ends >> (index % 64) & 1 != 0);
        self.inherits[node as usize].extend(ended.map(|index| follows + index));
        self.work += predicted.awaited / 4;
    }

    /// Gives `node` what can come at `state` of an item whose own lookahead is `item`.
    fn add_next(&mut self, node: Node, state: StateId, item: Node) {
        self.own[node as usize].push(self.sets.first[state.index()]);
        self.inherits[node as usize].extend(self.sets.can_end[state.index()].then_some(item));
    }

    fn add_move(&mut self, id: usize, action: Move, node: Node) {
        self.states[id].moves.push((action, Set::EMPTY));
        self.move_nodes.push(node);
    }

    fn expand(&mut self, id: usize) {
        let mut items: Vec<(Item, Node)> =
            self.states[id].items.iter().copied().zip(self.item_nodes[id]..).collect();
        if items.iter().any(|(item, _)| class(item) != (NO_LABEL, false)) {
            items.sort_by_key(|(item, _)| class(item));
            for part in items.chunk_by(|one, other| class(&one.0) == class(&other.0)) {
                let next = self.nodes(1);
                part.iter().for_each(|&(item, node)| self.add_next(next, item.state, node));
                let step = self.step(part.iter().map(|&(item, node)| (item, Source::Item(node))).collect());
                self.add_move(id, Move::Narrow(step), next);
            }
            return;
        }

        let (rules, mut taken, mut goals) = (self.rules, Vec::new(), Vec::new());
        for &(Item { depth, state, .. }, node) in &items {
            let state = rules.diagrams.state(state);
            for &Accept { alternative, .. } in &state.accepts {
                self.add_move(id, Move::Reduce { rule: state.rule, alternative, depth }, node);
            }
            for edge in &state.edges {
                let item = Item { label: edge.label, depth: depth + 1, state: edge.target };
                taken.extend(rules.symbols(edge).map(|symbol| (symbol, item, node)));
                goals.extend(rules.goal(self.sets, edge).map(|goal| (goal, edge.target, node)));
            }
        }
        taken.sort_unstable();
        self.add_steps(id, &taken, &goals);
    }

    /// Adds the shifts, gotos and empty reductions. `taken` has the kernel's items after each symbol, and `goals` has
    /// the rules that they wait for.
    fn add_steps(&mut self, id: usize, mut taken: &[(Symbol, Item, Node)], goals: &[(Goal, StateId, Node)]) {
        let awaited: Vec<RuleId> = distinct(goals.iter().map(|(goal, ..)| goal.rule).collect());
        let shared = self.share(distinct(goals.iter().map(|&(goal, ..)| goal).collect()), awaited.len());
        let (predictions, follows) = (&shared.predictions, self.nodes(awaited.len()));
        for &(goal, after, item) in goals {
            let index = awaited.partition_point(|&rule| rule < goal.rule);
            self.add_next(follows + index as Node, after, item);
        }
        for index in 0..awaited.len() as Node {
            self.inherits[(shared.follows + index) as usize].push(follows + index);
        }
        for predicted in &predictions.rules {
            for &Accept { alternative, .. } in
                &self.rules.diagrams.state(self.rules.diagrams.start(predicted.rule)).accepts
            {
                let node = self.nodes(1);
                self.follow(node, predicted, follows);
                self.add_move(id, Move::Empty { rule: predicted.rule, alternative }, node);
            }
        }

        let mut first = 0;
        self.work += predictions.corners.len() / 2;
        loop {
            let corners = &predictions.corners[first..];
            let next =
                taken.first().map(|own| own.0).into_iter().chain(corners.first().map(|corner| corner.0));
            let Some(symbol) = next.min() else { return };
            let corners = &corners[..corners.iter().take_while(|corner| corner.0 == symbol).count()];
            let own;
            (own, taken) = taken.split_at(taken.iter().take_while(|own| own.0 == symbol).count());
            let items = |follows| {
                let predicted = corners
                    .iter()
                    .map(|&(_, item, rule)| (item, Source::Predicted(&predictions.rules[rule], follows)));
                own.iter().map(|&(_, item, node)| (item, Source::Item(node))).chain(predicted).collect()
            };
            let step = if own.is_empty() {
                *shared.steps[first].get_or_init(|| self.step(items(shared.follows)))
            } else {
                self.step(items(follows))
            };
            first += corners.len();
            match symbol {
                Symbol::Token(token) => self.states[id].shifts.push((token, step)),
                Symbol::Rule(rule) => self.states[id].gotos.push((rule, step)),
            }
        }
    }

    fn share(&mut self, goals: Vec<Goal>, awaited: usize) -> Rc<Shared> {
        if let Some(known) = self.shared.get(&goals) {
            return Rc::clone(known);
        }
        let predictions = Predictions::new(self.rules, self.sets, &goals);
        self.work += 2 * predictions.corners.len() + predictions.rules.len() * (8 + self.sets.pool.width / 8);
        let (follows, steps) = (self.nodes(awaited), vec![OnceCell::new(); predictions.corners.len()]);
        Rc::clone(self.shared.entry(goals).or_insert(Rc::new(Shared { predictions, follows, steps })))
    }
}
