//! Builds the sets of items, and their lookaheads as by DeRemer and Pennello (Efficient Computation of LALR(1)
//! Look-Ahead Sets, 1982). Each lookahead set is a node of a graph, and inherits the tokens of all the nodes that it
//! reaches.

use super::gates::{self, Part};
use super::predictions::{FirstEdge, Goal, Predicted, Predictions, token_gate};
use super::{Aim, Item, Move, Rules, State, Step};
use crate::analysis::{Inheritance, Lookahead};
use crate::diagram::{Accept, Edge, Gate, StateId};
use crate::grammar::{Id, LabelId, NO_LABEL, RuleId, Symbol, TokenKind};
use crate::sets::{Set, distinct};
use crate::sort;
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

type SharedKey = (Vec<Goal>, Vec<FirstEdge>, Vec<Symbol>);

/// What tells states apart: the label, the items, and the tokens that gates have narrowed the lookahead to.
type StateKey = (Option<LabelId>, Vec<Item>, Option<Set>);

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
    known: HashMap<StateKey, u32>,
    /// For each state, the node of its first item. The others follow.
    item_nodes: Vec<Node>,
    /// The node of each move, state after state.
    move_nodes: Vec<Node>,
    shared: HashMap<SharedKey, Rc<Shared>>,
    /// For each node, the tokens that it has directly, and the nodes that it inherits from.
    own: Vec<Vec<Set>>,
    inherits: Inheritance,
    work: usize,
}

/// The states, and whether `%prefer` let some left recursion be left out of them. `None` if they are too many.
pub(super) fn build(rules: Rules<'_>, sets: &mut Lookahead) -> Option<(Vec<State>, bool)> {
    let ((states, known, item_nodes, move_nodes, shared, own, work), inherits) =
        (Default::default(), Inheritance::new(0));
    let mut builder =
        Builder { rules, sets, states, known, item_nodes, move_nodes, shared, own, inherits, work };
    for &entry in &rules.diagrams.entries {
        builder.state(
            None,
            vec![Item { label: NO_LABEL, depth: 0, state: rules.diagrams.start(entry) }],
            None,
        );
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
    let lookaheads = inherits.solve(&mut sets.pool, &own);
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
        let first = self.inherits.successors.len();
        self.own.resize(first + count, Vec::new());
        self.inherits.successors.resize(first + count, Vec::new());
        self.work += count * (4 + self.sets.pool.width / 8);
        first as Node
    }

    fn state(&mut self, label: Option<LabelId>, items: Vec<Item>, narrowed_to: Option<Set>) -> u32 {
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

    /// The step to the state of `items`, whose depths count from the stack as it is before any pop.
    fn step(&mut self, mut items: Vec<(Item, Source<'_>)>) -> Step {
        let (pops, label) = (items.iter().map(|(item, _)| item.depth).min().unwrap_or(0), items[0].0.label);
        items.iter_mut().for_each(|(item, _)| item.depth -= pops);
        let agrees = items.iter().all(|(item, _)| class(item) == (label, false));
        if agrees {
            items.iter_mut().for_each(|(item, _)| item.label = NO_LABEL);
        }
        self.work += items.len();
        let target = self.state(
            agrees.then_some(label),
            distinct(items.iter().map(|&(item, _)| item).collect()),
            None,
        );
        for (item, source) in items {
            let index = self.states[target as usize].items.partition_point(|&other| other < item);
            let node = self.item_nodes[target as usize] + index as Node;
            match source {
                Source::Item(earlier) => self.inherits.add(node, earlier, None),
                Source::Predicted(rule, follows) => self.follow(node, rule, follows),
            }
        }
        Step { pops, target }
    }

    /// Gives `node` what follows a predicted rule. What follows each awaited rule is in the nodes from `follows` on.
    fn follow(&mut self, node: Node, predicted: &Predicted, follows: Node) {
        self.own[node as usize].push(predicted.follow);
        let ended = (0..predicted.awaited as Node).filter(|&index| predicted.can_end(index as usize));
        self.inherits.successors[node as usize].extend(ended.map(|index| follows + index));
        self.work += predicted.awaited / 4;
    }

    /// Gives `node` what can come at `state` of an item whose own lookahead is `item`.
    fn add_next(&mut self, node: Node, state: StateId, item: Node) {
        self.own[node as usize].push(self.sets.first[state.index()]);
        if self.sets.can_end[state.index()] {
            self.inherits.add(node, item, self.sets.end_mask(state));
        }
    }

    /// The move is made before the tokens of `node` that are in `mask`.
    fn add_move(&mut self, id: usize, action: Move, mut node: Node, mask: Option<Set>) {
        if mask.is_some() {
            let masked = self.nodes(1);
            self.inherits.add(masked, node, mask);
            node = masked;
        }
        self.states[id].moves.push((action, Set::EMPTY));
        self.move_nodes.push(node);
    }

    fn expand(&mut self, id: usize) {
        let mut items: Vec<(Item, Node)> =
            self.states[id].items.iter().copied().zip(self.item_nodes[id]..).collect();
        if items.iter().any(|(item, _)| class(item) != (NO_LABEL, false)) {
            sort::by_key(&mut items, |(item, _)| class(item));
            for part in items.chunk_by(|one, other| class(&one.0) == class(&other.0)) {
                let next = self.nodes(1);
                part.iter().for_each(|&(item, node)| self.add_next(next, item.state, node));
                let step = self.step(part.iter().map(|&(item, node)| (item, Source::Item(node))).collect());
                self.add_move(id, Move::Narrow(step), next, None);
            }
            return;
        }

        let (rules, mut edges) = (self.rules, Vec::new());
        for &(Item { depth, state, .. }, node) in &items {
            let state = rules.diagrams.state(state);
            // The state before the narrowing has made the reductions.
            let accepts = if self.states[id].narrowed_to.is_some() { &[] } else { &state.accepts[..] };
            for &Accept { alternative, gate } in accepts {
                self.states[id].is_gated |= gate != Gate::OPEN;
                self.add_move(
                    id,
                    Move::Reduce { rule: state.rule, alternative, depth },
                    node,
                    self.sets.mask(gate),
                );
            }
            edges.extend(state.edges.iter().map(|edge| (edge, depth, node)));
        }
        let part = self.sets.is_refined().then(|| self.narrow_by_gates(id, &edges));
        let (mut taken, mut goals) = (Vec::new(), Vec::new());
        for (edge, depth, node) in edges {
            if part.as_ref().is_none_or(|part| part.is_open(self.sets, edge)) {
                let depth = depth + u32::from(rules.aim == Aim::Parsing);
                let item = Item { label: edge.label, depth, state: edge.target };
                taken.extend(rules.symbols(edge).map(|symbol| (symbol, item, node, token_gate(edge))));
                goals.extend(rules.goal(self.sets, edge).map(|goal| (goal, edge.target, node)));
            }
        }
        taken.sort_unstable();
        self.add_steps(id, &taken, &goals, part);
    }

    /// Hands the tokens that pass other gates than most do to states of their own, and gives the part that is left.
    fn narrow_by_gates(&mut self, id: usize, edges: &[(&Edge, u32, Node)]) -> Part {
        let rules = self.rules;
        let goals = distinct(edges.iter().filter_map(|(edge, ..)| rules.goal(self.sets, edge)).collect());
        let predicted = self.share(goals, Vec::new(), Vec::new()).predictions.gated.clone();
        let kernel: Vec<&Edge> = edges.iter().map(|&(edge, ..)| edge).collect();
        let mut parts = gates::parts(rules, self.sets, &kernel, &predicted, self.states[id].narrowed_to);
        self.work += parts.len() * (kernel.len() + predicted.len());
        let own = parts.pop().expect("there is always one");
        for Part { tokens, .. } in parts {
            let target = self.state(Some(NO_LABEL), self.states[id].items.clone(), Some(tokens));
            for index in 0..self.states[id].items.len() as Node {
                self.inherits.add(
                    self.item_nodes[target as usize] + index,
                    self.item_nodes[id] + index,
                    None,
                );
            }
            let node = self.nodes(1);
            self.own[node as usize].push(tokens);
            self.add_move(id, Move::Narrow(Step { pops: 0, target }), node, None);
            self.states[id].is_gated = true;
        }
        own
    }

    /// Adds the shifts, gotos and empty reductions. `taken` has the kernel's items after each symbol, and `goals` has
    /// the rules that they wait for. With refined tokens, they are only for those of `part`.
    fn add_steps(
        &mut self,
        id: usize,
        mut taken: &[(Symbol, Item, Node, Gate)],
        goals: &[(Goal, StateId, Node)],
        part: Option<Part>,
    ) {
        let awaited: Vec<RuleId> = distinct(goals.iter().map(|(goal, ..)| goal.rule).collect());
        let (tokens, shut) = part.map_or((None, Vec::new()), |part| (Some(part.tokens), part.shut));
        let distinct_goals = || distinct(goals.iter().map(|&(goal, ..)| goal).collect());
        let mut shared = self.share(distinct_goals(), shut, Vec::new());
        if self.rules.aim == Aim::Conflicts {
            // Where the kernel takes a symbol too, what follows here must not reach the others' step on that symbol.
            let corners = &shared.predictions.corners;
            let is_corner = |symbol: &Symbol| corners.binary_search_by_key(symbol, |corner| corner.0).is_ok();
            let apart = distinct(taken.iter().map(|own| own.0).filter(is_corner).collect());
            shared = self.share(distinct_goals(), Vec::new(), apart);
        }
        let (predictions, follows) = (&shared.predictions, self.nodes(awaited.len()));
        for &(goal, after, item) in goals {
            let index = awaited.partition_point(|&rule| rule < goal.rule);
            self.add_next(follows + index as Node, after, item);
        }
        for index in 0..awaited.len() as Node {
            self.inherits.add(shared.follows + index, follows + index, None);
        }
        for predicted in &predictions.rules {
            let start = self.rules.diagrams.state(self.rules.diagrams.start(predicted.rule));
            for &Accept { alternative, gate } in &start.accepts {
                let (node, mask) = (self.nodes(1), tokens.map(|tokens| self.sets.through(gate, tokens)));
                self.follow(node, predicted, follows);
                self.add_move(id, Move::Empty { rule: predicted.rule, alternative }, node, mask);
                self.states[id].is_gated |= mask.is_some();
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
            let is_shared = own.is_empty() && corners.iter().all(|corner| corner.3 == Gate::OPEN);
            // The step before the `tokens` that pass the same gates.
            let step = |builder: &mut Self, tokens: Option<Set>| {
                let sets = &*builder.sets;
                let passes =
                    |gate| sets.mask(gate).zip(tokens).is_none_or(|(mask, it)| sets.pool.overlap(mask, it));
                let follows = if is_shared { shared.follows } else { follows };
                let own = own
                    .iter()
                    .filter(|own| passes(own.3))
                    .map(|&(_, item, node, _)| (item, Source::Item(node)));
                let predicted = corners.iter().filter(|corner| passes(corner.3));
                let predicted = predicted
                    .map(|&(_, item, rule, _)| (item, Source::Predicted(&predictions.rules[rule], follows)));
                if let Some(&known) = shared.steps.get(first).and_then(OnceCell::get).filter(|_| is_shared) {
                    return Some(known);
                }
                let items: Vec<_> = own.chain(predicted).collect();
                let step = (!items.is_empty()).then(|| builder.step(items))?;
                Some(if is_shared { *shared.steps[first].get_or_init(|| step) } else { step })
            };
            match (symbol, tokens) {
                (Symbol::Rule(rule), _) => {
                    let step = step(self, None);
                    self.states[id].gotos.extend(step.map(|step| (rule, step)));
                }
                (Symbol::Token(token), None) => {
                    let step = step(self, None);
                    self.states[id].shifts.extend(step.map(|step| (token, step)));
                }
                (Symbol::Token(token), Some(tokens)) => {
                    let gates = own.iter().map(|own| own.3).chain(corners.iter().map(|corner| corner.3));
                    for tokens in gates::alike(self.sets, token, tokens, gates) {
                        let Some(step) = step(self, Some(tokens)) else { continue };
                        let members = self.sets.pool.members(tokens);
                        self.states[id]
                            .shifts
                            .extend(members.into_iter().map(|member| (TokenKind(member), step)));
                    }
                }
            }
            first += corners.len();
        }
    }

    /// States that differ in `apart` share nothing.
    fn share(&mut self, goals: Vec<Goal>, shut: Vec<FirstEdge>, apart: Vec<Symbol>) -> Rc<Shared> {
        let key = (goals, shut, apart);
        if let Some(known) = self.shared.get(&key) {
            return Rc::clone(known);
        }
        let predictions = Predictions::new(self.rules, self.sets, &key.0, &key.1);
        let awaited = predictions.rules.first().map_or(0, |rule| rule.awaited);
        self.work += 2 * predictions.corners.len() + predictions.rules.len() * (8 + self.sets.pool.width / 8);
        let (follows, steps) = (self.nodes(awaited), vec![OnceCell::new(); predictions.corners.len()]);
        Rc::clone(self.shared.entry(key).or_insert(Rc::new(Shared { predictions, follows, steps })))
    }
}
