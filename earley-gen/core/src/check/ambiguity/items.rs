//! The LALR(1) automaton of deterministic diagrams, as a graph of items, and its conflicts.
//!
//! Two readings of a text diverge at a conflict, so a grammar that has none is unambiguous. As right sides are
//! diagrams, two items that become one are in conflict too.
//!
//! The parser's own automaton cannot serve here. It lacks the readings that `%prefer` rules out, keeps no predicted
//! item and no way back from an item, and is not built at all for the grammars with the most conflicts. The two share
//! the propagation of lookaheads, [`Inheritance`], and the subset construction.

use crate::analysis::{Inheritance, Lookahead};
use crate::diagram::{Diagrams, Edge, StateId};
use crate::grammar::{Id, Symbol};
use crate::sets::{Set, distinct};
use crate::subsets::determinize;
use std::collections::BTreeMap;

pub(super) type ItemId = u32;

pub(super) struct Item<'a> {
    pub state: StateId,
    /// The set of items, or LR state, that holds it.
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
            Self { list: Vec::new(), lookaheads: Vec::new(), conflicts: Vec::new(), is_complete: true };
        // A set of items is known by its kernel. With the symbol in there, all its sources take the same child.
        let entries =
            diagrams.entries.iter().map(|&entry| vec![(Symbol::Rule(entry), diagrams.start(entry))]);
        let mut first_items: Vec<ItemId> = (0..)
            .zip(&diagrams.entries)
            .map(|(set, &entry)| items.add(diagrams.start(entry), set, true))
            .collect();
        let (mut members, mut steps) = (Vec::new(), 0);
        // For each rule, the last item that predicted it.
        let mut predicted = vec![ItemId::MAX; diagrams.rules.len()];
        let built = determinize(
            entries,
            |kernel, _| kernel.to_vec(),
            |kernel, sets| {
                if steps >= budget {
                    return Err(());
                }
                let set = members.len() as u32;
                let mut all: Vec<ItemId> = (first_items[set as usize]..).take(kernel.len()).collect();
                let (mut moves, mut next) = (BTreeMap::<Symbol, Vec<(ItemId, &Edge)>>::new(), 0);
                while let Some(&item) = all.get(next) {
                    next += 1;
                    for edge in &diagrams.state(items.list[item as usize].state).edges {
                        steps += 1;
                        moves.entry(edge.symbol).or_default().push((item, edge));
                        let Symbol::Rule(rule) = edge.symbol else { continue };
                        let child = &mut predicted[rule.index()];
                        if items.list.get(*child as usize).is_none_or(|child| child.set != set) {
                            *child = items.add(diagrams.start(rule), set, true);
                            all.push(*child);
                        }
                        items.list[*child as usize].sources.push((item, edge));
                    }
                }
                for (symbol, sources) in moves {
                    let kernel = distinct(sources.iter().map(|(_, edge)| (symbol, edge.target)).collect());
                    let target = sets.target(&kernel);
                    if target as usize == first_items.len() {
                        first_items.push(items.list.len() as ItemId);
                        kernel.iter().for_each(|&(_, state)| _ = items.add(state, target, false));
                    }
                    for (item, edge) in sources {
                        let index = kernel.partition_point(|&(_, state)| state < edge.target);
                        items.list[first_items[target as usize] as usize + index].sources.push((item, edge));
                    }
                }
                members.push(all);
                Ok(())
            },
        );
        items.is_complete = built.is_ok();
        items.find_lookaheads(sets);
        items.is_complete &= items.find_conflicts(diagrams, sets, &members, budget).is_some();
        items
    }

    fn add(&mut self, state: StateId, set: u32, is_predicted: bool) -> ItemId {
        self.list.push(Item { state, set, is_predicted, sources: Vec::new() });
        self.list.len() as ItemId - 1
    }

    fn find_lookaheads(&mut self, sets: &mut Lookahead) {
        let (mut graph, mut own) = (Inheritance::new(self.list.len()), vec![Vec::new(); self.list.len()]);
        for (id, item) in (0..).zip(&self.list) {
            for &(source, edge) in &item.sources {
                own[id as usize].extend(item.is_predicted.then(|| sets.first[edge.target.index()]));
                if !item.is_predicted || sets.can_end[edge.target.index()] {
                    graph.add(id, source, sets.end_mask(edge.target).filter(|_| item.is_predicted));
                }
            }
        }
        self.lookaheads = graph.solve(&mut sets.pool, &own);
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
        for (item, &lookahead) in (0..).zip(&*lookaheads) {
            let parts: Vec<Set> =
                state(item).accepts.iter().map(|it| sets.through(it.gate, lookahead)).collect();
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
        let meet = |one: ItemId, other: ItemId| {
            sets.pool.overlap(lookaheads[one as usize], lookaheads[other as usize])
        };
        let set = |&(item, _): &(ItemId, &Edge)| list[item as usize].set;
        let kernel_items = list.iter().filter(|item| !item.is_predicted);
        for sources in
            kernel_items.flat_map(|item| item.sources.chunk_by(|one, other| set(one) == set(other)))
        {
            for (index, &(one, edge)) in sources.iter().enumerate() {
                steps = steps.checked_sub(index)?;
                for &(other, _) in sources[..index].iter().filter(|&&(other, _)| meet(one, other)) {
                    conflicts.push(Conflict { items: [one, other], kind: ConflictKind::Merge(edge) });
                }
            }
        }
        Some(())
    }
}
