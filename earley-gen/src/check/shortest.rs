//! The fewest tokens from each state to the end of its rule (Knuth, A Generalization of Dijkstra's Algorithm, 1977).

use crate::diagram::{Diagrams, Edge, StateId};
use crate::grammar::{Id, Symbol, TokenKind};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// No example is longer, in tokens.
pub(super) const LONGEST_EXAMPLE: u32 = 500;
/// Lengths stop growing here, so that sums of them cannot overflow.
pub(super) const HUGE: u32 = 1 << 16;
/// The length of what does not exist.
pub(super) const NEVER: u32 = HUGE + 1;

pub(super) struct Shortest<'a> {
    diagrams: &'a Diagrams,
    /// For each state, the length and the first edge of a shortest way to the end.
    any: Vec<(u32, Option<&'a Edge>)>,
    /// The length of a shortest way that takes a token, and where it takes the first one.
    filled: Vec<(u32, Option<Filling<'a>>)>,
}

#[derive(Clone, Copy)]
enum Filling<'a> {
    In(&'a Edge),
    After(&'a Edge),
}

impl<'a> Shortest<'a> {
    pub fn new(diagrams: &'a Diagrams) -> Self {
        let count = diagrams.states.len();
        // An edge waits for its target, and for the start of its rule.
        let mut waiting = vec![Vec::new(); count];
        for (source, edge) in diagrams.edges() {
            waiting[edge.target.index()].push((source, edge));
            if let Symbol::Rule(rule) = edge.symbol {
                waiting[diagrams.start(rule).index()].push((source, edge));
            }
        }
        let mut shortest =
            Self { diagrams, any: vec![(NEVER, None); count], filled: vec![(NEVER, None); count] };
        shortest.find_any(&waiting);
        shortest.find_filled(&waiting);
        shortest
    }

    fn find_any(&mut self, waiting: &[Vec<(StateId, &'a Edge)>]) {
        let ends = self.diagrams.state_ids().filter(|&state| !self.diagrams.state(state).accepts.is_empty());
        let mut pending: BinaryHeap<_> = ends.map(|state| Reverse((0, state, None))).collect();
        while let Some(Reverse((length, state, edge))) = pending.pop() {
            if self.rest(state) != NEVER {
                continue;
            }
            self.any[state.index()] = (length, edge);
            for &(source, edge) in waiting[state.index()].iter() {
                let (child, rest) = (self.of(edge.symbol), self.rest(edge.target));
                if child != NEVER && rest != NEVER && self.rest(source) == NEVER {
                    pending.push(Reverse(((child + rest).min(HUGE), source, Some(edge))));
                }
            }
        }
    }

    fn find_filled(&mut self, waiting: &[Vec<(StateId, &'a Edge)>]) {
        let mut pending = BinaryHeap::new();
        let offer = |this: &mut Self, pending: &mut BinaryHeap<_>, source: StateId, length: u32, filling| {
            if length.min(HUGE) < this.filled(source) {
                this.filled[source.index()] = (length.min(HUGE), Some(filling));
                pending.push(Reverse((length.min(HUGE), source)));
            }
        };
        for (source, edge) in self.diagrams.edges().filter(|(_, edge)| edge.symbol.as_token().is_some()) {
            let length = 1 + self.rest(edge.target);
            offer(self, &mut pending, source, length, Filling::In(edge));
        }
        while let Some(Reverse((length, state))) = pending.pop() {
            for &(source, edge) in waiting[state.index()].iter() {
                if edge.target == state && self.of(edge.symbol) == 0 {
                    offer(self, &mut pending, source, length, Filling::After(edge));
                }
                if edge.symbol.as_rule().is_some_and(|rule| self.diagrams.start(rule) == state) {
                    let length = length + self.rest(edge.target);
                    offer(self, &mut pending, source, length, Filling::In(edge));
                }
            }
        }
    }

    pub fn rest(&self, state: StateId) -> u32 {
        self.any[state.index()].0
    }

    /// The same, but at least one.
    pub fn filled(&self, state: StateId) -> u32 {
        self.filled[state.index()].0
    }

    pub fn of(&self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Token(_) => 1,
            Symbol::Rule(rule) => self.rest(self.diagrams.start(rule)),
        }
    }

    pub fn write(&self, symbol: Symbol, tokens: &mut Vec<TokenKind>) {
        match symbol {
            Symbol::Token(token) => tokens.push(token),
            Symbol::Rule(rule) => self.write_rest(self.diagrams.start(rule), tokens),
        }
    }

    pub fn write_rest(&self, state: StateId, tokens: &mut Vec<TokenKind>) {
        let mut pending = vec![state];
        while let Some(state) = pending.pop() {
            // An empty tree can be far larger than any text.
            let (1.., Some(edge)) = self.any[state.index()] else { continue };
            pending.push(edge.target);
            match edge.symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) => pending.push(self.diagrams.start(rule)),
            }
        }
    }

    pub fn write_filled(&self, mut state: StateId, tokens: &mut Vec<TokenKind>) {
        let mut rests = Vec::new();
        while let Some(filling) = self.filled[state.index()].1 {
            match filling {
                Filling::After(edge) => state = edge.target,
                Filling::In(edge) => {
                    rests.push(edge.target);
                    match edge.symbol {
                        Symbol::Rule(rule) => state = self.diagrams.start(rule),
                        Symbol::Token(token) => {
                            tokens.push(token);
                            break;
                        }
                    }
                }
            }
        }
        rests.into_iter().rev().for_each(|rest| self.write_rest(rest, tokens));
    }
}
