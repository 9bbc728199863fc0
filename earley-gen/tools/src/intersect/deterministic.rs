//! The subset construction. With one path for each sentence, the automaton adds no readings.

use super::{Automaton, Step};
use crate::derivation::TooLarge;
use earley_gen_core::graph;
use earley_runtime::TokenKind;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Beyond one for each edge that reads a token.
const MOST_STATES: usize = 10_000;
const MOST_STEPS: usize = 1 << 25;
/// Merging equal states only saves work, so it is given up after so many edges.
const MERGING_BUDGET: usize = 1 << 20;

/// The start is state 0.
pub(super) struct Deterministic(pub Vec<State>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// In the order of the tokens.
    pub edges: Vec<(TokenKind, u32)>,
    /// Where all other tokens lead.
    pub otherwise: Option<u32>,
    pub accepts: bool,
}

impl State {
    pub fn after(&self, token: TokenKind) -> Option<u32> {
        let found = self.edges.binary_search_by_key(&token, |&(token, _)| token);
        found.map_or(self.otherwise, |index| Some(self.edges[index].1))
    }

    fn renumbered(&self, numbers: &[u32]) -> Self {
        let otherwise = self.otherwise.map(|target| numbers[target as usize]);
        let edges = self.edges.iter().map(|&(token, target)| (token, numbers[target as usize]));
        Self { edges: edges.filter(|&(_, target)| Some(target) != otherwise).collect(), otherwise, ..*self }
    }
}

struct Subsets {
    /// For each given state, its edges that lead to acceptance.
    edges: Vec<Vec<(Step, u32)>>,
    accepts: Vec<bool>,
    /// Each holds only the given states that accept or read a token.
    sets: Vec<Vec<u32>>,
    known: FxHashMap<Vec<u32>, u32>,
    /// The last closure that visited each given state.
    visited: Vec<usize>,
    steps: usize,
}

impl Deterministic {
    pub fn new(automaton: &Automaton) -> Result<Self, TooLarge> {
        let mut subsets = Subsets::new(automaton);
        let most = MOST_STATES + automaton.edges.iter().filter(|edge| edge.1 != Step::Empty).count();
        subsets.state(vec![0])?;
        let mut states = Vec::new();
        while let Some(set) = subsets.sets.get_mut(states.len()).map(std::mem::take) {
            states.push(subsets.successors(&set)?);
            if subsets.sets.len() > most {
                return Err(TooLarge("the number of states of the pattern's automaton", MOST_STATES));
            }
        }
        Ok(Self(merged(&states).unwrap_or(states)))
    }
}

impl Subsets {
    fn new(automaton: &Automaton) -> Self {
        let ends = automaton.edges.iter().flat_map(|&(from, _, to)| [from, to]);
        let mut given: Vec<usize> = ends.chain(automaton.accepting.iter().copied()).chain([0]).collect();
        given.sort_unstable();
        given.dedup();
        let index = |state: usize| given.partition_point(|&other| other < state);

        let (mut sources, mut accepts) = (vec![Vec::new(); given.len()], vec![false; given.len()]);
        automaton.edges.iter().for_each(|&(from, _, to)| sources[index(to)].push(index(from) as u32));
        automaton.accepting.iter().for_each(|&state| accepts[index(state)] = true);
        let is_live = graph::reachable(&sources, automaton.accepting.iter().map(|&it| index(it) as u32));
        let mut edges = vec![Vec::new(); given.len()];
        for &(from, step, to) in automaton.edges.iter().filter(|edge| is_live[index(edge.2)]) {
            edges[index(from)].push((step, index(to) as u32));
        }
        let (sets, known, steps) = Default::default();
        Self { edges, accepts, sets, known, visited: vec![0; given.len()], steps }
    }

    fn successors(&mut self, set: &[u32]) -> Result<State, TooLarge> {
        let (mut by_token, mut by_any) = (BTreeMap::<_, Vec<u32>>::new(), Vec::new());
        for &(step, target) in set.iter().flat_map(|&state| &self.edges[state as usize]) {
            match step {
                Step::Token(token) => by_token.entry(token).or_default().push(target),
                Step::Any => by_any.push(target),
                Step::Empty => {}
            }
        }
        let mut edges = Vec::new();
        for (token, mut targets) in by_token {
            targets.extend(&by_any);
            edges.push((token, self.state(targets)?));
        }
        let otherwise = if by_any.is_empty() { None } else { Some(self.state(by_any)?) };
        Ok(State { edges, otherwise, accepts: set.iter().any(|&state| self.accepts[state as usize]) })
    }

    fn state(&mut self, mut pending: Vec<u32>) -> Result<u32, TooLarge> {
        let (stamp, mut set) = (self.steps + 1, Vec::new());
        while let Some(state) = pending.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.visited[state as usize], stamp) == stamp {
                continue;
            }
            let (edges, before) = (&self.edges[state as usize], pending.len());
            pending.extend(edges.iter().filter(|edge| edge.0 == Step::Empty).map(|edge| edge.1));
            if self.accepts[state as usize] || pending.len() - before < edges.len() {
                set.push(state);
            }
        }
        if self.steps > MOST_STEPS {
            return Err(TooLarge("the number of steps to build the pattern's automaton", MOST_STEPS));
        }
        set.sort_unstable();
        Ok(*self.known.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        }))
    }
}

/// The intersection grows with the cube of the states.
fn merged(states: &[State]) -> Option<Vec<State>> {
    let size: usize = states.iter().map(|state| state.edges.len() + 1).sum();
    earley_gen_core::graph::merged(states, MERGING_BUDGET / size, State::renumbered)
}
