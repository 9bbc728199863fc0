//! The fewest tokens that end a rule from each of its states. Recovery inserts these to finish a broken text.

use crate::base::ids::{EdgeId, Id, NO_MATCH, NONE, StateId, TokenKind};
use crate::base::search::cheapest_derivations;
use crate::tables::RuleTables;
use alloc::{collections::BinaryHeap, vec, vec::Vec};

/// The length that an `%error` counts as. It is large, so that it is assumed only where nothing else will do.
const ERROR_LENGTH: u32 = 1 << 12;

/// A sequence of tokens, known only by its length and its first token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Way {
    pub length: u32,
    pub first: u32,
}

impl Way {
    pub const EMPTY: Self = Self { length: 0, first: NONE };
    pub const NEVER: Self = Self { length: u32::MAX, first: NONE };

    pub fn then(self, rest: Self) -> Self {
        let first = if self.length == 0 { rest.first } else { self.first };
        Self { length: self.length.saturating_add(rest.length), first }
    }
}

/// A priority queue of a cost and two words, the least first. They are packed into one number to compare quickly.
#[derive(Default)]
pub(super) struct Queue(BinaryHeap<u128>);

impl Queue {
    pub fn push(&mut self, cost: u32, one: u32, other: u32) {
        self.0.push(!(u128::from(cost) << 64 | u128::from(one) << 32 | u128::from(other)));
    }

    pub fn pop(&mut self) -> Option<(u32, u32, u32)> {
        let key = !self.0.pop()?;
        Some(((key >> 64) as u32, (key >> 32) as u32, key as u32))
    }
}

pub(super) struct Shortest<'g> {
    rules: &'g RuleTables,
    /// For each state, its way and the edge that starts it, or `NONE` if the rule can end there.
    ways: Vec<(Way, u32)>,
}

impl<'g> Shortest<'g> {
    pub fn new(rules: &'g RuleTables) -> Self {
        let count = rules.state_rule.len();
        let mut shortest = Self { rules, ways: vec![(Way::NEVER, NONE); count] };
        // A state derives nothing if it accepts, and by each edge a child and then the edge's target.
        let mut productions = Vec::new();
        for state in (0..count).map(StateId::new) {
            productions.extend(rules.can_accept(state).then_some((state, NONE)));
            productions.extend(rules.edges(state).map(|edge| (state, edge as u32)));
        }
        let shape = |index: usize| match productions[index] {
            (state, NONE) => (state.0, [NONE; 2]),
            (state, edge) => {
                let child = start_of(rules, rules.edge_symbol.at(edge)).map_or(NONE, |start| start.0);
                (state.0, [child, rules.target(EdgeId(edge)).0])
            }
        };
        let found = cheapest_derivations(count, productions.len(), shape, |index, lengths| {
            let (_, edge) = productions[index];
            if edge == NONE {
                return 0;
            }
            let symbol = rules.edge_symbol.at(edge);
            let child = start_of(rules, symbol).map_or(token_length(symbol).into(), |it| lengths[it.index()]);
            child.saturating_add(lengths[rules.target(EdgeId(edge)).index()])
        });
        // A way's first token is that of one of its parts, which were settled before it.
        for state in found.settled {
            let edge = found.steps[state.index()].map_or(NONE, |index| productions[index.index()].1);
            shortest.ways[state.index()] =
                (if edge == NONE { Way::EMPTY } else { shortest.by(EdgeId(edge)) }, edge);
        }
        shortest
    }

    pub fn from(&self, state: StateId) -> Way {
        self.ways[state.index()].0
    }

    pub fn of(&self, symbol: u32) -> Way {
        start_of(self.rules, symbol)
            .map_or(Way { length: token_length(symbol), first: symbol }, |start| self.from(start))
    }

    /// The tokens of the shortest text of `symbol`.
    pub fn spell(&self, symbol: u32) -> Vec<TokenKind> {
        let (mut tokens, mut states) = (Vec::new(), Vec::new());
        let mut next = Some(symbol);
        loop {
            if let Some(symbol) = next.take() {
                match start_of(self.rules, symbol) {
                    Some(start) => states.push(start),
                    None => tokens.push(TokenKind(symbol)),
                }
            }
            let Some(state) = states.pop() else { return tokens };
            let (way, edge) = self.ways[state.index()];
            if way.length > 0 {
                states.push(self.rules.target(EdgeId(edge)));
                next = Some(self.rules.edge_symbol.at(edge));
            }
        }
    }

    fn by(&self, edge: EdgeId) -> Way {
        self.of(self.rules.edge_symbol.at(edge)).then(self.from(self.rules.target(edge)))
    }
}

fn token_length(token: u32) -> u32 {
    if token == NO_MATCH.0 { ERROR_LENGTH } else { 1 }
}

/// `None` for a token.
fn start_of(rules: &RuleTables, symbol: u32) -> Option<StateId> {
    symbol.checked_sub(rules.token_count).map(|rule| StateId(rules.rule_start.at(rule)))
}
