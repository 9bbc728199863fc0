//! The Earley recogniser: builds one set from its seeds, by completing rules and passing over empty ones.

use super::effort::Effort;
use super::leo::Shortcuts;
use super::record::Record;
use super::sets::{SetId, Sets};
use crate::base::bits;
use crate::base::ids::{EdgeId, Id, RuleId, StateId, TokenKind};
use crate::base::pair_map::PairMap;
use crate::forest::{Link, NodeId, Reference};
use crate::tables::{RuleTables, rule_flags};
use alloc::vec::Vec;

/// An item that is about to join a set: its state, its origin, and the link by which it came about.
pub(crate) type Seed = (StateId, SetId, Link);

#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub state: StateId,
    pub origin: SetId,
    /// The record's node for the children so far.
    pub node: NodeId,
}

/// An item that waits for the symbol of one of its edges.
#[derive(Clone, Copy)]
pub(crate) struct Wait {
    pub symbol: u32,
    pub origin: SetId,
    /// The item's children so far.
    pub left: Reference,
    pub edge: EdgeId,
}

#[derive(Clone, Copy)]
pub(crate) enum Lookahead<'a> {
    /// Drops every item that cannot lead to this token.
    Token(TokenKind),
    /// Drops every item that cannot lead to one of these tokens.
    Tokens(&'a [u32]),
    Any,
}

impl Lookahead<'_> {
    #[inline(always)]
    fn is_in(self, rules: &RuleTables, set: u32) -> bool {
        match self {
            Self::Token(token) => rules.set_has(set, token),
            Self::Tokens(tokens) => has_any(rules, set, tokens),
            Self::Any => true,
        }
    }
}

/// Out of line, since the loop would be copied into every step.
#[inline(never)]
fn has_any(rules: &RuleTables, set: u32, tokens: &[u32]) -> bool {
    bits::intersects(rules.token_set(set), tokens)
}

/// Which rules are completed, so that the items that wait for them advance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Completion {
    All,
    /// Only those that make no node. A caller that follows a finished tree completes the others itself.
    Nodeless,
}

/// What stays the same while one set is built.
pub(crate) struct Context<'a, S> {
    pub rules: &'a RuleTables,
    pub sets: &'a S,
    /// The position of the set. Only a forest needs it.
    pub position: u32,
    pub lookahead: Lookahead<'a>,
    /// The token that gates are tested with. One that is not refined passes them all.
    pub next: TokenKind,
    pub completion: Completion,
}

pub(crate) struct Frontier<R> {
    pub record: R,
    pub items: Vec<Item>,
    /// The items that can take the lookahead, once for each edge. It stays empty under [`Lookahead::Any`].
    pub waits: Vec<Wait>,
    pub effort: Effort,
    shortcuts: Shortcuts,
    /// Rules that end here, and whose waiting items have yet to advance.
    completed: Vec<(RuleId, SetId, NodeId)>,
    /// The node of each item and each completed rule, by origin.
    nodes: PairMap,
}

impl<R: Record> Frontier<R> {
    pub fn new(record: R) -> Self {
        let (items, waits, effort, shortcuts, completed, nodes) = Default::default();
        Self { record, items, waits, effort, shortcuts, completed, nodes }
    }

    /// Builds the set that `seeds` start.
    pub fn close(&mut self, context: &Context<'_, impl Sets>, seeds: impl Iterator<Item = Seed>) {
        self.items.clear();
        self.waits.clear();
        self.nodes.clear();
        for seed in seeds {
            self.add_lone_item(context, seed);
        }
        let mut next = 0;
        loop {
            if let Some(&item) = self.items.get(next) {
                next += 1;
                self.process(context, item);
            } else if let Some((rule, origin, node)) = self.completed.pop() {
                self.complete(context, rule, origin, node);
            } else if let Some(item) = self.record.next_deferred() {
                self.items.push(item);
            } else {
                return self.effort.note_set(context.rules, &self.items);
            }
        }
    }

    /// After closing without a lookahead: exactly the tokens that can come next.
    pub fn expected(&self, rules: &RuleTables, tokens: &mut [u32]) {
        tokens.fill(0);
        for item in &self.items {
            bits::unite(tokens, rules.token_set(rules.state_first.at(item.state)));
        }
    }

    /// The memory in use, apart from the record's.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..])
            + size_of_val(&self.waits[..])
            + self.nodes.bytes()
            + self.shortcuts.bytes()
    }

    #[inline(always)]
    fn add_item(&mut self, context: &Context<'_, impl Sets>, state: StateId, origin: SetId, link: Link) {
        let Context { rules, lookahead, .. } = *context;
        self.effort.steps += 1;
        if !self.record.defer((state, origin, link))
            && lookahead.is_in(rules, rules.state_lookahead.at(state))
        {
            let node = self.nodes.get_or_insert_with((state.0, origin.0), || {
                new_item(&mut self.record, &mut self.items, context, state, origin).0
            });
            self.record.add_link(NodeId(node), link);
        }
    }

    /// A copy of `add_item` that is not inlined. Only completion is hot enough to inline it.
    #[inline(never)]
    fn add_lone_item(&mut self, context: &Context<'_, impl Sets>, (state, origin, link): Seed) {
        self.add_item(context, state, origin, link);
    }

    #[inline(never)]
    fn add_completed(&mut self, context: &Context<'_, impl Sets>, rule: RuleId, origin: SetId, link: Link) {
        // Rules count down from the top, to stay clear of states.
        let node = self.nodes.get_or_insert_with((!rule.0, origin.0), || {
            let node = self.record.add_rule(rule, context.sets.position(origin)..context.position);
            self.completed.push((rule, origin, node));
            node.0
        });
        self.record.add_link(NodeId(node), link);
    }

    fn process(&mut self, context: &Context<'_, impl Sets>, Item { state, origin, node }: Item) {
        let Context { rules, lookahead, next, .. } = *context;
        let left = Reference::from(node);
        for alternative in rules.accepted_before(state, next) {
            let rule = rules.rule_of(state);
            if lookahead.is_in(rules, rules.rule_follow.at(rule)) {
                self.add_completed(context, rule, origin, Link::alternative(node, alternative));
            }
        }
        let wait = |edge| Wait { symbol: rules.edge_symbol.at(edge), origin, left, edge };
        let is_open = |&edge: &EdgeId| rules.passes(&rules.edge_gate, edge, next);
        let goes_on =
            !matches!(lookahead, Lookahead::Any) && lookahead.is_in(rules, rules.state_first.at(state));
        match lookahead {
            Lookahead::Token(token) if goes_on => {
                let edges = rules.token_edges(state, rules.base(token));
                edges.filter(is_open).for_each(|edge| self.waits.push(wait(edge)));
            }
            Lookahead::Tokens(tokens) if goes_on => {
                for edge in rules.edge_lists.range(state.0 * 2).map(EdgeId::new) {
                    if is_open(&edge) && bits::contains(tokens, rules.edge_symbol.at(edge)) {
                        self.waits.push(wait(edge));
                    }
                }
            }
            _ => {}
        }
        for (edge, rule) in rules.rule_edges(state) {
            if goes_on && lookahead.is_in(rules, rules.rule_first.at(rule)) && is_open(&edge) {
                self.waits.push(wait(edge));
            }
            if rules.can_pass_over(edge, rule, next) {
                let link = Link::child(left, Reference::empty(rule.0), edge);
                self.add_lone_item(context, (rules.target(edge), origin, link));
            }
        }
    }

    fn complete(&mut self, context: &Context<'_, impl Sets>, rule: RuleId, origin: SetId, node: NodeId) {
        let Context { rules, sets, lookahead, completion, .. } = *context;
        let follows_tree = completion == Completion::Nodeless;
        if follows_tree && !rules.is(rule, rule_flags::INLINED | rule_flags::SELECTOR) {
            return;
        }
        // Without a lookahead, a caller that follows a tree needs the very items that a shortcut would pass over.
        if !(follows_tree && matches!(lookahead, Lookahead::Any))
            && let Some((shortcut, top)) = self.shortcuts.find(rules, sets, &mut self.record, origin, rule)
        {
            return self.add_completed(context, top.0, top.1, Link::shortcut(shortcut, node));
        }
        let is_checked = R::IS_COSTLY && rules.is(rule, rule_flags::VARIANT);
        sets.for_each_waiter(
            rules,
            origin,
            rules.symbol(rule),
            #[inline(always)]
            |waiter| {
                if !is_checked || is_wanted(context, rules.rule_of(waiter.target), origin) {
                    let link = Link::child(waiter.left, node.into(), waiter.edge);
                    self.add_item(context, waiter.target, waiter.origin, link);
                }
            },
        );
    }
}

/// Out of line, since where time is cubic nearly every item is already in the set.
#[inline(never)]
fn new_item(
    record: &mut impl Record,
    items: &mut Vec<Item>,
    context: &Context<'_, impl Sets>,
    state: StateId,
    origin: SetId,
) -> NodeId {
    let node = record.add_prefix(context.sets.position(origin)..context.position);
    items.push(Item { state, origin, node });
    node
}

/// Adds the rules that `waits` predict before the token `next`.
#[inline]
pub(crate) fn predict(rules: &RuleTables, waits: &[Wait], next: TokenKind, predicted: &mut [u32]) {
    for rule in waits.iter().filter_map(|wait| wait.symbol.checked_sub(rules.token_count)) {
        rules.predict(rule, next, predicted);
    }
}

/// Whether anything in `origin` could take a node of `rule` and then the lookahead.
///
/// An operand fits the selector of every looser precedence level, but nearly always just one of those can be used. The
/// forest is spared the others.
#[inline(never)]
fn is_wanted(context: &Context<'_, impl Sets>, rule: RuleId, origin: SetId) -> bool {
    let (Context { rules, sets, lookahead, .. }, mut is_wanted) = (context, false);
    sets.for_each_waiter(rules, origin, rules.symbol(rule), |waiter| {
        is_wanted |= lookahead.is_in(rules, rules.state_lookahead.at(waiter.target));
    });
    is_wanted
}
