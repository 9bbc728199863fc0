//! The steps that every kind of input shares: closing a set, scanning a token, and taking over from the stack.

use super::frontier::{Frontier, Item, Lookahead};
use super::stack::Stack;
use super::{SetId, Sets, Wait, Work};
use crate::bits;
use crate::budget::{BYTES_PER_LINK, Budget, check_links};
use crate::error::Error;
use crate::forest::{Graph, Link, NO_NODE, NodeId, Reference};
use crate::ids::{NO_LABEL, NONE, StateId, TokenKind};
use crate::lexer::Lexeme;
use crate::tables::RuleTables;
use crate::tree::Builder;
use alloc::{vec, vec::Vec};

/// An item that took the last token, with its origin and its new link.
pub(super) type Seed = (StateId, SetId, Link);

pub(super) struct Chart<'a> {
    rules: &'a RuleTables,
    /// The chart's tokens and the stack's subtrees. The chart's positions are indexes into it.
    pub tree: Builder,
    pub sets: Sets,
    pub frontier: Frontier,
    /// What the next set starts from.
    pub seeds: Vec<Seed>,
    /// Room for a set of tokens.
    pub allowed: Vec<u32>,
    budget: Budget,
    pub work: &'a mut Work,
}

/// The item that an entry point starts with.
pub(super) fn first_item(start: StateId) -> Item {
    Item { state: start, origin: SetId(0), node: NO_NODE }
}

impl<'a> Chart<'a> {
    pub fn new(rules: &'a RuleTables, tree: Builder, budget: Budget, work: &'a mut Work) -> Self {
        let (sets, frontier, seeds) = Default::default();
        Self {
            rules,
            tree,
            sets,
            frontier,
            seeds,
            allowed: vec![0; rules.token_width as usize],
            budget,
            work,
        }
    }

    pub fn seed(&mut self, start: StateId) {
        self.seeds.push((start, SetId(0), Link::no_children()));
    }

    /// Makes `allowed` a superset of the tokens that can come after the seeds.
    #[inline]
    pub fn allow_after_seeds(&mut self) {
        self.allowed.fill(0);
        for &(state, ..) in &self.seeds {
            bits::unite(&mut self.allowed, self.rules.token_set(self.rules.state_lookahead.at(state)));
        }
    }

    /// Makes `allowed` exactly those tokens, at the cost of a whole set that is then dropped.
    pub fn allow_exactly(&mut self, position: u32) {
        let size = self.frontier.graph.size();
        self.close(position, Lookahead::Any);
        self.frontier.expected(self.rules, &mut self.allowed);
        self.frontier.graph.truncate(size);
    }

    /// Builds the set that the seeds start. Tells whether it can take the lookahead.
    #[inline]
    pub fn close(&mut self, position: u32, lookahead: Lookahead<'_>) -> bool {
        self.frontier.close(self.rules, &self.sets, position, &self.seeds, lookahead);
        !self.frontier.waits.is_empty()
    }

    /// Whether the set just built can take this token of its lookahead.
    pub fn can_take(&self, token: TokenKind) -> bool {
        self.frontier.waits.iter().any(|wait| match wait.symbol.checked_sub(self.rules.token_count) {
            Some(rule) => self.rules.set_has(self.rules.rule_first.at(rule), token),
            None => wait.symbol == token.0,
        })
    }

    /// Adds the set just built to the chart.
    #[inline]
    pub fn keep(&mut self, position: u32) {
        self.sets.push(self.rules, position, &mut self.frontier.waits);
    }

    /// Adds a seed for every item of `set` that can take the token.
    #[inline]
    pub fn scan(&mut self, set: SetId, lexeme: Lexeme) {
        let Self { rules, tree, sets, frontier, seeds, .. } = self;
        let mut leaf = None;
        sets.for_each_wait(rules, set, lexeme.token.0, |wait| {
            let leaf = *leaf.get_or_insert_with(|| {
                tree.leaf(lexeme, NO_LABEL);
                frontier.graph.add_built(tree.mark() - 1..tree.mark())
            });
            seeds.push((
                rules.target(wait.edge),
                wait.origin,
                Link::child(wait.left, leaf.into(), wait.edge),
            ));
        });
    }

    /// The item that the stack can go on from: the only one that can take the lookahead.
    #[inline]
    pub fn sole_item(&self) -> Option<Item> {
        self.frontier.sole_item().filter(|_| !self.sets.is_empty())
    }

    /// Turns each frame of the paused stack into a set of one item. `base` is the item that it started from,
    /// and `token` the one that it stands before.
    pub fn take_over(&mut self, stack: &Stack, base: Item, token: TokenKind) {
        self.work.switches_to_stack += usize::from(!self.sets.is_empty());
        self.work.switches_to_chart += 1;
        let Self { rules, sets, frontier: Frontier { graph, waits, .. }, .. } = self;
        let (mut origin, mut node) = (base.origin, base.node);
        for (state, children) in stack.frames(self.tree.mark()) {
            if !children.is_empty() {
                let link =
                    Link { left: node.into(), right: graph.add_built(children.clone()).into(), tag: NONE };
                node = graph.add_prefix(sets.position(origin)..children.end);
                graph.add_link(node, link);
            }
            let wait = |symbol, edge| Wait { symbol, origin, left: Reference::from(node), edge };
            waits.clear();
            waits.extend(rules.token_edges(state, token).map(|edge| wait(token.0, edge)));
            waits.extend(rules.rule_edges(state).map(|(edge, rule)| wait(rules.symbol(rule), edge)));
            sets.push(rules, children.end, waits);
            (origin, node) = (sets.last(), NO_NODE);
        }
    }

    /// The children of the item that waits for the end of the text, in the set just built.
    pub fn accepted(&self) -> Option<NodeId> {
        self.frontier.waits.iter().find(|wait| wait.symbol == crate::ids::END.0).map(|wait| wait.left.node())
    }

    pub fn finish(self, accepted: &[NodeId]) -> Graph {
        let Frontier { mut graph, shortcuts, steps, .. } = self.frontier;
        graph.built = self.tree.entries;
        graph.finish_later(shortcuts.into_steps(), accepted);
        self.work.steps += steps;
        graph
    }

    /// `pending` links are yet to come.
    #[inline]
    pub fn check_size(&self, text: &str, pending: usize) -> Result<(), Error> {
        let Self { tree, sets, frontier, budget, .. } = self;
        let size = frontier.graph.size();
        if *budget != Budget::ENDLESS {
            let bytes = (size.nodes + size.links + pending) * BYTES_PER_LINK
                + sets.bytes()
                + frontier.shortcuts.bytes();
            let steps = frontier.steps + size.links + pending + tree.entries.len();
            budget.check(text, tree.last_end, steps, bytes + size_of_val(&tree.entries[..]))?;
        }
        check_links(text, tree.last_end, size.links + pending)
    }
}
