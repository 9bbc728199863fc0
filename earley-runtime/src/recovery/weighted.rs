//! The search for the cheapest edits, after Lyon (Syntax-Directed Least-Errors Analysis for Context-Free Languages,
//! 1974).
//!
//! It drives the one recogniser, whose record of items is here an [`Agenda`].

use super::agenda::{Agenda, Cause, Weighted};
use super::shortest::Shortest;
use crate::base::ids::{END, Id, NO_MATCH, StateId, TokenKind};
use crate::earley::{Completion, Context, Frontier, Item, Lookahead, SetId, Sets, Wait};
use crate::engine::Input;
use crate::error::Error;
use crate::lexer::Lexeme;
use crate::tables::RuleTables;
use alloc::{vec, vec::Vec};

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

/// The finished sets. A prediction has a cost, so predicted items are stored like any other.
type WeightedSets = Vec<Vec<Wait>>;

impl Search<'_> {
    /// The cheapest corrections and their cost, if that is within `bound`. It adds its work to `steps`.
    pub fn run(self, bound: u32, steps: &mut usize) -> Result<Option<(usize, Vec<Correction>)>, Error> {
        let Self { input, rules, slots, least_after, .. } = self;
        let (mut frontier, mut sets) = (Frontier::new(Agenda::new(self, *steps)), WeightedSets::new());
        let all_tokens = vec![u32::MAX; rules.token_width as usize];
        let (lookahead, completion) = (Lookahead::Tokens(&all_tokens), Completion::All);
        let mut seeds = vec![Weighted::predicted(StateId(rules.entry_state.at(input.entry)), SetId(0), 0)];
        let bound_at = |index: usize| bound - least_after.get(index).unwrap_or(&0);
        for index in 0..slots.len() + 1 {
            let agenda = &mut frontier.record;
            // An insertion in the first set can pay for the edit that the first tokens need.
            agenda.bound = bound_at(index.max(1));
            agenda.set = SetId::new(index);
            agenda.known.clear();
            for &seed in &seeds {
                agenda.offer(seed);
            }
            seeds.clear();
            let context = Context { rules, sets: &sets, position: 0, lookahead, next: END, completion };
            frontier.close(&context, core::iter::empty());
            frontier.record.check_limits()?;
            if frontier.items.is_empty() {
                let earlier = core::mem::replace(steps, frontier.record.steps);
                return frontier.record.check_prospects(*steps - earlier).map(|()| None);
            }
            let Some(slot) = slots.get(index) else { break };
            scan(&frontier, slot, bound_at(index + 1), &mut seeds);
            let waits = waits_for_rules(rules, &frontier.waits);
            frontier.record.waits += waits.len();
            sets.push(waits);
        }
        let agenda = &frontier.record;
        *steps = agenda.steps;
        let cheapest = frontier.waits.iter().find(|wait| wait.symbol == END.0).map(|wait| wait.left.node());
        Ok(cheapest.map(|last| (agenda.items[last.index()].total as usize, agenda.corrections(last))))
    }
}

/// Sorted by symbol and then from the last to the first, which decides between corrections of equal cost.
fn waits_for_rules(rules: &RuleTables, waits: &[Wait]) -> Vec<Wait> {
    let mut order = Vec::new();
    for (index, wait) in waits.iter().enumerate() {
        if wait.symbol >= rules.token_count {
            order.push((wait.symbol, (waits.len() - index) as u32));
        }
    }
    order.sort_unstable();
    let mut sorted = Vec::with_capacity(order.len());
    for &(_, from_end) in &order {
        sorted.push(waits[waits.len() - from_end as usize]);
    }
    sorted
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
