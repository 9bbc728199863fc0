//! Builds the sets of items, and their lookaheads as by DeRemer and Pennello (Efficient Computation of LALR(1)
//! Look-Ahead Sets, 1982). Each lookahead set is a node of a graph, and inherits the tokens of all the nodes that it
//! reaches.

use super::predictions::{Goal, Predictions};
use super::{Item, Move, Rules, State, Step};
use crate::analysis::Lookahead;
use crate::diagram::StateId;
use crate::grammar::{Id, LabelId, NO_LABEL, RuleId, Symbol};
use crate::sets::{Set, distinct};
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
enum Source {
    Item(Node),
    /// A predicted rule, by its index.
    Predicted(usize),
}

/// Predictions, and what the states that have them share.
struct Shared {
    predictions: Rc<Predictions>,
    /// The first of a run of nodes, one for each awaited rule: what follows that rule in any of the states.
    follows: Node,
    /// The step on each symbol that only predicted items take, at the index of the symbol's first entry in `corners`.
    steps: Vec<Option<Step>>,
}

/// A state's predictions, with a node for what follows each of the `awaited` rules from `follows` on.
#[derive(Clone, Copy)]
struct Context<'p> {
    predictions: &'p Predictions,
    follows: Node,
    awaited: usize,
}

struct Builder<'a> {
    rules: Rules<'a>,
    sets: &'a mut Lookahead,
    states: Vec<State>,
    known: HashMap<(Option<LabelId>, Vec<Item>), u32>,
    /// For each state, the node of its first item. The others follow.
    item_nodes: Vec<Node>,
    /// For each state, the node of each of its moves.
    move_nodes: Vec<Vec<Node>>,
    shared: Vec<Shared>,
    shared_by_goals: HashMap<Vec<Goal>, usize>,
    /// For each node, the tokens that it has directly, and the nodes that it inherits from.
    own: Vec<Vec<Set>>,
    inherits: Vec<Vec<Node>>,
    work: usize,
}

/// The states, and whether `%prefer` let some left recursion be left out of them. `None` if they are too many.
pub(super) fn build(rules: Rules<'_>, sets: &mut Lookahead) -> Option<(Vec<State>, bool)> {
    let (states, known, item_nodes, move_nodes, shared, shared_by_goals, own, inherits, work) =
        Default::default();
    let mut builder = Builder {
        rules,
        sets,
        states,
        known,
        item_nodes,
        move_nodes,
        shared,
        shared_by_goals,
        own,
        inherits,
        work,
    };
    for &entry in &rules.diagrams.entries {
        builder.state(None, vec![Item { label: NO_LABEL, depth: 0, state: rules.diagrams.start(entry) }]);
    }
    while builder.move_nodes.len() < builder.states.len() {
        if builder.work > MAX_WORK || builder.states.len() > MAX_STATES {
            return None;
        }
        builder.expand(builder.move_nodes.len());
    }

    let Builder { mut states, move_nodes, shared, own, inherits, .. } = builder;
    let lookaheads = sets.pool.closure(&inherits, |pool, node| pool.union(own[node].iter().copied()));
    for (state, nodes) in states.iter_mut().zip(move_nodes) {
        state.moves.iter_mut().zip(nodes).for_each(|((_, tokens), node)| *tokens = lookaheads[node as usize]);
    }
    Some((states, shared.iter().any(|shared| shared.predictions.leans_left)))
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
    fn step(&mut self, mut items: Vec<(Item, Source)>, context: Option<Context<'_>>) -> Step {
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
                Source::Predicted(rule) => self.follow(node, rule, context.expect("it predicts the rule")),
            }
        }
        Step { pops, target }
    }

    /// Gives `node` what follows the predicted rule with this index.
    fn follow(&mut self, node: Node, rule: usize, Context { predictions, follows, awaited }: Context<'_>) {
        let predicted = &predictions.rules[rule];
        self.own[node as usize].push(predicted.follow);
        let ended = (0..awaited as Node).filter(|index| predicted.ends >> (index % 64) & 1 != 0);
        self.inherits[node as usize].extend(ended.map(|index| follows + index));
        self.work += awaited / 4;
    }

    /// Gives `node` what can come at `state` of an item whose own lookahead is `item`.
    fn add_next(&mut self, node: Node, state: StateId, item: Node) {
        self.own[node as usize].push(self.sets.first[state.index()]);
        self.inherits[node as usize].extend(self.sets.can_end[state.index()].then_some(item));
    }

    fn add_move(&mut self, id: usize, action: Move, node: Node) {
        self.states[id].moves.push((action, Set::EMPTY));
        self.move_nodes[id].push(node);
    }

    fn expand(&mut self, id: usize) {
        self.move_nodes.push(Vec::new());
        let mut items: Vec<(Item, Node)> =
            self.states[id].items.iter().copied().zip(self.item_nodes[id]..).collect();
        if items.iter().any(|(item, _)| class(item) != (NO_LABEL, false)) {
            items.sort_by_key(|(item, _)| class(item));
            for part in items.chunk_by(|one, other| class(&one.0) == class(&other.0)) {
                let next = self.nodes(1);
                part.iter().for_each(|&(item, node)| self.add_next(next, item.state, node));
                let step =
                    self.step(part.iter().map(|&(item, node)| (item, Source::Item(node))).collect(), None);
                self.add_move(id, Move::Narrow(step), next);
            }
            return;
        }

        let (rules, mut taken, mut goals) = (self.rules, Vec::new(), Vec::new());
        for &(Item { depth, state, .. }, node) in &items {
            let state = rules.diagrams.state(state);
            for &alternative in &state.accepts {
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
        let predictions = &Rc::clone(&self.shared[shared].predictions);
        let here = Context { predictions, follows: self.nodes(awaited.len()), awaited: awaited.len() };
        let anywhere = Context { follows: self.shared[shared].follows, ..here };
        for &(goal, after, item) in goals {
            self.add_next(
                here.follows + awaited.partition_point(|&rule| rule < goal.rule) as Node,
                after,
                item,
            );
        }
        for index in 0..awaited.len() as Node {
            self.inherits[(anywhere.follows + index) as usize].push(here.follows + index);
        }
        for (index, predicted) in predictions.rules.iter().enumerate() {
            for &alternative in &self.rules.diagrams.state(self.rules.diagrams.start(predicted.rule)).accepts
            {
                let node = self.nodes(1);
                self.follow(node, index, here);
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
            let items = || {
                let predicted = corners.iter().map(|&(_, item, rule)| (item, Source::Predicted(rule)));
                own.iter().map(|&(_, item, node)| (item, Source::Item(node))).chain(predicted).collect()
            };
            let step = if !own.is_empty() {
                self.step(items(), Some(here))
            } else if let Some(step) = self.shared[shared].steps[first] {
                step
            } else {
                let step = self.step(items(), Some(anywhere));
                *self.shared[shared].steps[first].insert(step)
            };
            first += corners.len();
            match symbol {
                Symbol::Token(token) => self.states[id].shifts.push((token, step)),
                Symbol::Rule(rule) => self.states[id].gotos.push((rule, step)),
            }
        }
    }

    fn share(&mut self, goals: Vec<Goal>, awaited: usize) -> usize {
        if let Some(&known) = self.shared_by_goals.get(&goals) {
            return known;
        }
        let predictions = Predictions::new(self.rules, self.sets, &goals);
        self.work += 2 * predictions.corners.len() + predictions.rules.len() * (8 + self.sets.pool.width / 8);
        let (follows, steps) = (self.nodes(awaited), vec![None; predictions.corners.len()]);
        self.shared.push(Shared { predictions: Rc::new(predictions), follows, steps });
        self.shared_by_goals.insert(goals, self.shared.len() - 1);
        self.shared.len() - 1
    }
}
