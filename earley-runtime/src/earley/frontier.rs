//! The set that is being built: completion, and the forest nodes that end here.

use super::{SetId, Sets, Shortcuts, Wait};
use crate::base::bits;
use crate::base::ids::{EdgeId, Id, RuleId, StateId, TokenKind};
use crate::base::pair_map::PairMap;
use crate::forest::{Graph, Link, NodeId, Reference};
use crate::tables::{RuleTables, rule_flags};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub state: StateId,
    pub origin: SetId,
    /// Its children so far.
    pub node: NodeId,
}

#[derive(Clone, Copy)]
pub(crate) enum Lookahead<'a> {
    /// Drops every item that cannot lead to this token.
    Token(TokenKind),
    /// The same for any of a set.
    Tokens(&'a [u32]),
    Any,
}

impl Lookahead<'_> {
    #[inline]
    fn is_in(self, rules: &RuleTables, set: u32) -> bool {
        match self {
            Self::Token(token) => rules.set_has(set, token),
            Self::Tokens(tokens) => bits::intersects(rules.token_set(set), tokens),
            Self::Any => true,
        }
    }
}

#[derive(Default)]
pub(crate) struct Frontier {
    pub graph: Graph,
    /// The edges by which the lookahead can be taken.
    pub waits: Vec<Wait>,
    pub shortcuts: Shortcuts,
    pub steps: usize,
    items: Vec<Item>,
    /// Rules that end here and have not yet been given to what waits for them.
    completed: Vec<(RuleId, SetId, NodeId)>,
    /// The node of each item and each completed rule, by origin.
    nodes: PairMap,
}

/// What stays the same while one set is built.
#[derive(Clone, Copy)]
struct Context<'a> {
    rules: &'a RuleTables,
    sets: &'a Sets,
    position: u32,
    lookahead: Lookahead<'a>,
}

impl Frontier {
    pub fn close(
        &mut self,
        rules: &RuleTables,
        sets: &Sets,
        position: u32,
        seeds: &[(StateId, SetId, Link)],
        lookahead: Lookahead<'_>,
    ) {
        let context = &Context { rules, sets, position, lookahead };
        self.items.clear();
        self.waits.clear();
        self.nodes.clear();
        for &(state, origin, link) in seeds {
            self.add_item(context, state, origin, link);
        }
        let mut next = 0;
        loop {
            if let Some(&item) = self.items.get(next) {
                next += 1;
                self.process(context, item);
            } else if let Some((rule, origin, node)) = self.completed.pop() {
                self.advance_waits(context, rule, origin, node);
            } else {
                return;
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

    #[inline]
    fn add_item(&mut self, context: &Context<'_>, state: StateId, origin: SetId, link: Link) {
        let Context { rules, sets, position, lookahead } = *context;
        self.steps += 1;
        if lookahead.is_in(rules, rules.state_lookahead.at(state)) {
            let node = self.nodes.get_or_insert_with((state.0, origin.0), || {
                let node = self.graph.add_prefix(sets.position(origin)..position);
                self.items.push(Item { state, origin, node });
                node.0
            });
            self.graph.add_link(NodeId(node), link);
        }
    }

    #[inline]
    fn add_completed(&mut self, context: &Context<'_>, rule: RuleId, origin: SetId, link: Link) {
        // Rules count down from the top, to stay clear of states.
        let node = self.nodes.get_or_insert_with((!rule.0, origin.0), || {
            let node = self.graph.add_rule(rule, context.sets.position(origin)..context.position);
            self.completed.push((rule, origin, node));
            node.0
        });
        self.graph.add_link(NodeId(node), link);
    }

    fn process(&mut self, context: &Context<'_>, Item { state, origin, node }: Item) {
        let Context { rules, lookahead, .. } = *context;
        let left = Reference::from(node);
        for alternative in rules.accepted(state) {
            let rule = rules.rule_of(state);
            if lookahead.is_in(rules, rules.rule_follow.at(rule)) {
                self.add_completed(context, rule, origin, Link::alternative(node, alternative));
            }
        }
        let wait = |edge| Wait { symbol: rules.edge_symbol.at(edge), origin, left, edge };
        match lookahead {
            Lookahead::Token(token) => self.waits.extend(rules.token_edges(state, token).map(wait)),
            Lookahead::Tokens(tokens) => {
                let edges = rules.edge_lists.range(state.0 * 2).map(EdgeId::new);
                self.waits.extend(edges.map(wait).filter(|wait| bits::contains(tokens, wait.symbol)));
            }
            Lookahead::Any => {}
        }
        for (edge, rule) in rules.rule_edges(state) {
            if lookahead.is_in(rules, rules.rule_first.at(rule)) {
                self.waits.push(wait(edge));
            }
            if rules.is(rule, rule_flags::NULLABLE) {
                self.add_item(
                    context,
                    rules.target(edge),
                    origin,
                    Link::child(left, Reference::empty(rule.0), edge),
                );
            }
        }
    }

    fn advance_waits(&mut self, context: &Context<'_>, rule: RuleId, origin: SetId, node: NodeId) {
        let Context { rules, sets, .. } = *context;
        if let Some((shortcut, top_rule, top_origin)) = self.shortcuts.find(rules, sets, origin, rule) {
            return self.add_completed(context, top_rule, top_origin, Link::shortcut(shortcut, node));
        }
        let is_variant = rules.is(rule, rule_flags::VARIANT);
        sets.for_each_wait(rules, origin, rules.symbol(rule), |wait| {
            let target = rules.target(wait.edge);
            if !is_variant || is_wanted(context, rules.rule_of(target), origin) {
                self.add_item(context, target, wait.origin, Link::child(wait.left, node.into(), wait.edge));
            }
        });
    }
}

/// Whether anything in `origin` could take a node of `rule` and then the lookahead.
///
/// An operand fits the selector of every looser level, and nearly always just one of those is wanted.
#[inline]
fn is_wanted(&Context { rules, sets, lookahead, .. }: &Context<'_>, rule: RuleId, origin: SetId) -> bool {
    let mut is_wanted = false;
    sets.for_each_wait(rules, origin, rules.symbol(rule), |wait| {
        is_wanted |= lookahead.is_in(rules, rules.state_lookahead.at(rules.target(wait.edge)));
    });
    is_wanted
}
