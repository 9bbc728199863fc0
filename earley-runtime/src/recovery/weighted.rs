//! The search for the cheapest edits, after Lyon (Syntax-Directed Least-Errors Analysis for Context-Free Languages,
//! 1974).
//!
//! It drives the one recogniser, with a [`Record`] that puts a cost on each item. That record is also the agenda: it
//! hands the items back cheapest first, and drops those that cannot stay within a bound.

use super::shortest::Shortest;
use crate::base::ids::{END, EdgeId, Id, NO_MATCH, NONE, RuleId, StateId, TokenKind};
use crate::base::pair_map::PairMap;
use crate::earley::{Completion, Context, Frontier, Item, Lookahead, Record, Seed, SetId, Sets, Wait};
use crate::engine::Input;
use crate::error::Error;
use crate::forest::NodeId;
use crate::lexer::Lexeme;
use crate::tables::RuleTables;
use alloc::collections::{BinaryHeap, VecDeque};
use alloc::{boxed::Box, vec, vec::Vec};
use core::{cmp::Reverse, ops::Range};

const MOST_STEPS: usize = 1 << 28;
const MOST_ITEMS: usize = 1 << 24;
/// A run takes about this many times the steps of the one before it, over the same tokens.
const GROWTH_PER_BOUND: f64 = 5.0;
/// Fewer steps than these tell too little of how many will be needed.
const LEAST_SAMPLE: usize = 1 << 22;

/// A token of the text, and the tokens that it can be read as.
pub(super) struct Slot {
    pub lexeme: Lexeme,
    pub tokens: Vec<TokenKind>,
}

/// A replacement is a `Drop` and an `Insert`.
#[derive(Clone, Copy)]
pub(super) enum Correction {
    Read(TokenKind),
    Drop,
    Insert(TokenKind),
}

/// What stays the same from one bound to the next.
#[derive(Clone, Copy)]
pub(super) struct Search<'s> {
    pub input: &'s Input<'s>,
    pub rules: &'s RuleTables,
    pub shortest: &'s Shortest<'s>,
    pub slots: &'s [Slot],
    /// For each set, a lower bound on the cost of the rest of the text.
    pub least_after: &'s [u32],
}

/// How an item came from the one before it.
#[derive(Clone, Copy)]
enum Cause {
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
struct Weighted {
    state: StateId,
    origin: SetId,
    /// The edits since the start of the text, and those since the origin.
    total: u32,
    inner: u32,
    before: NodeId,
    cause: Cause,
}

struct Agenda<'s> {
    search: Search<'s>,
    steps: usize,
    /// The items of all sets, by their `NodeId`.
    items: Vec<Weighted>,
    /// How many waits the finished sets hold.
    waits: usize,
    /// The set that is being built, and the most that its items may cost.
    set: SetId,
    bound: u32,
    /// Its items by state and origin, and those that the recogniser has yet to see.
    known: PairMap,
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

/// The finished sets. A prediction has a cost, so predicted items are stored like any other.
type WeightedSets = Vec<Box<[Wait]>>;

impl Search<'_> {
    /// The cheapest corrections and their cost, if that is within `bound`. It adds its work to `steps`.
    pub fn run(self, bound: u32, steps: &mut usize) -> Result<Option<(usize, Vec<Correction>)>, Error> {
        let Self { input, rules, slots, least_after, .. } = self;
        let (items, waits, known, queue) = Default::default();
        let (set, current) = (SetId(0), NodeId(NONE));
        let agenda = Agenda { search: self, steps: *steps, items, waits, set, bound, known, queue, current };
        let (mut frontier, mut sets) = (Frontier::new(agenda), WeightedSets::new());
        let all_tokens = vec![u32::MAX; rules.token_width as usize];
        let (lookahead, completion) = (Lookahead::Tokens(&all_tokens), Completion::All);
        let start = StateId(rules.entry_state.at(input.entry));
        let mut seeds = vec![Weighted::predicted(start, set, 0)];
        let bound_at = |index: usize| bound - least_after.get(index).unwrap_or(&0);
        for index in 0..=slots.len() {
            let agenda = &mut frontier.record;
            // An insertion in the first set can pay for the edit that the first tokens need.
            agenda.bound = bound_at(index.max(1));
            agenda.set = SetId::new(index);
            agenda.known.clear();
            seeds.drain(..).for_each(|seed| agenda.offer(seed));
            let context = Context { rules, sets: &sets, position: 0, lookahead, next: END, completion };
            frontier.close(&context, core::iter::empty());
            frontier.record.check_limits()?;
            if frontier.items.is_empty() {
                let earlier = core::mem::replace(steps, frontier.record.steps);
                return frontier.record.check_prospects(*steps - earlier).map(|()| None);
            }
            let Some(slot) = slots.get(index) else { break };
            scan(&frontier, slot, bound_at(index + 1), &mut seeds);
            let for_rules = frontier.waits.iter().rev().filter(|wait| wait.symbol >= rules.token_count);
            let mut waits: Box<[Wait]> = for_rules.copied().collect();
            waits.sort_by_key(|wait| wait.symbol);
            frontier.record.waits += waits.len();
            sets.push(waits);
        }
        let agenda = &frontier.record;
        *steps = agenda.steps;
        let cheapest = frontier.waits.iter().find(|wait| wait.symbol == END.0).map(|wait| wait.left.node());
        Ok(cheapest.map(|last| (agenda.items[last.index()].total as usize, agenda.corrections(last))))
    }
}

/// Adds the items that follow from reading, replacing or dropping the token in `slot`, within `bound`.
fn scan(frontier: &Frontier<Agenda<'_>>, slot: &Slot, bound: u32, seeds: &mut Vec<Weighted>) {
    let (agenda, mut waits) = (&frontier.record, frontier.waits.iter().peekable());
    let rules = agenda.search.rules;
    for &Item { state, origin, node } in &frontier.items {
        let can_edit = agenda.items[node.index()].total < bound;
        while let Some(wait) = waits.next_if(|wait| wait.left == node.into()) {
            let token = TokenKind(wait.symbol);
            if slot.tokens.contains(&token) {
                seeds.push(agenda.after(node, rules.target(wait.edge), 0, Cause::Read(token)));
            } else if can_edit && token > NO_MATCH && token.0 < rules.token_count {
                seeds.push(agenda.after(node, rules.target(wait.edge), 1, Cause::Replaced(token)));
            }
        }
        // A dropped token goes with the rule that took the token before it, or else with the entry point.
        if can_edit && (origin != agenda.set || state == agenda.items[0].state) {
            seeds.push(agenda.after(node, state, 1, Cause::Dropped));
        }
    }
}

impl Weighted {
    fn predicted(state: StateId, origin: SetId, total: u32) -> Self {
        Self { state, origin, total, inner: 0, before: NodeId(NONE), cause: Cause::Predicted }
    }
}

impl Agenda<'_> {
    /// The item that `before` becomes in `state`, for `cost` more edits.
    #[inline]
    fn after(&self, before: NodeId, state: StateId, cost: u32, cause: Cause) -> Weighted {
        let Weighted { origin, total, inner, .. } = self.items[before.index()];
        let (total, inner) = (total.saturating_add(cost), inner.saturating_add(cost));
        Weighted { state, origin, total, inner, before, cause }
    }

    /// Queues the item, unless it costs too much or a way to it is known that costs no more.
    #[inline(always)]
    fn offer(&mut self, item: Weighted) {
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
    fn check_prospects(&self, taken: usize) -> Result<(), Error> {
        let (Search { input, slots, least_after, .. }, set) = (self.search, self.set.index());
        let by_edits = f64::from(least_after[0] - least_after[set]) / f64::from(least_after[0].max(1));
        let share = by_edits.max((set + 1) as f64 / (slots.len() + 1) as f64);
        let needed = self.steps as f64 + GROWTH_PER_BOUND * taken as f64 / (share * share * share);
        if self.steps < LEAST_SAMPLE || needed < MOST_STEPS as f64 {
            return Ok(());
        }
        Err(Error::limit(
            input.lexer.text,
            self.position() as usize,
            format_args!("least-cost correction would pass its limit of {MOST_STEPS} steps"),
        ))
    }

    fn position(&self) -> u32 {
        self.search.slots[..self.set.index()].last().map_or(0, |slot| slot.lexeme.end)
    }

    #[inline]
    fn check_limits(&self) -> Result<(), Error> {
        let (input, at) = (self.search.input, self.position());
        let (limit, unit) = if self.steps > MOST_STEPS {
            (MOST_STEPS, "steps")
        } else if self.items.len() + self.waits > MOST_ITEMS {
            (MOST_ITEMS, "items")
        } else {
            let bytes = size_of_val(&self.items[..]) + self.waits * size_of::<Wait>();
            return input.budget.check(input.lexer.text, at, self.steps, bytes);
        };
        Err(Error::limit(
            input.lexer.text,
            at as usize,
            format_args!("least-cost correction passes its limit of {limit} {unit}"),
        ))
    }

    /// The corrections on the way to the item `last`.
    fn corrections(&self, last: NodeId) -> Vec<Correction> {
        let (mut backwards, mut pending) = (Vec::new(), vec![last]);
        while let Some(node) = pending.pop() {
            let Some(item) = self.items.get(node.index()) else { continue };
            pending.push(item.before);
            match item.cause {
                Cause::Predicted => {}
                Cause::Read(token) => backwards.push(Correction::Read(token)),
                Cause::Replaced(token) => backwards.extend([Correction::Insert(token), Correction::Drop]),
                Cause::Dropped => backwards.push(Correction::Drop),
                Cause::Inserted(symbol) => {
                    let tokens = self.search.shortest.spell_backwards(symbol);
                    backwards.extend(tokens.into_iter().map(Correction::Insert));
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
        let mut queued = core::iter::from_fn(|| self.queue.pop());
        let (total, index) = queued.find(|&(total, index)| self.items[index as usize].total == total)?;
        let (node, Weighted { state, origin, .. }) = (NodeId(index), self.items[index as usize]);
        let Search { rules, shortest, slots, .. } = self.search;
        for edge in
            rules.edges(state).map(EdgeId::new).filter(|&edge| rules.edge_symbol.at(edge) > NO_MATCH.0)
        {
            let symbol = rules.edge_symbol.at(edge);
            let cost = shortest.of(symbol).length;
            if cost <= self.bound - total {
                self.offer(self.after(node, rules.target(edge), cost, Cause::Inserted(symbol)));
            }
            if let Some(rule) =
                symbol.checked_sub(rules.token_count).filter(|_| self.set.index() < slots.len())
            {
                self.offer(Weighted::predicted(StateId(rules.rule_start.at(rule)), self.set, total));
            }
        }
        self.current = node;
        Some(Item { state, origin, node })
    }
}

impl Sets for WeightedSets {
    type Wait = Wait;
    const SHORT: usize = 8;

    /// Nothing waits in the set that is being built, since a rule without a token of the text is inserted whole.
    #[inline]
    fn contents(&self, set: SetId) -> (&[Wait], &[u32]) {
        (self.get(set.index()).map_or(&[], |waits| waits), &[])
    }

    /// A shortcut would leave out the costs of the items that it passes.
    fn allows_shortcuts(&self, _: SetId) -> bool {
        false
    }
}
