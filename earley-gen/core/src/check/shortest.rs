//! Shortest texts for examples: from each state to the end of its rule, with and without a demand for a token.

use crate::diagram::{Completion, Diagrams, Edge, StateId};
use crate::grammar::{Id, Symbol, TokenKind};
use earley_runtime::__private::{Agenda, UNREACHED};

/// No example is longer, in tokens.
pub(super) const LONGEST_EXAMPLE: u32 = 500;
/// Lengths stop growing here, so that sums of them cannot overflow.
pub(super) const HUGE: u32 = 1 << 16;
/// The length of what does not exist.
pub(super) const NEVER: u32 = HUGE + 1;

/// The cost that a search found, as a length.
pub(super) fn capped(cost: u64) -> u32 {
    if cost == UNREACHED { NEVER } else { cost.min(HUGE.into()) as u32 }
}

pub(super) struct Shortest<'a> {
    diagrams: &'a Diagrams,
    any: Vec<Completion>,
    /// For each state, the shortest way that takes a token.
    nonempty: Agenda<FirstToken<'a>>,
}

/// Where the first token lies: in the child of an edge, or after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum FirstToken<'a> {
    In(&'a Edge),
    After(&'a Edge),
}

impl<'a> Shortest<'a> {
    pub fn new(diagrams: &'a Diagrams) -> Self {
        let count = diagrams.states.len();
        let mut this =
            Self { diagrams, any: diagrams.shortest_completions(), nonempty: Agenda::new(count, []) };
        // For each state, the states whose first token can be its first, and how many more tokens those take.
        let mut users = vec![Vec::new(); count];
        for (source, edge) in diagrams.edges() {
            let rest = u64::from(this.rest(edge.target));
            match edge.symbol {
                Symbol::Token(_) => this.nonempty.offer(source.0, 1 + rest, FirstToken::In(edge)),
                Symbol::Rule(rule) => {
                    users[diagrams.start(rule).index()].push((source, rest, FirstToken::In(edge)))
                }
            }
            if this.of(edge.symbol) == 0 {
                users[edge.target.index()].push((source, 0, FirstToken::After(edge)));
            }
        }
        while let Some((state, length)) = this.nonempty.settle() {
            for &(source, more, step) in &users[state.index()] {
                this.nonempty.offer(source.0, length + more, step);
            }
        }
        this
    }

    /// The fewest tokens from `state` to the end of its rule.
    pub fn rest(&self, state: StateId) -> u32 {
        capped(self.any[state.index()].cost)
    }

    /// The same, but at least one.
    pub fn nonempty_rest(&self, state: StateId) -> u32 {
        capped(self.nonempty.costs[state.index()])
    }

    pub fn of(&self, symbol: Symbol) -> u32 {
        if let Symbol::Rule(rule) = symbol { self.rest(self.diagrams.start(rule)) } else { 1 }
    }

    /// Where the shortest way from `state` starts. What derives no token is passed over, since its tree can be far larger
    /// than any text.
    pub fn first_edge(&self, state: StateId) -> Option<&'a Edge> {
        let Completion { cost: 1.., edge: Some(edge) } = self.any[state.index()] else { return None };
        Some(&self.diagrams.state(state).edges[edge])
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
            let Some(edge) = self.first_edge(state) else { continue };
            pending.push(edge.target);
            match edge.symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) => pending.push(self.diagrams.start(rule)),
            }
        }
    }

    pub fn write_nonempty_rest(&self, mut state: StateId, tokens: &mut Vec<TokenKind>) {
        let mut rests = Vec::new();
        while let Some(step) = self.nonempty.steps[state.index()] {
            match step {
                FirstToken::After(edge) => state = edge.target,
                FirstToken::In(edge) => {
                    rests.push(edge.target);
                    let Symbol::Rule(rule) = edge.symbol else {
                        self.write(edge.symbol, tokens);
                        break;
                    };
                    state = self.diagrams.start(rule);
                }
            }
        }
        rests.iter().rev().for_each(|&rest| self.write_rest(rest, tokens));
    }
}
