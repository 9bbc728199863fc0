//! Works out the result of a query that the recogniser has not met before, by closing an Earley set.

use super::recogniser::{Kernel, Next, Query, Recogniser};
use crate::base::bits;
use crate::base::ids::{END, StateId, TokenKind};
use crate::base::lists::{ListId, Lists};
use crate::earley::{Completion, Context, Item, Lookahead, SetId, Sets, predict};
use crate::forest::Link;
use crate::tables::{RuleTables, rule_flags};
use alloc::{collections::BinaryHeap, vec::Vec};

/// What a recogniser does about gates. It is reached through a pointer, so that only a grammar with gates links it.
#[derive(Clone, Copy, Debug)]
pub struct GateStep(fn(&mut Recogniser<'_>, Kernel));

impl GateStep {
    pub(crate) const LINKED: Self = Self(|recogniser, kernel| recogniser.drop_gated_tokens(kernel));
}

impl Recogniser<'_> {
    #[inline(never)]
    pub(super) fn compute(&mut self, list: ListId, query: Query) -> Next {
        let rules = self.rules;
        match query {
            Query::Expected => return self.first_tokens(list),
            Query::Token(token, completion) => return self.scan(list, token, completion),
            Query::Rule(rule) => {
                find_waiters(rules, &self.lists, SetId(list.0), rules.symbol(rule), &mut self.found);
            }
            Query::End(alternative) => {
                let next =
                    self.lists.get(list).as_chunks::<2>().1.first().map_or(END, |&token| TokenKind(token));
                self.close(list, Lookahead::Any, next, Completion::Nodeless);
                for item in &self.frontier.items {
                    let rule = rules.rule_of(item.state);
                    if !rules.is(rule, rule_flags::SELECTOR)
                        && rules.accepted_before(item.state, next).any(|it| it == alternative)
                    {
                        find_waiters(rules, &self.lists, item.origin, rules.symbol(rule), &mut self.found);
                    }
                }
            }
        }
        Next { list: self.kernel_of_found(), level: 0, origin: ListId::EMPTY }
    }

    /// All items at `kernel`.
    pub fn items(&mut self, kernel: Kernel) -> &[Item] {
        self.close(kernel, Lookahead::Any, END, Completion::All);
        &self.frontier.items
    }

    #[inline(never)]
    fn close(&mut self, kernel: Kernel, lookahead: Lookahead<'_>, next: TokenKind, completion: Completion) {
        let context =
            Context { rules: self.rules, sets: &self.lists, position: 0, lookahead, next, completion };
        let (seeds, steps) = (self.lists.get(kernel).as_chunks().0, self.frontier.effort.steps);
        let seed = |&[state, origin]: &[u32; 2]| (StateId(state), SetId(origin), Link::no_children());
        self.frontier.close(&context, seeds.iter().map(seed));
        self.steps += self.frontier.effort.steps - steps;
    }

    fn first_tokens(&mut self, kernel: Kernel) -> Next {
        self.close(kernel, Lookahead::Any, END, Completion::All);
        let (rules, mut level) = (self.rules, 0);
        for item in self.frontier.items.iter().filter(|item| rules.state_is_tail.at(item.state) == 0) {
            level = level.max(self.lists.depth(ListId(item.origin.0)));
        }
        self.words.resize(rules.token_width as usize, 0);
        self.frontier.expected(rules, &mut self.words);
        if let Some(GateStep(drop_gated_tokens)) = self.gates.filter(|_| rules.is_refined()) {
            drop_gated_tokens(self, kernel);
        }
        Next { list: self.lists.intern(&self.words), level, origin: ListId::EMPTY }
    }

    /// Takes the refined tokens out of `words` that some gate keeps from `kernel`. The set is built once for all tokens
    /// that pass the same gates on the way.
    #[cold]
    fn drop_gated_tokens(&mut self, kernel: Kernel) {
        let (rules, mut unsure) = (self.rules, self.words.clone());
        let (mut alike, mut taken) = (unsure.clone(), unsure.clone());
        for token in 0..rules.token_count {
            bits::remove(&mut unsure, token);
        }
        while let Some(token) = { bits::members(&unsure).next() } {
            self.close(kernel, Lookahead::Any, TokenKind(token), Completion::All);
            alike.copy_from_slice(&unsure);
            for item in &self.frontier.items {
                let accepts = &rules.accept_gate[rules.accept_lists.range(item.state)];
                for &gate in accepts.iter().chain(&rules.edge_empty_gate[rules.edges(item.state)]) {
                    let flip = if rules.set_has(gate, TokenKind(token)) { 0 } else { u32::MAX };
                    for (alike, gate) in alike.iter_mut().zip(rules.token_set(gate)) {
                        *alike &= gate ^ flip;
                    }
                }
            }
            self.frontier.expected(rules, &mut taken);
            bits::subtract(&mut unsure, &alike);
            bits::subtract(&mut alike, &taken);
            bits::subtract(&mut self.words, &alike);
        }
    }

    fn scan(&mut self, kernel: Kernel, token: TokenKind, completion: Completion) -> Next {
        self.close(kernel, Lookahead::Token(token), token, completion);
        let (rules, mut level, mut origin, symbol) = (self.rules, 0, ListId::EMPTY, self.rules.base(token).0);
        for wait in &self.frontier.waits {
            level = level.max(self.lists.depth(ListId(wait.origin.0)));
            let target = rules.target(wait.edge).0;
            if wait.symbol == symbol {
                self.found.push([target, wait.origin.0]);
            } else {
                self.waits.push([wait.symbol, target, wait.origin.0]);
            }
        }
        if !self.waits.is_empty() {
            origin = self.origin_of_waits(level + 1, token);
            find_waiters(rules, &self.lists, SetId(origin.0), symbol, &mut self.found);
        }
        Next { list: self.kernel_of_found(), level, origin }
    }

    /// Interns the set that `waits` make. It holds only what can take the token, so it forgets whatever has ended
    /// before.
    fn origin_of_waits(&mut self, depth: u32, token: TokenKind) -> ListId {
        self.words.clear();
        self.words.resize(self.rules.rule_width as usize, 0);
        predict(self.rules, &self.frontier.waits, token, &mut self.words);
        let predicted = self.lists.intern(&self.words);
        self.write_origin(depth, predicted);
        // Where a rule can both go on and start again, as in `(WORD+)*`, the two readings have the same future. Only
        // their depths would keep them apart, and each token would add an item.
        let mut open = self.frontier.waits.iter().map(|wait| ListId(wait.origin.0));
        let twin = open.find(|&origin| self.lists.get(origin)[1..] == self.words[1..]);
        twin.unwrap_or_else(|| self.lists.intern(&self.words))
    }

    /// Writes an origin with these `waits` into `words`, and leaves `waits` empty.
    pub(super) fn write_origin(&mut self, depth: u32, predicted: ListId) {
        if self.waits.len() > Lists::SHORT {
            // Every parser links this, and a heap is a tenth of the code of a slice's sort.
            self.waits = BinaryHeap::from(core::mem::take(&mut self.waits)).into_sorted_vec();
        }
        self.words.clear();
        self.words.extend_from_slice(&[depth, predicted.0]);
        self.words.extend_from_slice(self.waits.as_flattened());
        self.waits.clear();
    }

    /// Interns the items in `found`, and leaves that empty.
    pub(super) fn kernel_of_found(&mut self) -> Kernel {
        if self.found.len() > 1 {
            self.seen.clear();
            self.found.retain(|&[state, origin]| self.seen.add((state, origin)));
        }
        let kernel = self.lists.intern(self.found.as_flattened());
        self.found.clear();
        kernel
    }
}

fn find_waiters(rules: &RuleTables, lists: &Lists, origin: SetId, symbol: u32, found: &mut Vec<[u32; 2]>) {
    lists.visit_waiters(rules, origin, symbol, &mut |waiter| found.push([waiter.target.0, waiter.origin.0]));
}
