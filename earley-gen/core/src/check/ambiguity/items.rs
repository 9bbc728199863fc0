//! The LALR(1) automaton of deterministic diagrams, as a graph of items, and its conflicts.
//!
//! Two readings of a text diverge at a conflict, so a grammar that has none is unambiguous. As right sides are
//! diagrams, two items that become one are in conflict too.
//!
//! `automaton` cannot serve, even unpruned. Its states hold only kernels, and share their predictions and lookaheads,
//! whereas the search walks backwards through each predicted item, also in the part that was built before a limit.

use crate::analysis::{Inheritance, Lookahead};
use crate::diagram::{Diagrams, Edge, StateId};
use crate::grammar::{Id, Symbol};
use crate::sets::{Set, distinct};
use std::collections::HashMap;

pub(super) type ItemId = u32;

pub(super) struct Item<'a> {
    pub state: StateId,
    /// The set of items, or LR state, that holds it.
    pub set: usize,
    pub is_predicted: bool,
    /// The items that predict it, or else those that step to it, in the order of their sets.
    pub sources: Vec<(ItemId, &'a Edge)>,
}

pub(super) struct Items<'a> {
    pub list: Vec<Item<'a>>,
    /// For each item, the tokens that can follow its rule.
    pub lookaheads: Vec<Set>,
    pub conflicts: Vec<Conflict<'a>>,
    /// Whether the budget sufficed. If not, the conflicts are only some of all.
    pub is_complete: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Conflict<'a> {
    pub items: [ItemId; 2],
    pub kind: ConflictKind<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum ConflictKind<'a> {
    /// Both rules end.
    ReduceReduce,
    /// The first ends, and the second takes a token.
    ShiftReduce(&'a Edge),
    /// Both take a child, and become the same item.
    Merge(&'a Edge),
}

impl<'a> Items<'a> {
    /// The first items are those of the entry points, in order.
    pub fn new(diagrams: &'a Diagrams, sets: &mut Lookahead, budget: usize) -> Self {
        let mut items =
            Self { list: Vec::new(), lookaheads: Vec::new(), conflicts: Vec::new(), is_complete: false };
        let (members, has_all) = items.find_sets(diagrams, budget);
        items.find_lookaheads(sets);
        items.is_complete = items.find_conflicts(diagrams, sets, &members, budget).is_some() && has_all;
        items
    }

    fn add(&mut self, state: StateId, set: usize, is_predicted: bool) -> ItemId {
        self.list.push(Item { state, set, is_predicted, sources: Vec::new() });
        self.list.len() as ItemId - 1
    }

    /// The items of each set that the budget lets it expand, the kernel first, and whether those are all the sets.
    fn find_sets(&mut self, diagrams: &'a Diagrams, budget: usize) -> (Vec<Vec<ItemId>>, bool) {
        let mut members = Vec::new();
        for &entry in &diagrams.entries {
            members.push(vec![self.add(diagrams.start(entry), members.len(), true)]);
        }
        // A set is known by its kernel. With the symbol in there, all its sources take the same child.
        let mut known = HashMap::<Vec<(Symbol, StateId)>, usize>::new();
        // For each rule, its latest predicted item.
        let mut predicted = vec![ItemId::MAX; diagrams.rules.len()];
        let (mut set, mut steps) = (0, 0);
        while set < members.len() && steps < budget {
            let (mut taken, mut kernels, mut next) = (Vec::new(), Vec::new(), 0);
            while let Some(&item) = members[set].get(next) {
                next += 1;
                for edge in &diagrams.state(self.list[item as usize].state).edges {
                    taken.push((item, edge));
                    kernels.push((edge.symbol, edge.target));
                    let Symbol::Rule(rule) = edge.symbol else { continue };
                    let child = &mut predicted[rule.index()];
                    if self.list.get(*child as usize).is_none_or(|child| child.set != set) {
                        *child = self.add(diagrams.start(rule), set, true);
                        members[set].push(*child);
                    }
                    self.list[*child as usize].sources.push((item, edge));
                }
            }
            let (kernels, mut targets) = (distinct(kernels), Vec::new());
            for kernel in kernels.chunk_by(|one, other| one.0 == other.0) {
                let new = members.len();
                let target = *known.entry(kernel.to_vec()).or_insert(new);
                if target == new {
                    members.push(kernel.iter().map(|&(_, state)| self.add(state, new, false)).collect());
                }
                targets.extend_from_slice(&members[target][..kernel.len()]);
            }
            (set, steps) = (set + 1, steps + taken.len());
            for (item, edge) in taken {
                let target = targets[kernels.partition_point(|&it| it < (edge.symbol, edge.target))];
                self.list[target as usize].sources.push((item, edge));
            }
        }
        let has_all = members.split_off(set).is_empty();
        (members, has_all)
    }

    fn find_lookaheads(&mut self, sets: &mut Lookahead) {
        let mut graph = Inheritance::new(self.list.len());
        for (id, item) in (0..).zip(&self.list) {
            for &(source, edge) in &item.sources {
                match item.is_predicted {
                    true => graph.add_next(id, sets, edge.target, source),
                    false => graph.add(id, source, None),
                }
            }
        }
        self.lookaheads = graph.solve(&mut sets.pool);
    }

    /// `None` if the steps run out.
    fn find_conflicts(
        &mut self,
        diagrams: &'a Diagrams,
        sets: &mut Lookahead,
        members: &[Vec<ItemId>],
        mut steps: usize,
    ) -> Option<()> {
        let Self { list, lookaheads, conflicts, .. } = self;
        let state = |item: ItemId| diagrams.state(list[item as usize].state);
        // For each item, the tokens before which it can end.
        let mut endings = Vec::new();
        for item in 0..list.len() as ItemId {
            let mut parts = Vec::new();
            for accept in &state(item).accepts {
                parts.push(sets.through(accept.gate, lookaheads[item as usize]));
            }
            endings.push(sets.pool.union(parts));
        }
        for members in members {
            for &ending in members.iter().filter(|&&item| !state(item).accepts.is_empty()) {
                for &other in members {
                    steps = steps.checked_sub(1 + state(other).edges.len())?;
                    let (items, ends, tokens) =
                        ([ending, other], state(other).accepts.len(), endings[ending as usize]);
                    if other == ending && ends > 1
                        || other > ending && sets.pool.overlap(tokens, endings[other as usize])
                    {
                        conflicts.push(Conflict { items, kind: ConflictKind::ReduceReduce });
                    }
                    for edge in &state(other).edges {
                        let Symbol::Token(token) = edge.symbol else { continue };
                        let passing = sets.through(edge.gate, tokens);
                        if sets.has_token(passing, token) {
                            conflicts.push(Conflict { items, kind: ConflictKind::ShiftReduce(edge) });
                        }
                    }
                }
            }
        }
        let set = |item: ItemId| list[item as usize].set;
        for item in list.iter().filter(|item| !item.is_predicted) {
            for sources in item.sources.chunk_by(|one, other| set(one.0) == set(other.0)) {
                for (index, &(one, edge)) in sources.iter().enumerate() {
                    steps = steps.checked_sub(index)?;
                    for &(other, _) in &sources[..index] {
                        if sets.pool.overlap(lookaheads[one as usize], lookaheads[other as usize]) {
                            conflicts.push(Conflict { items: [one, other], kind: ConflictKind::Merge(edge) });
                        }
                    }
                }
            }
        }
        Some(())
    }
}
