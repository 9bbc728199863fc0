//! The shifts, gotos and empty reductions of a state, from its kernel and its predictions.

use super::gates::Part;
use super::predictions::{FirstEdge, Goal, Predicted, Predictions, Successor};
use super::states::{Builder, Node};
use super::{Aim, Item, Move, Step};
use crate::diagram::{Accept, Gate, StateId};
use crate::grammar::{LabelId, NO_LABEL, Symbol, TokenKind};
use crate::sets::{Set, distinct};
use std::cell::Cell;
use std::rc::Rc;

/// An item with a greater depth is split off into a state of its own. Next to a repetition its depth could otherwise
/// grow without end, and with it the number of states.
const MAX_DEPTH: u32 = 3;

/// States share their predictions if they agree on the goals, on the edges that gates shut, and, under
/// [`Aim::Conflicts`], on the `corners` whose symbols their kernels take too.
pub(super) type SharedKey = (Vec<Goal>, Vec<FirstEdge>, Vec<usize>);

/// Predictions, and what the states that have them share.
pub(super) struct Shared {
    pub predictions: Predictions,
    /// The first of a run of nodes, one for each awaited rule: what follows that rule in any of the states.
    follows: Node,
    /// The step on each symbol that only predicted items take, at the index of the symbol's first entry in `corners`.
    steps: Vec<Cell<Option<Step>>>,
}

/// Where an item gets its lookahead from.
#[derive(Clone, Copy)]
pub(super) enum Source<'p> {
    Item(Node),
    /// A predicted rule, and the first of a run of nodes with what follows each awaited rule.
    Predicted(&'p Predicted, Node),
}

/// Items can share a state only if they agree on this.
pub(super) fn class(item: &Item) -> (LabelId, bool) {
    (item.label, item.depth > MAX_DEPTH)
}

/// Splits off the successors on `symbol` that `all` starts with.
fn take<'s>(all: &mut &'s [Successor], symbol: Symbol) -> &'s [Successor] {
    let count = all.iter().position(|it| it.symbol != symbol).unwrap_or(all.len());
    all.split_off(..count).unwrap_or_default()
}

impl Builder<'_> {
    /// The step to the state of `items`, whose depths count from the stack as it is before any pop.
    pub fn step(&mut self, mut items: Vec<(Item, Source<'_>)>) -> Step {
        let (mut pops, label) = (u32::MAX, items[0].0.label);
        items.iter().for_each(|(item, _)| pops = pops.min(item.depth));
        let agrees = items.iter().all(|(item, _)| item.label == label && item.depth - pops <= MAX_DEPTH);
        let mut kernel = Vec::new();
        for (item, _) in &mut items {
            (item.depth, item.label) = (item.depth - pops, if agrees { NO_LABEL } else { item.label });
            kernel.push(*item);
        }
        self.work += items.len();
        let target = self.state(agrees.then_some(label), distinct(kernel), None);
        for (item, source) in items {
            let index = self.states[target as usize].items.partition_point(|&other| other < item);
            let node = self.item_nodes[target as usize] + index as Node;
            match source {
                Source::Item(earlier) => self.graph.add(node, earlier, None),
                Source::Predicted(rule, follows) => self.follow(node, rule, follows),
            }
        }
        Step { pops, target }
    }

    /// Gives `node` what follows a predicted rule. What follows each awaited rule is in the nodes from `follows` on.
    fn follow(&mut self, node: Node, predicted: &Predicted, follows: Node) {
        self.graph.give(node, predicted.follow);
        for index in 0..predicted.awaited {
            if predicted.can_end(index) {
                self.graph.add(node, follows + index as Node, None);
            }
        }
        self.work += predicted.awaited / 4;
    }

    /// `taken` has the kernel's successors, sorted. `goals` has the rules that the kernel waits for, each with the state
    /// after it and the node of its item. With refined tokens, the steps are only for those of `part`.
    ///
    /// The empty reductions come last, in the order of the predictions. `yacc/splits.rs` relies on that.
    pub fn add_steps(
        &mut self,
        id: usize,
        mut taken: &[Successor],
        goals: &[(Goal, StateId, Node)],
        part: Option<Part>,
    ) {
        let (tokens, shut) = part.map_or((None, Vec::new()), |part| (Some(part.tokens), part.shut));
        let awaited = distinct(goals.iter().map(|&(goal, ..)| goal).collect());
        let mut shared = self.share((awaited.clone(), shut, Vec::new()));
        if self.rules.aim == Aim::Conflicts {
            // Where the kernel takes a symbol too, what follows here must not reach the others' step on that symbol.
            let (corners, mut apart) = (&shared.predictions.corners, Vec::new());
            for &Successor { symbol, .. } in taken {
                apart.extend(corners.binary_search_by_key(&symbol, |it| it.symbol).ok());
            }
            apart.dedup();
            shared = self.share((awaited, Vec::new(), apart));
        }
        let awaited = shared.predictions.awaited();
        let follows = self.nodes(awaited.len());
        for &(goal, after, item) in goals {
            let index = awaited.partition_point(|it| it.rule < goal.rule);
            self.graph.add_next(follows + index as Node, self.sets, after, item);
        }
        for index in 0..awaited.len() as Node {
            self.graph.add(shared.follows + index, follows + index, None);
        }
        for predicted in &shared.predictions.rules {
            let start = self.rules.diagrams.state(self.rules.diagrams.start(predicted.rule));
            for &Accept { alternative, gate } in &start.accepts {
                let (node, mask) = (self.nodes(1), tokens.map(|tokens| self.sets.through(gate, tokens)));
                self.follow(node, predicted, follows);
                self.add_move(id, Move::Empty { rule: predicted.rule, alternative }, node, mask);
                self.states[id].is_gated |= mask.is_some();
            }
        }

        // The successors of the kernel and of the predictions are merged, symbol by symbol.
        let Predictions { rules, corners, .. } = &shared.predictions;
        self.work += corners.len() / 2;
        let mut rest = &corners[..];
        loop {
            let symbol = match (taken, rest) {
                ([], []) => return,
                ([only, ..], []) | ([], [only, ..]) => only.symbol,
                ([own, ..], [corner, ..]) => own.symbol.min(corner.symbol),
            };
            let first = corners.len() - rest.len();
            let (own, predicted) = (take(&mut taken, symbol), take(&mut rest, symbol));
            let is_shared = own.is_empty() && predicted.iter().all(|it| it.gate == Gate::OPEN);
            let follows = if is_shared { shared.follows } else { follows };
            // The step before the `tokens` that pass the same gates.
            let step = |builder: &mut Self, tokens: Option<Set>| {
                if is_shared && let Some(known) = shared.steps[first].get() {
                    return Some(known);
                }
                let passes =
                    |it: &&Successor| tokens.is_none_or(|tokens| builder.sets.can_pass(it.gate, tokens));
                let mut items = Vec::new();
                for it in own.iter().filter(passes) {
                    items.push((it.item, Source::Item(it.source)));
                }
                for it in predicted.iter().filter(passes) {
                    items.push((it.item, Source::Predicted(&rules[it.source as usize], follows)));
                }
                let step = (!items.is_empty()).then(|| builder.step(items));
                if is_shared {
                    shared.steps[first].set(step);
                }
                step
            };
            match (symbol, tokens) {
                (Symbol::Rule(rule), _) => {
                    let Some(step) = step(self, None) else { continue };
                    self.states[id].gotos.push((rule, step));
                }
                (Symbol::Token(token), None) => {
                    let Some(step) = step(self, None) else { continue };
                    self.states[id].shifts.push((token, step));
                }
                (Symbol::Token(token), Some(tokens)) => {
                    for tokens in self.alike(token, tokens, [own, predicted]) {
                        let Some(step) = step(self, Some(tokens)) else { continue };
                        for member in self.sets.pool.members(tokens) {
                            self.states[id].shifts.push((TokenKind(member), step));
                        }
                    }
                }
            }
        }
    }

    /// The refinements of `token` among `tokens`, in sets that pass the same gates of the `successors`.
    fn alike(&mut self, token: TokenKind, tokens: Set, successors: [&[Successor]; 2]) -> Vec<Set> {
        let (refinements, mut masks) = (self.sets.of_token(token), Vec::new());
        for successor in successors[0].iter().chain(successors[1]) {
            masks.extend(self.sets.mask(successor.gate));
        }
        match self.sets.pool.intersection(refinements, tokens) {
            Set::EMPTY => Vec::new(),
            tokens => self.sets.pool.partition(tokens, masks),
        }
    }

    pub fn share(&mut self, key: SharedKey) -> Rc<Shared> {
        if let Some(known) = self.shared.get(&key) {
            return Rc::clone(known);
        }
        let predictions = Predictions::new(self.rules, self.sets, &key.0, &key.1);
        self.work += 2 * predictions.corners.len() + predictions.rules.len() * (8 + self.sets.pool.width / 8);
        self.leans_left |= predictions.leans_left;
        let follows = self.nodes(predictions.awaited().len());
        let steps = vec![Cell::new(None); predictions.corners.len()];
        let shared = Rc::new(Shared { predictions, follows, steps });
        self.shared.insert(key, Rc::clone(&shared));
        shared
    }
}
