//! The fewest tokens that end a rule from each of its states. Recovery inserts these to finish a broken text.

use crate::base::ids::{EdgeId, Id, NO_MATCH, NONE, StateId, TokenKind};
use crate::base::search::cheapest_derivations;
use crate::tables::RuleTables;
use alloc::{vec, vec::Vec};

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
            if rules.can_accept(state) {
                productions.push((state.0, NONE));
            }
            for edge in rules.edges(state) {
                productions.push((state.0, edge as u32));
            }
        }
        let shape = |index: usize| match productions[index] {
            (state, NONE) => (state, [NONE; 2]),
            (state, edge) => {
                let child = start_of(rules, rules.edge_symbol.at(edge)).map_or(NONE, |start| start.0);
                (state, [child, rules.target(EdgeId(edge)).0])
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
            let way = match edge {
                NONE => Way::EMPTY,
                _ => shortest.of(rules.edge_symbol.at(edge)).then(shortest.from(rules.target(EdgeId(edge)))),
            };
            shortest.ways[state.index()] = (way, edge);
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

    /// The tokens of the shortest text of `symbol`, from the last to the first.
    pub fn tokens_backwards(&self, symbol: u32) -> Vec<TokenKind> {
        let (mut tokens, mut symbols) = (Vec::new(), vec![symbol]);
        while let Some(symbol) = symbols.pop() {
            let Some(mut state) = start_of(self.rules, symbol) else {
                tokens.push(TokenKind(symbol));
                continue;
            };
            while let (Way { length: 1.., .. }, edge) = self.ways[state.index()] {
                symbols.push(self.rules.edge_symbol.at(edge));
                state = self.rules.target(EdgeId(edge));
            }
        }
        tokens
    }
}

fn token_length(token: u32) -> u32 {
    if token == NO_MATCH.0 { ERROR_LENGTH } else { 1 }
}

/// `None` for a token.
fn start_of(rules: &RuleTables, symbol: u32) -> Option<StateId> {
    symbol.checked_sub(rules.token_count).map(|rule| StateId(rules.rule_start.at(rule)))
}
