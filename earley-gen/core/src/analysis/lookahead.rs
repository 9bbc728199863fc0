//! Nullable, FIRST and FOLLOW, for each rule and each state.

use crate::diagnostic::{Fault, Faults, Stop};
use crate::diagram::{Diagrams, Edge, StateId};
use crate::grammar::{Id, RuleId, Symbol};
use crate::limits;
use crate::sets::{Pool, Set};

#[derive(Clone, Debug)]
pub struct Lookahead {
    pub pool: Pool,
    /// For each state, whether its rule can end without another token.
    pub can_end: Vec<bool>,
    /// For each state, the tokens that can come next within its rule.
    pub first: Vec<Set>,
    /// For each state, its FIRST set, and also its rule's FOLLOW set if the rule can end without another token.
    pub next: Vec<Set>,
    /// For each rule, the tokens that can come after it in what an entry point derives.
    pub follow: Vec<Set>,
    starts: Vec<StateId>,
}

impl Lookahead {
    pub fn new(diagrams: &Diagrams, token_count: usize) -> Self {
        Self::in_pool(diagrams, Pool::new(token_count))
    }

    pub fn within_limit(diagrams: &Diagrams, token_count: usize, faults: &mut Faults) -> Result<Self, Stop> {
        let mut pool = Pool::new(token_count);
        pool.room = limits::SET_BYTES / 4;
        let mut sets = Self::in_pool(diagrams, pool);
        if sets.pool.words.len() >= std::mem::replace(&mut sets.pool.room, usize::MAX) {
            let what = "the size in bytes of all sets of tokens";
            return Err(faults.stop(Fault::limit(None, what, limits::SET_BYTES)));
        }
        Ok(sets)
    }

    fn in_pool(diagrams: &Diagrams, mut pool: Pool) -> Self {
        let can_end = diagrams.can_end_empty();
        let first = pool.closure(&diagrams.begins_with(&can_end), |pool, state| {
            let mut tokens =
                diagrams.states[state].edges.iter().filter_map(|edge| edge.symbol.as_token()).peekable();
            if tokens.peek().is_some() { pool.of(tokens.map(|token| token.0)) } else { Set::EMPTY }
        });

        let reachable = diagrams.reachable();
        let mut ends = vec![Vec::new(); diagrams.rules.len()];
        let mut followers = vec![Vec::new(); diagrams.rules.len()];
        for (state, edge) in diagrams.edges() {
            let parent = diagrams.state(state).rule;
            let Some(rule) = edge.symbol.as_rule().filter(|_| reachable[parent.index()]) else { continue };
            followers[rule.index()].push(first[edge.target.index()]);
            ends[rule.index()].extend(can_end[edge.target.index()].then_some(parent.0));
        }
        let follow = pool.closure(&ends, |pool, rule| pool.union(followers[rule].iter().copied()));

        let states = diagrams.states.iter().zip(&first).zip(&can_end);
        let next = states.map(|((state, &first), &can_end)| {
            pool.union([first].into_iter().chain(can_end.then(|| follow[state.rule.index()])))
        });
        let (next, starts) = (next.collect(), diagrams.rules.iter().map(|rule| rule.start).collect());
        Self { pool, can_end, first, next, follow, starts }
    }

    pub fn is_nullable(&self, rule: RuleId) -> bool {
        self.can_end[self.starts[rule.index()].index()]
    }

    pub fn first_of(&self, rule: RuleId) -> Set {
        self.first[self.starts[rule.index()].index()]
    }

    /// The tokens on which a predictive parser takes `edge`.
    pub fn selection(&mut self, edge: &Edge) -> Set {
        let (first, is_nullable) =
            (self.first_by(edge), edge.symbol.as_rule().is_some_and(|rule| self.is_nullable(rule)));
        if is_nullable { self.pool.union([first, self.next[edge.target.index()]]) } else { first }
    }

    /// The tokens that the child of `edge` can start with.
    pub fn first_by(&mut self, edge: &Edge) -> Set {
        match edge.symbol {
            Symbol::Token(token) => self.pool.of([token.0]),
            Symbol::Rule(rule) => self.first_of(rule),
        }
    }

    /// The first two of `sets` that share tokens, and those tokens.
    pub fn overlap(&mut self, sets: &[Set]) -> Option<(usize, usize, Set)> {
        let mut taken = vec![0; self.pool.width];
        for (later, &set) in sets.iter().enumerate() {
            let words = self.pool.get(set);
            if taken.iter().zip(words).any(|(taken, word)| taken & word != 0) {
                let shared = |earlier| Some((earlier, later, self.pool.intersection(sets[earlier], set)));
                return (0..later).filter_map(shared).find(|&(.., shared)| shared != Set::EMPTY);
            }
            taken.iter_mut().zip(words).for_each(|(taken, word)| *taken |= word);
        }
        None
    }
}
