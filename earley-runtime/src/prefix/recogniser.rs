//! Earley's recogniser on sets that never change and are stored once.
//!
//! A set names its origins by their contents, not by their places in the text. So one id stands for all that can
//! follow a prefix, prefixes that are alike share it, and each step is worked out only once.

use super::lists::{ListId, Lists};
use crate::base::bits;
use crate::base::ids::{EdgeId, NONE, RuleId, StateId, TokenKind};
use crate::base::pair_map::PairMap;
use crate::base::sort::sort_by_key;
use crate::tables::{RuleTables, rule_flags};
use alloc::{vec, vec::Vec};

/// Origins with more waits than this are sorted and searched.
const SHORT: usize = 8;

/// The items that took the last token of a prefix, as pairs of words.
pub(crate) type Position = ListId;

/// An origin is its depth, its predicted rules, and then three words for each item that waits for a rule: the
/// rule's symbol, and the item as it will be after it.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub state: StateId,
    pub origin: ListId,
}

/// What comes next: the position after a token, or the set of all tokens that can come.
#[derive(Clone, Copy)]
pub(crate) struct Next {
    pub list: ListId,
    /// The depth of the innermost rule that goes on with it. Any that are deeper have ended.
    pub level: u32,
}

pub(crate) struct Recogniser<'g> {
    pub rules: &'g RuleTables,
    pub lists: Lists,
    pub steps: usize,
    /// By position and token, or `NONE` for any token: an index into `nexts`.
    known: PairMap,
    nexts: Vec<Next>,
    /// By origin and rule: the top of Leo's chain, as a list of a rule and an origin.
    tops: PairMap,
    /// The set that was closed last.
    items: Vec<Item>,
    completed: Vec<(RuleId, ListId)>,
    seen: PairMap,
    found: Vec<Item>,
    words: Vec<u32>,
}

impl<'g> Recogniser<'g> {
    pub fn new(rules: &'g RuleTables) -> Self {
        let (steps, known, nexts, tops, items, completed, seen, found, words) = Default::default();
        Self { rules, lists: Lists::new(), steps, known, nexts, tops, items, completed, seen, found, words }
    }

    pub fn start(&mut self, entry: u32) -> Position {
        let root = self.lists.intern(&[0, ListId::EMPTY.0]);
        self.lists.intern(&[self.rules.entry_state.at(entry), root.0])
    }

    /// The position from which any part of any sentence can be read.
    pub fn anywhere(&mut self) -> Position {
        let (rules, origin) = (self.rules, self.lists.next_id());
        let (mut seeds, mut waits) = (Vec::new(), Vec::new());
        for state in 0..rules.state_rule.len() as u32 {
            seeds.extend_from_slice(&[state, origin.0]);
            for (edge, rule) in rules.rule_edges(StateId(state)) {
                waits.push([rules.symbol(rule), rules.target(edge).0, origin.0]);
            }
        }
        self.origin(&mut waits, 0, ListId::EMPTY);
        self.lists.intern(&seeds)
    }

    pub fn seeds(&self, position: Position) -> impl Iterator<Item = Item> {
        let pairs = self.lists.get(position).as_chunks().0;
        pairs.iter().map(|&[state, origin]| Item { state: StateId(state), origin: ListId(origin) })
    }

    pub fn waits(&self, origin: ListId) -> &[[u32; 3]] {
        self.lists.get(origin)[2..].as_chunks().0
    }

    /// How many rules are open around those that start at `origin`.
    pub fn depth(&self, origin: ListId) -> u32 {
        self.lists.get(origin)[0]
    }

    pub fn bytes(&self) -> usize {
        self.lists.bytes() + self.known.bytes() + self.tops.bytes() + size_of_val(&self.nexts[..])
    }

    /// The position after `token`, if some sentence allows it.
    pub fn step(&mut self, position: Position, token: TokenKind) -> Option<Next> {
        Some(self.next(position, token.0)).filter(|next| next.list != ListId::EMPTY)
    }

    /// Exactly the tokens that some sentence allows.
    pub fn expected(&mut self, position: Position) -> Next {
        self.next(position, NONE)
    }

    /// The position from which all can follow that can follow either.
    pub fn either(&mut self, one: Position, other: Position) -> Position {
        self.found.clear();
        for &[state, origin] in [self.lists.get(one), self.lists.get(other)].concat().as_chunks().0 {
            self.found.push(Item { state: StateId(state), origin: ListId(origin) });
        }
        self.position_of_found()
    }

    fn next(&mut self, position: Position, token: u32) -> Next {
        self.steps += 1;
        let index = self.known.get_or_insert_with((position.0, token), || self.nexts.len() as u32) as usize;
        if index == self.nexts.len() {
            self.close(position, (token != NONE).then_some(TokenKind(token)));
            let next = if token == NONE { self.first_tokens() } else { self.scan(TokenKind(token)) };
            self.nexts.push(next);
        }
        self.nexts[index]
    }

    /// All items at `position`, or those that can lead to `lookahead`.
    pub fn close(&mut self, position: Position, lookahead: Option<TokenKind>) -> &[Item] {
        let rules = self.rules;
        self.items.clear();
        self.seen.clear();
        self.found.clear();
        for &[state, origin] in self.lists.get(position).as_chunks().0 {
            self.found.push(Item { state: StateId(state), origin: ListId(origin) });
        }
        loop {
            while let Some(item @ Item { state, origin }) = self.found.pop() {
                self.steps += 1;
                let leads_on =
                    lookahead.is_none_or(|token| rules.set_has(rules.state_lookahead.at(state), token));
                if !leads_on || !self.seen.add((state.0, origin.0)) {
                    continue;
                }
                self.items.push(item);
                // Rules count down from the top, to stay clear of states.
                if rules.can_accept(state) && self.seen.add((!rules.rule_of(state).0, origin.0)) {
                    self.completed.push((rules.rule_of(state), origin));
                }
                for (edge, rule) in rules.rule_edges(state) {
                    if rules.is(rule, rule_flags::NULLABLE) {
                        self.found.push(Item { state: rules.target(edge), origin });
                    }
                }
            }
            let Some((rule, origin)) = self.completed.pop() else { return &self.items };
            let (rule, origin) = self.top(rule, origin);
            self.find_waits(origin, rules.symbol(rule));
        }
    }

    /// Adds to `found` what the items of `origin` become with `symbol`, the predicted ones included.
    fn find_waits(&mut self, origin: ListId, symbol: u32) {
        let (rules, list) = (self.rules, self.lists.get(origin));
        let mut waits: &[[u32; 3]] = list[2..].as_chunks().0;
        if waits.len() > SHORT {
            waits = &waits[waits.partition_point(|wait| wait[0] < symbol)..];
            waits = &waits[..waits.partition_point(|wait| wait[0] == symbol)];
        }
        for &[_, state, origin] in waits.iter().filter(|wait| wait[0] == symbol) {
            self.found.push(Item { state: StateId(state), origin: ListId(origin) });
        }
        let predicted = self.lists.get(ListId(list[1]));
        for corner in rules.corner_lists.range(symbol) {
            if !predicted.is_empty() && bits::contains(predicted, rules.corner_rule[corner]) {
                self.found.push(Item { state: rules.target(EdgeId(rules.corner_edge[corner])), origin });
            }
        }
    }

    /// The last of the rules that completing `rule` can only go on to complete, as by Leo. `found` is empty.
    fn top(&mut self, mut rule: RuleId, mut origin: ListId) -> (RuleId, ListId) {
        let (rules, mut path) = (self.rules, Vec::new());
        while rules.is(rule, rule_flags::RIGHT_RECURSIVE) && self.depth(origin) > 0 {
            if let Some(top) = self.tops.get((origin.0, rule.0)) {
                let top = self.lists.get(ListId(top));
                (rule, origin) = (RuleId(top[0]), ListId(top[1]));
                break;
            }
            self.find_waits(origin, rules.symbol(rule));
            let sole = self.found.pop().filter(|_| self.found.is_empty());
            self.found.clear();
            let Some(sole) = sole.filter(|item| rules.state_is_tail.at(item.state) == 1) else { break };
            path.push((origin.0, rule.0));
            (rule, origin) = (rules.rule_of(sole.state), sole.origin);
        }
        for key in path {
            self.tops.insert(key, self.lists.intern(&[rule.0, origin.0]).0);
        }
        (rule, origin)
    }

    fn first_tokens(&mut self) -> Next {
        let (rules, mut level) = (self.rules, 0);
        let mut tokens = vec![0; rules.token_width as usize];
        for item in self.items.iter().filter(|item| rules.state_is_tail.at(item.state) == 0) {
            bits::unite(&mut tokens, rules.token_set(rules.state_first.at(item.state)));
            level = level.max(self.depth(item.origin));
        }
        Next { list: self.lists.intern(&tokens), level }
    }

    /// The new origin holds only what can take the token, so it forgets whatever has ended before it.
    fn scan(&mut self, token: TokenKind) -> Next {
        let (rules, mut level, mut waits) = (self.rules, 0, Vec::new());
        self.words.clear();
        self.words.resize(rules.rule_width as usize, 0);
        for &Item { state, origin } in &self.items {
            if rules.set_has(rules.state_first.at(state), token) {
                level = level.max(self.depth(origin));
            }
            for edge in rules.token_edges(state, token) {
                self.found.push(Item { state: rules.target(edge), origin });
            }
            for (edge, rule) in rules.rule_edges(state) {
                if rules.set_has(rules.rule_first.at(rule), token) {
                    waits.push([rules.symbol(rule), rules.target(edge).0, origin.0]);
                    rules.predict(rule.0, &mut self.words);
                }
            }
        }
        if !waits.is_empty() {
            let predicted = self.lists.intern(&self.words);
            let origin = self.origin(&mut waits, level + 1, predicted);
            self.find_waits(origin, token.0);
        }
        Next { list: self.position_of_found(), level }
    }

    fn origin(&mut self, waits: &mut [[u32; 3]], depth: u32, predicted: ListId) -> ListId {
        if waits.len() > SHORT {
            sort_by_key(waits, |wait| wait[0].into());
        }
        self.words.clear();
        self.words.extend_from_slice(&[depth, predicted.0]);
        self.words.extend_from_slice(waits.as_flattened());
        self.lists.intern(&self.words)
    }

    fn position_of_found(&mut self) -> Position {
        self.words.clear();
        self.seen.clear();
        for &Item { state, origin } in &self.found {
            if self.seen.add((state.0, origin.0)) {
                self.words.extend_from_slice(&[state.0, origin.0]);
            }
        }
        self.lists.intern(&self.words)
    }
}
