//! Nullable, FIRST and FOLLOW, for each rule and each state.
//!
//! Once the tokens are refined, the sets hold refined tokens, and each gate on the way takes out those that fail it.
//! Until then gates count as open.

use super::Inheritance;
use crate::diagram::{Diagrams, Edge, Gate, StateId};
use crate::fault::{Fault, Faults, Stop};
use crate::grammar::{Id, RuleId, Symbol, TokenKind};
use crate::sets::{Pool, Set};
use crate::{graph, limits};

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
    /// These are empty unless the tokens are refined. For each gate, the tokens that pass it.
    gates: Vec<Set>,
    /// For each token as written, the members of a set that stand for it.
    of_token: Vec<Set>,
    /// For each state, the tokens before which its rule can end without another token.
    ends_before: Vec<Set>,
}

impl Lookahead {
    pub fn new(diagrams: &Diagrams, set_size: usize) -> Self {
        Self::in_pool(diagrams, first_pool(diagrams, set_size), false)
    }

    pub fn within_limit(diagrams: &Diagrams, set_size: usize, faults: &mut Faults) -> Result<Self, Stop> {
        let mut pool = first_pool(diagrams, set_size);
        pool.room = limits::SET_BYTES / 4;
        let mut sets = Self::in_pool(diagrams, pool, false);
        if sets.pool.words.len() >= std::mem::replace(&mut sets.pool.room, usize::MAX) {
            let what = "the size in bytes of all sets of tokens";
            return Err(faults.stop(Fault::limit(None, what, limits::SET_BYTES)));
        }
        Ok(sets)
    }

    /// The same sets, in which each token as written stands beside its refinements, and passes every gate.
    pub fn with_unrefined(self, diagrams: &Diagrams) -> Self {
        if self.is_refined() { Self::in_pool(diagrams, self.pool, true) } else { self }
    }

    fn in_pool(diagrams: &Diagrams, mut pool: Pool, has_unrefined: bool) -> Self {
        let (mut gates, mut of_token) = (Vec::new(), Vec::new());
        if let Some(refined) = &diagrams.gates.refined {
            let count = if has_unrefined { refined.of_token.len() as u32 } else { 0 };
            let unrefined = pool.of(0..count);
            for gate in 0..diagrams.gates.formulas().count() as u32 {
                gates.extend(diagrams.gates.tokens(Gate(gate)).map(|tokens| pool.union([tokens, unrefined])));
            }
            for (token, &refinements) in (0..).zip(&refined.of_token) {
                let itself = pool.of(has_unrefined.then_some(token));
                of_token.push(pool.union([refinements, itself]));
            }
        }
        let (can_end, starts) =
            (diagrams.can_end_empty(), diagrams.rules.iter().map(|rule| rule.start).collect());
        let (first, next, follow, ends_before) = Default::default();
        let mut sets = Self { pool, can_end, first, next, follow, starts, gates, of_token, ends_before };
        if sets.is_refined() {
            sets.find_ends(diagrams);
        }
        sets.find_first(diagrams);
        sets.find_follow(diagrams);
        for id in diagrams.state_ids() {
            let follow = sets.at_end(id, sets.follow[diagrams.state(id).rule.index()]);
            sets.next.push(sets.pool.union([sets.first[id.index()], follow]));
        }
        sets
    }

    fn find_ends(&mut self, diagrams: &Diagrams) {
        self.ends_before = vec![Set::EMPTY; diagrams.states.len()];
        for component in graph::components(&diagrams.begins_with(&self.can_end)) {
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for &id in component.iter().rev() {
                    let (state, mut parts) = (diagrams.state(StateId(id)), Vec::new());
                    for accept in &state.accepts {
                        parts.push(self.gates[accept.gate.0 as usize]);
                    }
                    for edge in &state.edges {
                        parts.push(self.past_empty(edge, self.ends_before[edge.target.index()]));
                    }
                    let tokens = self.pool.union(parts);
                    has_changed |= std::mem::replace(&mut self.ends_before[id as usize], tokens) != tokens;
                }
            }
        }
    }

    fn find_first(&mut self, diagrams: &Diagrams) {
        let mut graph = Inheritance::new(diagrams.states.len());
        for (id, state) in (0..).zip(&diagrams.states) {
            let mut tokens = Vec::new();
            for edge in &state.edges {
                match edge.symbol {
                    Symbol::Token(_) if self.is_refined() => graph.give(id, self.first_by(edge)),
                    Symbol::Token(token) => tokens.push(token.0),
                    Symbol::Rule(rule) => {
                        graph.add(id, diagrams.start(rule).0, self.mask(edge.gate));
                        if self.is_nullable(rule) {
                            graph.add(id, edge.target.0, self.empty_mask(edge));
                        }
                    }
                }
            }
            if !tokens.is_empty() {
                graph.give(id, self.pool.of(tokens));
            }
        }
        self.first = graph.solve(&mut self.pool);
    }

    fn find_follow(&mut self, diagrams: &Diagrams) {
        let reachable = diagrams.reachable();
        let mut graph = Inheritance::new(diagrams.rules.len());
        for (state, edge) in diagrams.edges() {
            let parent = diagrams.state(state).rule;
            let Some(rule) = edge.symbol.as_rule().filter(|_| reachable[parent.index()]) else { continue };
            graph.add_next(rule.0, self, edge.target, parent.0);
        }
        self.follow = graph.solve(&mut self.pool);
    }

    pub fn is_refined(&self) -> bool {
        !self.gates.is_empty()
    }

    /// The tokens that pass `gate`. `None` unless the tokens are refined.
    pub fn passing(&self, gate: Gate) -> Option<Set> {
        self.gates.get(gate.0 as usize).copied()
    }

    /// The tokens that pass `gate`, unless all do.
    pub fn mask(&self, gate: Gate) -> Option<Set> {
        self.passing(gate).filter(|_| gate != Gate::OPEN)
    }

    /// The tokens before which the rule of `state` can end without another token, unless that depends on none.
    pub fn end_mask(&self, state: StateId) -> Option<Set> {
        self.ends_before.get(state.index()).copied().filter(|&tokens| tokens != self.gates[0])
    }

    /// The tokens before which the nullable child of `edge` can be empty, unless that depends on none.
    pub fn empty_mask(&mut self, edge: &Edge) -> Option<Set> {
        let all = self.passing(Gate::OPEN)?;
        Some(self.past_empty(edge, all)).filter(|&tokens| tokens != all)
    }

    /// Whether the rule of `state` can end without another token, whatever comes next.
    pub fn ends_freely(&self, state: StateId) -> bool {
        self.can_end[state.index()] && self.end_mask(state).is_none()
    }

    /// Whether one of `tokens` passes `gate`.
    pub fn can_pass(&self, gate: Gate, tokens: Set) -> bool {
        self.mask(gate).is_none_or(|mask| self.pool.overlap(mask, tokens))
    }

    /// Those of `tokens` that pass `gate`.
    pub fn through(&mut self, gate: Gate, tokens: Set) -> Set {
        self.mask(gate).map_or(tokens, |mask| self.pool.intersection(tokens, mask))
    }

    /// Those of `tokens` before which the rule of `state` can end without another token.
    pub fn at_end(&mut self, state: StateId, tokens: Set) -> Set {
        match self.end_mask(state) {
            Some(mask) => self.pool.intersection(tokens, mask),
            None if self.can_end[state.index()] => tokens,
            None => Set::EMPTY,
        }
    }

    /// Those of `tokens` before which `edge` can be taken with an empty child.
    pub fn past_empty(&mut self, edge: &Edge, tokens: Set) -> Set {
        let Some(rule) = edge.symbol.as_rule().filter(|&rule| self.is_nullable(rule)) else {
            return Set::EMPTY;
        };
        let tokens = self.at_end(self.starts[rule.index()], tokens);
        self.through(edge.gate, tokens)
    }

    /// Whether `tokens` holds `token`, or one that refines it.
    pub fn has_token(&self, tokens: Set, token: TokenKind) -> bool {
        match self.of_token.get(token.index()) {
            Some(&refinements) => self.pool.overlap(tokens, refinements),
            None => self.pool.contains(tokens, token.0),
        }
    }

    /// The members of a set that stand for `token`.
    pub fn of_token(&mut self, token: TokenKind) -> Set {
        self.of_token.get(token.index()).copied().unwrap_or_else(|| self.pool.of([token.0]))
    }

    pub fn is_nullable(&self, rule: RuleId) -> bool {
        self.can_end[self.starts[rule.index()].index()]
    }

    pub fn first_of(&self, rule: RuleId) -> Set {
        self.first[self.starts[rule.index()].index()]
    }

    /// The tokens on which a predictive parser takes `edge`.
    pub fn selection(&mut self, edge: &Edge) -> Set {
        let parts = [self.first_by(edge), self.past_empty(edge, self.next[edge.target.index()])];
        self.pool.union(parts)
    }

    /// The tokens that the child of `edge` can start with.
    pub fn first_by(&mut self, edge: &Edge) -> Set {
        let tokens = match edge.symbol {
            Symbol::Token(token) => self.of_token(token),
            Symbol::Rule(rule) => self.first_of(rule),
        };
        self.through(edge.gate, tokens)
    }

    /// The first two of `sets` that share tokens, and those tokens.
    pub fn overlap(&mut self, sets: &[Set]) -> Option<(usize, usize, Set)> {
        let mut taken = vec![0; self.pool.width];
        for (later, &set) in sets.iter().enumerate() {
            let mut shared = 0;
            for (taken, word) in taken.iter_mut().zip(self.pool.get(set)) {
                shared |= *taken & word;
                *taken |= word;
            }
            if shared != 0 {
                let earlier = sets.iter().position(|&earlier| self.pool.overlap(earlier, set))?;
                return Some((earlier, later, self.pool.intersection(sets[earlier], set)));
            }
        }
        None
    }
}

fn first_pool(diagrams: &Diagrams, set_size: usize) -> Pool {
    diagrams.gates.refined.as_ref().map_or_else(|| Pool::new(set_size), |refined| refined.pool.clone())
}
