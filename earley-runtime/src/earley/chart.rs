//! The steps that every kind of input shares: closing a set and scanning a token.

use super::frontier::{Frontier, Lookahead};
use super::{SetId, Sets, Work};
use crate::base::bits;
use crate::base::ids::{NO_LABEL, StateId, TokenKind};
use crate::budget::{BYTES_PER_LINK, Budget, check_links};
use crate::error::Error;
use crate::forest::{Graph, Link, NodeId};
use crate::lexer::Lexeme;
use crate::tables::RuleTables;
use crate::tree::Builder;
use alloc::{vec, vec::Vec};

/// An item that took the last token, with its origin and its new link.
pub(crate) type Seed = (StateId, SetId, Link);

pub(crate) struct Chart<'a> {
    rules: &'a RuleTables,
    /// The chart's tokens. The chart's positions are indexes into it.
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

    /// The children of the item that waits for the end of the text, in the set just built.
    pub fn accepted(&self) -> Option<NodeId> {
        self.frontier
            .waits
            .iter()
            .find(|wait| wait.symbol == crate::base::ids::END.0)
            .map(|wait| wait.left.node())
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
