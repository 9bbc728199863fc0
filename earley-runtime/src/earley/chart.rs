//! The chart: the recogniser with the sets and the forest of one text. `line` and `lattice` feed it tokens.

use super::chart_sets::ChartSets;
use super::frontier::{Completion, Context, Frontier, Lookahead, Seed, Wait};
use super::lattice::Arc;
use super::record::Derivations;
use super::sets::{SetId, Sets};
use crate::base::bits;
use crate::base::ids::{END, EdgeId, NO_LABEL, RuleId, StateId, TokenKind};
use crate::budget::{Config, Limits, Work};
use crate::error::Error;
use crate::forest::{Graph, Link, NodeId, Reference};
use crate::lexer::Lexeme;
use crate::observer::{Observation, Observer};
use crate::tree::Builder;
use alloc::{vec, vec::Vec};

pub(crate) struct Chart<'a> {
    /// The tokens that have been scanned. A position in the chart is an index into these entries.
    pub tree: Builder,
    pub sets: ChartSets,
    pub frontier: Frontier<Derivations>,
    /// The items that the next set starts from.
    pub seeds: Vec<Seed>,
    /// The tokens that the lexer may read next.
    pub allowed: Vec<u32>,
    /// When the chart reads a single node: the rule that the first set waits for, instead of an entry point.
    pub goal: Option<RuleId>,
    /// The token that the gates of the set just built were tested with.
    next: TokenKind,
    pub config: Config<'a>,
    limits: Limits,
    pub work: &'a mut Work,
}

impl<'a> Chart<'a> {
    pub fn new(config: Config<'a>, text: &str, work: &'a mut Work) -> Self {
        let (sets, record, seeds) = Default::default();
        Self {
            tree: Builder::new(Vec::new(), 0, text),
            sets,
            frontier: Frontier::new(record),
            seeds,
            allowed: vec![0; config.rules.token_width as usize],
            goal: None,
            next: END,
            config,
            limits: config.budget.limits(text),
            work,
        }
    }

    pub fn seed(&mut self, entry: u32) {
        self.seeds.push((StateId(self.config.rules.entry_state.at(entry)), SetId(0), Link::no_children()));
    }

    /// Makes `allowed` a superset of the tokens that can come after the seeds.
    #[inline]
    pub fn allow_after_seeds(&mut self) {
        let rules = self.config.rules;
        self.allowed.fill(0);
        let of_seeds = self.seeds.iter().map(|&(state, ..)| rules.state_lookahead.at(state));
        for set in of_seeds.chain(self.goal.map(|goal| rules.rule_first.at(goal))) {
            bits::unite(&mut self.allowed, rules.token_set(set));
        }
    }

    /// Makes `allowed` exactly the tokens that can come next. That costs building a whole set, which is then dropped.
    pub fn allow_exactly(&mut self) {
        let size = self.frontier.record.graph.size();
        self.close(Lookahead::Any);
        self.frontier.expected(self.config.rules, &mut self.allowed);
        self.frontier.record.graph.truncate(size);
    }

    /// Builds the set that the seeds start. Tells whether it can take the lookahead.
    #[inline]
    pub fn close(&mut self, lookahead: Lookahead<'_>) -> bool {
        self.close_before(lookahead, if let Lookahead::Token(token) = lookahead { token } else { END })
    }

    /// The same, with the token that gates are tested with.
    #[inline]
    pub fn close_before(&mut self, lookahead: Lookahead<'_>, next: TokenKind) -> bool {
        let (rules, position) = (self.config.rules, self.tree.mark());
        self.next = next;
        if rules.is_refined() {
            let tokens = &mut self.frontier.record.graph.next_tokens;
            tokens.resize(position as usize, END);
            tokens.push(next);
        }
        if let Some(goal) = self.goal.take() {
            let edge = self.goal_edge();
            let wait = Wait { symbol: rules.symbol(goal), origin: SetId(0), left: Reference::NOTHING, edge };
            self.frontier.waits.push(wait);
            return true;
        }
        let context =
            Context { rules, sets: &self.sets, position, lookahead, next, completion: Completion::All };
        self.frontier.close(&context, self.seeds.iter().copied());
        if let Some(observer) = self.config.observer {
            self.show_set(observer);
        }
        !self.frontier.waits.is_empty()
    }

    #[cold]
    fn show_set(&self, observer: Observer<'_>) {
        let Self { tree, sets, frontier, .. } = self;
        for item in &frontier.items {
            let origin = tree.end_before(sets.position(item.origin));
            observer(Observation::Open { state: item.state.0, origin });
        }
        let steps = frontier.effort.steps + frontier.record.graph.size().links;
        observer(Observation::Position { at: tree.last_end, steps, found: &[] });
    }

    /// Whether the set just built can take `token`, which was one of its lookahead tokens.
    pub fn can_take(&self, token: TokenKind) -> bool {
        self.frontier.waits.iter().any(|wait| match wait.symbol.checked_sub(self.config.rules.token_count) {
            Some(rule) => self.config.rules.set_has(self.config.rules.rule_first.at(rule), token),
            None => wait.symbol == self.config.rules.base(token).0,
        })
    }

    /// Adds the set just built to the chart.
    #[inline]
    pub fn keep(&mut self) -> SetId {
        self.sets.push(self.config.rules, self.tree.mark(), self.next, &mut self.frontier.waits)
    }

    /// Adds a seed for every item of `set` that can take the token.
    #[inline]
    pub fn scan(&mut self, set: SetId, lexeme: Lexeme) {
        let Self { config, tree, sets, frontier, seeds, .. } = self;
        let mut leaf = None;
        sets.for_each_waiter(config.rules, set, config.rules.base(lexeme.token).0, |waiter| {
            let leaf = *leaf.get_or_insert_with(|| {
                tree.leaf(lexeme, NO_LABEL);
                frontier.record.graph.add_token(tree.mark() - 1)
            });
            seeds.push((waiter.target, waiter.origin, Link::child(waiter.left, leaf.into(), waiter.edge)));
        });
    }

    /// The children of the item that waits for the end of the text, if the set just built has one.
    pub fn accepted(&self) -> Option<NodeId> {
        Some(self.frontier.waits.iter().find(|wait| wait.symbol == END.0)?.left.node())
    }

    /// The children of the item after the goal. Unlike the end of the text, what follows it has no gate to pass.
    pub fn reached_goal(&self) -> Option<NodeId> {
        let state = self.config.rules.target(self.goal_edge());
        Some(self.frontier.items.iter().find(|item| item.state == state)?.node)
    }

    /// The edge of any entry point leads to the item that waits for the end.
    fn goal_edge(&self) -> EdgeId {
        let rules = self.config.rules;
        EdgeId(rules.edges(StateId(rules.entry_state.at(0))).start as u32)
    }

    pub fn finish(self, accepted: &[NodeId]) -> Graph {
        let Derivations { mut graph, shortcuts } = self.frontier.record;
        graph.built = self.tree.entries;
        graph.finish_later(shortcuts, accepted);
        self.work.steps += self.frontier.effort.steps;
        graph
    }

    /// Fails if the chart has passed a limit. `arcs` more tokens have matched but are not yet scanned, and each will be
    /// a link.
    #[inline]
    pub fn check_size(&self, text: &str, arcs: usize) -> Result<(), Error> {
        let Self { tree, sets, frontier, config, limits, .. } = self;
        let (Derivations { graph, shortcuts }, effort) = (&frontier.record, &frontier.effort);
        let links = graph.size().links + arcs;
        let bytes = graph.bytes()
            + size_of_val(&shortcuts[..])
            + size_of_val(&tree.entries[..])
            + sets.bytes()
            + frontier.bytes()
            + arcs * size_of::<Arc>();
        config.budget.check(text, tree.last_end, effort.steps + links + tree.entries.len(), bytes)?;
        match limits.passed(links, bytes, effort.surplus) {
            None => Ok(()),
            Some(limit) => Err(limit.error(*config, effort.busiest_rule(config.rules), text, tree.last_end)),
        }
    }
}
