//! The items of the search for the cheapest edits, each with its cost.
//!
//! The agenda hands them to the recogniser cheapest first, and drops those that cannot stay within a bound.

use super::weighted::{Correction, Search};
use crate::base::ids::{EdgeId, Id, NO_MATCH, NONE, RuleId, StateId, TokenKind};
use crate::base::pair_map::PairMap;
use crate::earley::{Item, Record, Seed, SetId, Wait};
use crate::error::Error;
use crate::forest::NodeId;
use alloc::collections::{BinaryHeap, VecDeque};
use alloc::{vec, vec::Vec};
use core::{cmp::Reverse, fmt, ops::Range};

const MOST_STEPS: usize = 1 << 28;
const MOST_ITEMS: usize = 1 << 24;
/// A run takes about this many times the steps of the one before it, over the same tokens.
const GROWTH_PER_BOUND: f64 = 5.0;
/// Fewer steps than these tell too little of how many will be needed.
const LEAST_SAMPLE: usize = 1 << 22;

/// How an item came from the one before it.
#[derive(Clone, Copy)]
pub(super) enum Cause {
    Predicted,
    Read(TokenKind),
    Replaced(TokenKind),
    Dropped,
    /// The shortest text of this symbol was inserted.
    Inserted(u32),
    /// This item completed a child.
    Child(NodeId),
}

/// An item, with the cheapest way to it that is known.
#[derive(Clone, Copy)]
pub(super) struct Weighted {
    pub state: StateId,
    origin: SetId,
    /// The edits since the start of the text, and those since the origin.
    pub total: u32,
    inner: u32,
    before: NodeId,
    cause: Cause,
}

pub(super) struct Agenda<'s> {
    pub search: Search<'s>,
    pub steps: usize,
    /// The items of all sets, by their `NodeId`.
    pub items: Vec<Weighted>,
    /// How many waits the finished sets hold.
    pub waits: usize,
    /// The set that is being built, and the most that its items may cost.
    pub set: SetId,
    pub bound: u32,
    /// Its items by state and origin, and those that the recogniser has yet to see.
    pub known: PairMap,
    queue: Queue,
    /// The item that the recogniser is working on.
    current: NodeId,
}

/// Gives items back by their totals, and then by their indexes. Both are packed into one key.
#[derive(Default)]
struct Queue {
    heap: BinaryHeap<Reverse<u64>>,
    /// Most items cost as much as the one that led to them, and come in order. Those need no heap.
    sorted: VecDeque<u64>,
    last_total: u32,
}

impl Queue {
    fn push(&mut self, total: u32, index: u32) {
        let key = u64::from(total) << 32 | u64::from(index);
        if total == self.last_total && self.sorted.back().is_none_or(|&last| last < key) {
            self.sorted.push_back(key);
        } else {
            self.heap.push(Reverse(key));
        }
    }

    fn pop(&mut self) -> Option<(u32, u32)> {
        let key = match self.sorted.front() {
            Some(&first) if self.heap.peek().is_none_or(|top| first < top.0) => self.sorted.pop_front()?,
            _ => self.heap.pop()?.0,
        };
        self.last_total = (key >> 32) as u32;
        Some((self.last_total, key as u32))
    }
}

impl Weighted {
    pub fn predicted(state: StateId, origin: SetId, total: u32) -> Self {
        Self { state, origin, total, inner: 0, before: NodeId(NONE), cause: Cause::Predicted }
    }
}

impl<'s> Agenda<'s> {
    pub fn new(search: Search<'s>, steps: usize) -> Self {
        let (items, waits, bound, known, queue) = Default::default();
        Self { search, steps, items, waits, set: SetId(0), bound, known, queue, current: NodeId(NONE) }
    }

    /// The item that `before` becomes in `state`, for `cost` more edits.
    #[inline]
    pub fn after(&self, before: NodeId, state: StateId, cost: u32, cause: Cause) -> Weighted {
        let Weighted { origin, total, inner, .. } = self.items[before.index()];
        let (total, inner) = (total.saturating_add(cost), inner.saturating_add(cost));
        Weighted { state, origin, total, inner, before, cause }
    }

    /// Queues the item, unless it costs too much or a way to it is known that costs no more.
    #[inline(always)]
    pub fn offer(&mut self, item: Weighted) {
        self.steps += 1;
        if item.total > self.bound {
            return;
        }
        let index = self.known.get_or_insert_with((item.state.0, item.origin.0), || self.items.len() as u32);
        match self.items.get_mut(index as usize) {
            Some(known) if known.total <= item.total => return,
            Some(known) => *known = item,
            None => self.items.push(item),
        }
        self.queue.push(item.total, index);
    }

    /// Where a bound has proved too low after `taken` steps. The next run has a higher one and must get through the rest
    /// too, at a cost that is cubic in noise. If that is set to pass the limit, there is no need to wait for it.
    pub fn check_prospects(&self, taken: usize) -> Result<(), Error> {
        let (Search { slots, least_after, .. }, set) = (self.search, self.set.index());
        let by_edits = f64::from(least_after[0] - least_after[set]) / f64::from(least_after[0].max(1));
        let share = by_edits.max((set + 1) as f64 / (slots.len() + 1) as f64);
        let needed = self.steps as f64 + GROWTH_PER_BOUND * taken as f64 / (share * share * share);
        if self.steps < LEAST_SAMPLE || needed < MOST_STEPS as f64 {
            return Ok(());
        }
        Err(self.limit(format_args!("would pass its limit of {MOST_STEPS} steps")))
    }

    fn position(&self) -> u32 {
        self.search.slots[..self.set.index()].last().map_or(0, |slot| slot.lexeme.end)
    }

    #[inline]
    pub fn check_limits(&self) -> Result<(), Error> {
        if self.steps > MOST_STEPS {
            return Err(self.limit(format_args!("passes its limit of {MOST_STEPS} steps")));
        } else if self.items.len() + self.waits > MOST_ITEMS {
            return Err(self.limit(format_args!("passes its limit of {MOST_ITEMS} items")));
        }
        let (input, bytes) =
            (self.search.input, size_of_val(&self.items[..]) + self.waits * size_of::<Wait>());
        input.budget.check(input.lexer.text, self.position(), self.steps, bytes)
    }

    fn limit(&self, what: fmt::Arguments<'_>) -> Error {
        let (text, at) = (self.search.input.lexer.text, self.position() as usize);
        Error::limit(text, at, format_args!("least-cost correction {what}"))
    }

    /// The corrections on the way to the item `last`.
    pub fn corrections(&self, last: NodeId) -> Vec<Correction> {
        let (mut backwards, mut pending) = (Vec::new(), vec![last]);
        while let Some(node) = pending.pop() {
            let Some(item) = self.items.get(node.index()) else { continue };
            pending.push(item.before);
            match item.cause {
                Cause::Predicted => {}
                Cause::Read(token) => backwards.push(Correction::Read(token)),
                Cause::Replaced(token) => {
                    backwards.extend_from_slice(&[Correction::Insert(token), Correction::Drop])
                }
                Cause::Dropped => backwards.push(Correction::Drop),
                Cause::Inserted(symbol) => {
                    for token in self.search.shortest.tokens_backwards(symbol) {
                        backwards.push(Correction::Insert(token));
                    }
                }
                Cause::Child(child) => pending.push(child),
            }
        }
        backwards.reverse();
        backwards
    }
}

impl Record for Agenda<'_> {
    /// The first item to complete a rule is the cheapest, so it stands for the rule.
    fn add_rule(&mut self, _: RuleId, _: Range<u32>) -> NodeId {
        self.current
    }

    #[inline(always)]
    fn defer(&mut self, (state, _, link): Seed) -> bool {
        // An empty child is an insertion without tokens, which has been offered already.
        if link.right.as_empty().is_none() {
            let (before, child) = (link.left.node(), link.right.node());
            self.offer(self.after(before, state, self.items[child.index()].inner, Cause::Child(child)));
        }
        true
    }

    /// Also offers what costs depend on: the insertion of each symbol that the item waits for, and its predictions.
    fn next_deferred(&mut self) -> Option<Item> {
        self.check_limits().ok()?;
        // An item stays in the queue when a cheaper way to it is found.
        let (mut total, mut index) = self.queue.pop()?;
        while self.items[index as usize].total != total {
            (total, index) = self.queue.pop()?;
        }
        let (node, Weighted { state, origin, .. }) = (NodeId(index), self.items[index as usize]);
        let Search { rules, shortest, slots, .. } = self.search;
        for edge in rules.edges(state).map(EdgeId::new) {
            let symbol = rules.edge_symbol.at(edge);
            if symbol <= NO_MATCH.0 {
                continue;
            }
            let cost = shortest.of(symbol).length;
            if cost <= self.bound - total {
                self.offer(self.after(node, rules.target(edge), cost, Cause::Inserted(symbol)));
            }
            if symbol >= rules.token_count && self.set.index() < slots.len() {
                let start = StateId(rules.rule_start.at(symbol - rules.token_count));
                self.offer(Weighted::predicted(start, self.set, total));
            }
        }
        self.current = node;
        Some(Item { state, origin, node })
    }
}
