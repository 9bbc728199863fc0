//! The LALR(1) automaton of deterministic diagrams, as a graph of items, and its conflicts.
//!
//! Two readings of a text part at a conflict, so a grammar that has none is unambiguous. As right sides are
//! diagrams, two items that become one are in conflict too.

use crate::analysis::Lookahead;
use crate::diagram::{Diagrams, Edge, StateId};
use crate::grammar::{Id, Symbol};
use crate::sets::{Pool, Set};
use std::collections::BTreeMap;
use std::ops::Range;

pub(super) type ItemId = u32;

pub(super) struct Item<'a> {
    pub state: StateId,
    /// The state of the automaton that holds it.
    pub set: u32,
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
    pub kind: Clash<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Clash<'a> {
    /// Both rules end.
    Ends,
    /// The first ends, and the second takes a token.
    Shift(&'a Edge),
    /// Both take a child and go on alike.
    Merge(&'a Edge),
}

impl<'a> Items<'a> {
    /// The first items are those of the entry points, in order.
    pub fn new(diagrams: &'a Diagrams, sets: &mut Lookahead, budget: usize) -> Self {
        let mut items =
            Self { list: Vec::new(), lookaheads: Vec::new(), conflicts: Vec::new(), is_complete: true };
        let mut kernels: Vec<Range<u32>> = Vec::new();
        for &entry in &diagrams.entries {
            let item = items.add(diagrams.start(entry), kernels.len(), true);
            kernels.push(item..item + 1);
        }
        let (mut known, mut members, mut steps) = (BTreeMap::new(), Vec::new(), 0);
        // For each rule, the last item that predicted it.
        let mut predicted = vec![ItemId::MAX; diagrams.rules.len()];
        while let Some(kernel) = kernels.get(members.len()).filter(|_| steps < budget) {
            let (set, mut all): (_, Vec<ItemId>) = (members.len(), kernel.clone().collect());
            let mut moves: BTreeMap<u32, Vec<(ItemId, &Edge)>> = BTreeMap::new();
            let mut next = 0;
            while let Some(&item) = all.get(next) {
                next += 1;
                for edge in &diagrams.state(items.list[item as usize].state).edges {
                    steps += 1;
                    let key = match edge.symbol {
                        Symbol::Token(token) => token.0 * 2,
                        Symbol::Rule(rule) => {
                            let child = &mut predicted[rule.index()];
                            if items.list.get(*child as usize).is_none_or(|child| child.set as usize != set) {
                                *child = items.add(diagrams.start(rule), set, true);
                                all.push(*child);
                            }
                            items.list[*child as usize].sources.push((item, edge));
                            rule.0 * 2 + 1
                        }
                    };
                    moves.entry(key).or_default().push((item, edge));
                }
            }
            for (key, sources) in moves {
                let mut states: Vec<u32> = sources.iter().map(|(_, edge)| edge.target.0).collect();
                states.sort();
                states.dedup();
                // With the symbol in the key, all sources of a set take the same child.
                let first = *known.entry((key, states.clone())).or_insert_with(|| {
                    let first = items.list.len() as u32;
                    for &state in &states {
                        items.add(StateId(state), kernels.len(), false);
                    }
                    kernels.push(first..items.list.len() as u32);
                    first
                });
                for (item, edge) in sources {
                    let place = states.partition_point(|&state| state < edge.target.0);
                    items.list[first as usize + place].sources.push((item, edge));
                }
            }
            members.push(all);
        }
        items.is_complete = members.len() == kernels.len();
        items.find_lookaheads(sets);
        items.is_complete &= items.find_conflicts(diagrams, &sets.pool, &members, budget).is_some();
        items
    }

    fn add(&mut self, state: StateId, set: usize, is_predicted: bool) -> ItemId {
        self.list.push(Item { state, set: set as u32, is_predicted, sources: Vec::new() });
        self.list.len() as ItemId - 1
    }

    fn find_lookaheads(&mut self, Lookahead { pool, can_end, first, .. }: &mut Lookahead) {
        let inherits = |item: &Item<'_>| {
            let sources =
                item.sources.iter().filter(|(_, edge)| !item.is_predicted || can_end[edge.target.index()]);
            sources.map(|&(source, _)| source).collect()
        };
        let successors: Vec<Vec<u32>> = self.list.iter().map(inherits).collect();
        self.lookaheads = pool.closure(&successors, |pool, item| match &self.list[item] {
            Item { is_predicted: false, .. } => Set::EMPTY,
            Item { sources, .. } => pool.union(sources.iter().map(|(_, edge)| first[edge.target.index()])),
        });
    }

    /// `None` if the steps run out.
    fn find_conflicts(
        &mut self,
        diagrams: &'a Diagrams,
        pool: &Pool,
        members: &[Vec<ItemId>],
        mut steps: usize,
    ) -> Option<()> {
        let Self { list, lookaheads, conflicts, .. } = self;
        let state = |item: ItemId| diagrams.state(list[item as usize].state);
        let meet =
            |one: ItemId, other: ItemId| pool.overlap(lookaheads[one as usize], lookaheads[other as usize]);
        for members in members {
            for &ending in members.iter().filter(|&&item| !state(item).accepts.is_empty()) {
                for &other in members {
                    steps = steps.checked_sub(1 + state(other).edges.len())?;
                    let (items, ends) = ([ending, other], state(other).accepts.len());
                    if other == ending && ends > 1 || other > ending && ends > 0 && meet(ending, other) {
                        conflicts.push(Conflict { items, kind: Clash::Ends });
                    }
                    let follows = |edge: &&Edge| matches!(edge.symbol, Symbol::Token(token) if pool.contains(lookaheads[ending as usize], token.0));
                    let shifts = state(other).edges.iter().filter(follows);
                    conflicts.extend(shifts.map(|edge| Conflict { items, kind: Clash::Shift(edge) }));
                }
            }
        }
        for item in list.iter().filter(|item| !item.is_predicted) {
            for sources in
                item.sources.chunk_by(|one, other| list[one.0 as usize].set == list[other.0 as usize].set)
            {
                for (index, &(one, edge)) in sources.iter().enumerate() {
                    steps = steps.checked_sub(index)?;
                    let others = sources[..index].iter().filter(|&&(other, _)| meet(one, other));
                    conflicts.extend(
                        others.map(|&(other, _)| Conflict { items: [one, other], kind: Clash::Merge(edge) }),
                    );
                }
            }
        }
        Some(())
    }
}
