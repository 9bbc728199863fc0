//! The fewest tokens that end a rule from each of its states, by Knuth's A generalization of Dijkstra's algorithm
//! (1977).

use crate::base::ids::{EdgeId, Id, NO_MATCH, NONE, StateId, TokenKind};
use crate::tables::RuleTables;
use alloc::{collections::BinaryHeap, vec, vec::Vec};

/// What an `%error` counts as, so that it is assumed only where nothing else will do.
const ERROR_LENGTH: u32 = 1 << 12;

/// Some tokens: how many, and the first.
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

/// Gives the least of its costs first, with two words for each.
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
        // An edge waits for its target, and for the start of its rule. Each list is linked through `waiting`.
        let (mut last_waiting, mut waiting) = (vec![NONE; count], Vec::new());
        let (mut queue, mut is_known) = (Queue::default(), vec![false; count]);
        for state in (0..count).map(StateId::new) {
            if rules.can_accept(state) {
                queue.push(0, 0, state.0);
            }
            for edge in rules.edges(state).map(EdgeId::new) {
                let target = rules.target(edge);
                let start = shortest.start_of(rules.edge_symbol.at(edge)).unwrap_or(target);
                for (awaited, other) in [(target, start), (start, target)] {
                    waiting.push((last_waiting[awaited.index()], state, edge, other));
                    last_waiting[awaited.index()] = waiting.len() as u32 - 1;
                }
            }
        }
        while let Some((_, edge, state)) = queue.pop() {
            if core::mem::replace(&mut is_known[state as usize], true) {
                continue;
            }
            let edge = edge.wrapping_sub(1);
            shortest.ways[state as usize] =
                (if edge == NONE { Way::EMPTY } else { shortest.by(EdgeId(edge)) }, edge);
            let mut next = last_waiting[state as usize];
            while let Some(&(earlier, source, edge, other)) = waiting.get(next as usize) {
                if is_known[other.index()] {
                    queue.push(shortest.by(edge).length, edge.0 + 1, source.0);
                }
                next = earlier;
            }
        }
        shortest
    }

    pub fn from(&self, state: StateId) -> Way {
        self.ways[state.index()].0
    }

    pub fn of(&self, symbol: u32) -> Way {
        let length = if symbol == NO_MATCH.0 { ERROR_LENGTH } else { 1 };
        self.start_of(symbol).map_or(Way { length, first: symbol }, |start| self.from(start))
    }

    /// The tokens of the shortest text of `symbol`.
    pub fn spell(&self, symbol: u32) -> Vec<TokenKind> {
        let (mut tokens, mut states) = (Vec::new(), Vec::new());
        let mut next = Some(symbol);
        loop {
            if let Some(symbol) = next.take() {
                match self.start_of(symbol) {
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

    fn start_of(&self, symbol: u32) -> Option<StateId> {
        symbol.checked_sub(self.rules.token_count).map(|rule| StateId(self.rules.rule_start.at(rule)))
    }
}
