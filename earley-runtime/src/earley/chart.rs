//! The steps that every kind of input shares: closing a set and scanning a token.

use super::frontier::{Completion, Context, Frontier, Lookahead, Seed, Wait};
use super::lattice::Arc;
use super::placed::PlacedSets;
use super::record::Derivations;
use super::sets::{SetId, Sets};
use crate::base::bits;
use crate::base::ids::{EdgeId, NO_LABEL, RuleId, StateId, TokenKind};
use crate::budget::{Limits, Terms, Work};
use crate::error::Error;
use crate::forest::{Graph, Link, NodeId, Reference};
use crate::lexer::Lexeme;
use crate::tree::Builder;
use alloc::{vec, vec::Vec};

pub(crate) struct Chart<'a> {
    /// The chart's tokens. The chart's positions are indexes into it.
    pub tree: Builder,
    pub sets: PlacedSets,
    pub frontier: Frontier<Derivations>,
    /// What the next set starts from.
    pub seeds: Vec<Seed>,
    /// Room for a set of tokens.
    pub allowed: Vec<u32>,
    /// The rule that the first set waits for, in place of an entry point's.
    pub goal: Option<RuleId>,
    terms: Terms<'a>,
    limits: Limits,
    pub work: &'a mut Work,
}

impl<'a> Chart<'a> {
    pub fn new(terms: Terms<'a>, tree: Builder, text: &str, work: &'a mut Work) -> Self {
        let (sets, record, seeds) = Default::default();
        Self {
            tree,
            sets,
            frontier: Frontier::new(record),
            seeds,
            allowed: vec![0; terms.rules.token_width as usize],
            goal: None,
            terms,
            limits: terms.budget.limits(text),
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
        if let Some(goal) = self.goal {
            return bits::unite(
                &mut self.allowed,
                self.terms.rules.token_set(self.terms.rules.rule_first.at(goal)),
            );
        }
        for &(state, ..) in &self.seeds {
            bits::unite(
                &mut self.allowed,
                self.terms.rules.token_set(self.terms.rules.state_lookahead.at(state)),
            );
        }
    }

    /// Makes `allowed` exactly those tokens, at the cost of a whole set that is then dropped.
    pub fn allow_exactly(&mut self, position: u32) {
        let size = self.frontier.record.graph.size();
        self.close(position, Lookahead::Any);
        self.frontier.expected(self.terms.rules, &mut self.allowed);
        self.frontier.record.graph.truncate(size);
    }

    /// Builds the set that the seeds start. Tells whether it can take the lookahead.
    #[inline]
    pub fn close(&mut self, position: u32, lookahead: Lookahead<'_>) -> bool {
        if let Some(goal) = self.goal.take() {
            // The edge of any entry point leads to the item that waits for the end.
            let rules = self.terms.rules;
            let edge = EdgeId(rules.edges(StateId(rules.entry_state.at(0))).start as u32);
            self.frontier.waits.push(Wait {
                symbol: rules.symbol(goal),
                origin: SetId(0),
                left: Reference::NOTHING,
                edge,
            });
            return true;
        }
        let context = Context {
            rules: self.terms.rules,
            sets: &self.sets,
            position,
            lookahead,
            completion: Completion::All,
        };
        self.frontier.close(&context, self.seeds.iter().copied());
        !self.frontier.waits.is_empty()
    }

    /// Whether the set just built can take this token of its lookahead.
    pub fn can_take(&self, token: TokenKind) -> bool {
        self.frontier.waits.iter().any(|wait| match wait.symbol.checked_sub(self.terms.rules.token_count) {
            Some(rule) => self.terms.rules.set_has(self.terms.rules.rule_first.at(rule), token),
            None => wait.symbol == token.0,
        })
    }

    /// Adds the set just built to the chart.
    #[inline]
    pub fn keep(&mut self, position: u32) {
        self.sets.push(self.terms.rules, position, &mut self.frontier.waits);
    }

    /// The same where the tokens `found` come next, and the last one ended at the byte `last_end`.
    #[inline]
    pub fn keep_before(&mut self, last_end: u32, found: &[Lexeme]) {
        let (position, start) = (self.tree.mark(), found.first().map_or(last_end, |first| first.start));
        self.frontier.record.graph.has_uneven_starts |= found.iter().any(|lexeme| lexeme.start != start);
        self.tree.boundary(last_end, start);
        self.keep(position);
    }

    /// Adds a seed for every item of `set` that can take the token.
    #[inline]
    pub fn scan(&mut self, set: SetId, lexeme: Lexeme) {
        let Self { terms, tree, sets, frontier, seeds, .. } = self;
        let mut leaf = None;
        sets.for_each_waiter(terms.rules, set, lexeme.token.0, |waiter| {
            let leaf = *leaf.get_or_insert_with(|| {
                tree.leaf(lexeme, NO_LABEL);
                frontier.record.graph.add_token(tree.mark() - 1)
            });
            seeds.push((waiter.target, waiter.origin, Link::child(waiter.left, leaf.into(), waiter.edge)));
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
        let Derivations { mut graph, shortcuts } = self.frontier.record;
        graph.built = self.tree.entries;
        graph.finish_later(shortcuts, accepted);
        self.work.steps += self.frontier.effort.steps;
        graph
    }

    /// `arcs` tokens are under way, and each will be a link.
    #[inline]
    pub fn check_size(&self, text: &str, arcs: usize) -> Result<(), Error> {
        let Self { tree, sets, frontier, terms, limits, .. } = self;
        let (Derivations { graph, shortcuts }, effort) = (&frontier.record, &frontier.effort);
        let links = graph.size().links + arcs;
        let bytes = graph.bytes()
            + size_of_val(&shortcuts[..])
            + size_of_val(&tree.entries[..])
            + sets.bytes()
            + frontier.bytes()
            + arcs * size_of::<Arc>();
        terms.budget.check(text, tree.last_end, effort.steps + links + tree.entries.len(), bytes)?;
        match limits.passed(links, bytes, effort.surplus) {
            None => Ok(()),
            Some(limit) => Err(limit.error(*terms, effort.busiest_rule(terms.rules), text, tree.last_end)),
        }
    }
}
