//! Earley's algorithm with a cost on each item, as by Lyon (Syntax-Directed Least-Errors Analysis for Context-Free
//! Languages, 1974). Each set is closed cheapest item first, and drops what cannot stay within a bound.

use super::shortest::{Queue, Shortest};
use crate::base::ids::{END, EdgeId, Id, NO_MATCH, NONE, StateId, TokenKind};
use crate::base::pair_map::PairMap;
use crate::engine::Input;
use crate::error::{Error, ErrorKind};
use crate::lexer::Lexeme;
use crate::tables::RuleTables;
use alloc::{format, vec, vec::Vec};

const MOST_STEPS: usize = 1 << 28;
const MOST_ITEMS: usize = 1 << 24;

/// A token of the text, and what it can be read as.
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

/// How an item came from the one before it.
#[derive(Clone, Copy)]
enum Cause {
    Predicted,
    Read(TokenKind),
    Replaced(TokenKind),
    Dropped,
    /// The shortest text of a symbol.
    Inserted(u32),
    Child(u32),
}

#[derive(Clone, Copy)]
struct Item {
    state: StateId,
    origin: u32,
    /// The edits since the start of the text, and those since the origin.
    total: u32,
    inner: u32,
    before: u32,
    cause: Cause,
}

/// An item that waits for a rule, and the earlier one that waits for it in the same set.
struct Wait {
    item: u32,
    target: StateId,
    total: u32,
    earlier: u32,
}

pub(super) struct Search<'s> {
    input: &'s Input<'s>,
    rules: &'s RuleTables,
    shortest: &'s Shortest<'s>,
    slots: &'s [Slot],
    /// For each set, a cost that the rest of the text has at least.
    least_after: &'s [u32],
    steps: usize,
    items: Vec<Item>,
    waits: Vec<Wait>,
    /// By set and rule: an index into `last_waits`.
    wait_lists: PairMap,
    last_waits: Vec<u32>,
    /// The set that is being closed: what it may cost, its items by state and origin, and those still to be taken.
    most: u32,
    known: PairMap,
    queue: Queue,
}

impl<'s> Search<'s> {
    pub fn new(
        input: &'s Input<'s>,
        rules: &'s RuleTables,
        shortest: &'s Shortest<'s>,
        slots: &'s [Slot],
        least_after: &'s [u32],
    ) -> Self {
        let (steps, items, waits, wait_lists, last_waits, most, known, queue) = Default::default();
        Self {
            input,
            rules,
            shortest,
            slots,
            least_after,
            steps,
            items,
            waits,
            wait_lists,
            last_waits,
            most,
            known,
            queue,
        }
    }

    /// The cheapest corrections and their cost, if that is within `bound`.
    pub fn run(&mut self, bound: u32) -> Result<Option<(usize, Vec<Correction>)>, Error> {
        *self = Self {
            steps: self.steps,
            ..Self::new(self.input, self.rules, self.shortest, self.slots, self.least_after)
        };
        let state = StateId(self.rules.entry_state.at(self.input.entry));
        let mut seeds =
            vec![Item { state, origin: 0, total: 0, inner: 0, before: NONE, cause: Cause::Predicted }];
        for set in 0..=self.slots.len() as u32 {
            // The stretch that starts the text is the only one that an insertion before it can mend.
            self.most = bound - self.least_after.get(set.max(1) as usize).unwrap_or(&0);
            self.known.clear();
            seeds.drain(..).for_each(|seed| self.add(seed));
            while let Some((total, _, index)) = self.queue.pop() {
                let item = self.items[index as usize];
                if item.total != total {
                    continue;
                } else if set as usize == self.slots.len()
                    && self.rules.token_edges(item.state, END).next().is_some()
                {
                    return Ok(Some((total as usize, self.corrections(index))));
                }
                self.process(set, index, &mut seeds);
                self.check_limits(set)?;
            }
        }
        Ok(None)
    }

    fn check_limits(&self, set: u32) -> Result<(), Error> {
        let text = self.input.lexer.text;
        let at = self.slots[..set as usize].last().map_or(0, |slot| slot.lexeme.end);
        let (limit, unit) = if self.steps > MOST_STEPS {
            (MOST_STEPS, "steps")
        } else if self.items.len() + self.waits.len() > MOST_ITEMS {
            (MOST_ITEMS, "items")
        } else {
            return self.input.budget.check(
                text,
                at,
                self.steps,
                size_of_val(&self.items[..]) + size_of_val(&self.waits[..]),
            );
        };
        let message = format!("least-cost correction passes its limit of {limit} {unit}");
        Err(Error::new(ErrorKind::Limit, text, at as usize..at as usize, message))
    }

    #[inline]
    fn add(&mut self, item: Item) {
        self.steps += 1;
        if item.total > self.most {
            return;
        }
        let index = self.known.get_or_insert_with((item.state.0, item.origin), || self.items.len() as u32);
        match self.items.get_mut(index as usize) {
            Some(known) if known.total <= item.total => return,
            Some(known) => *known = item,
            None => self.items.push(item),
        }
        self.queue.push(item.total, 0, index);
    }

    fn process(&mut self, set: u32, index: u32, seeds: &mut Vec<Item>) {
        let (rules, item, slot) = (self.rules, self.items[index as usize], self.slots.get(set as usize));
        let after = |state, cost: u32, cause| {
            let (total, inner) = (item.total.saturating_add(cost), item.inner.saturating_add(cost));
            Item { state, origin: item.origin, total, inner, before: index, cause }
        };
        for edge in rules.edges(item.state).map(EdgeId::new) {
            let (symbol, target) = (rules.edge_symbol.at(edge), rules.target(edge));
            if symbol <= NO_MATCH.0 {
                continue;
            }
            self.add(after(target, self.shortest.of(symbol).length, Cause::Inserted(symbol)));
            let Some(slot) = slot else { continue };
            let token = TokenKind(symbol);
            match symbol.checked_sub(rules.token_count) {
                Some(rule) => {
                    self.wait(set, rule, Wait { item: index, target, total: item.total, earlier: NONE })
                }
                None if slot.tokens.contains(&token) => seeds.push(after(target, 0, Cause::Read(token))),
                None => seeds.push(after(target, 1, Cause::Replaced(token))),
            }
        }
        // A token that is dropped can go with the rule that took the one before it, or else with the entry point.
        let is_entry = self.items[0].state == item.state;
        if slot.is_some() && (item.origin < set || is_entry) {
            seeds.push(after(item.state, 1, Cause::Dropped));
        }
        // A rule without a token of the text is inserted whole.
        let rule = rules.rule_of(item.state).0;
        if item.origin < set && rules.can_accept(item.state) && self.known.add((!rule, item.origin)) {
            let mut next =
                self.wait_lists.get((item.origin, rule)).map_or(NONE, |list| self.last_waits[list as usize]);
            while let Some(&Wait { item: before, target, total, earlier }) = self.waits.get(next as usize) {
                let Item { origin, inner, .. } = self.items[before as usize];
                let (total, inner) = (total + item.inner, inner + item.inner);
                self.add(Item { state: target, origin, total, inner, before, cause: Cause::Child(index) });
                next = earlier;
            }
        }
    }

    /// The first item to wait for a rule is the cheapest, and predicts it.
    fn wait(&mut self, set: u32, rule: u32, wait: Wait) {
        let list = self.wait_lists.get_or_insert_with((set, rule), || self.last_waits.len() as u32) as usize;
        if list == self.last_waits.len() {
            self.last_waits.push(NONE);
            let state = StateId(self.rules.rule_start.at(rule));
            self.add(Item {
                state,
                origin: set,
                total: wait.total,
                inner: 0,
                before: NONE,
                cause: Cause::Predicted,
            });
        }
        let earlier = core::mem::replace(&mut self.last_waits[list], self.waits.len() as u32);
        self.waits.push(Wait { earlier, ..wait });
    }

    fn corrections(&self, last: u32) -> Vec<Correction> {
        let (mut backwards, mut pending) = (Vec::new(), vec![last]);
        while let Some(index) = pending.pop() {
            let Some(item) = self.items.get(index as usize) else { continue };
            pending.push(item.before);
            match item.cause {
                Cause::Predicted => {}
                Cause::Read(token) => backwards.push(Correction::Read(token)),
                Cause::Replaced(token) => backwards.extend([Correction::Insert(token), Correction::Drop]),
                Cause::Dropped => backwards.push(Correction::Drop),
                Cause::Inserted(symbol) => {
                    backwards.extend(self.shortest.spell(symbol).into_iter().rev().map(Correction::Insert))
                }
                Cause::Child(child) => pending.push(child),
            }
        }
        backwards.reverse();
        backwards
    }
}
