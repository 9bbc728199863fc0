//! Makes the user's automaton deterministic. With one path for each sentence, it adds no readings to the grammar's.

use super::{Automaton, Step};
use earley_gen_core::graph;
use earley_gen_core::limits::{self, Passed};
use earley_gen_core::sets::distinct;
use earley_gen_core::subsets::{EmptyClosure, determinize};
use earley_runtime::TokenKind;
use std::collections::BTreeMap;

/// The states allowed beyond one for each edge that reads a token.
const MOST_STATES: usize = 10_000;
const MOST_STEPS: usize = 1 << 25;
/// Minimising only saves work, so it is given up once it has visited this many edges.
const MERGING_BUDGET: usize = 1 << 20;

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

/// The start is state 0.
pub(super) fn states(automaton: &Automaton) -> Result<Vec<State>, Passed> {
    let nfa = nfa(automaton);
    let reading_edges = automaton.edges.iter().filter(|edge| edge.1 != Step::Empty).count();
    let mut closure = EmptyClosure::new(nfa.len());
    let mut subset = |states: &[u32], work: &mut usize| {
        closure.of(states, work, |state, pending| {
            let (edges, before) = (&nfa[state as usize].edges, pending.len());
            pending.extend(edges.iter().filter(|edge| edge.0 == Step::Empty).map(|edge| edge.1));
            nfa[state as usize].accepts || pending.len() - before < edges.len()
        })
    };
    let states = determinize([subset(&[0], &mut 0)], subset, |members, subsets| {
        let (mut by_token, mut by_any) = (BTreeMap::<_, Vec<u32>>::new(), Vec::new());
        for &(step, target) in members.iter().flat_map(|&state| &nfa[state as usize].edges) {
            match step {
                Step::Token(token) => by_token.entry(token).or_default().push(target),
                Step::Any => by_any.push(target),
                Step::Empty => {}
            }
        }
        let mut target = |states: &[u32]| {
            let target = subsets.target(&[states, &by_any].concat());
            let (steps, added) = (subsets.work(), subsets.count().saturating_sub(reading_edges));
            limits::check("the number of steps to build the pattern's automaton", steps, MOST_STEPS)?;
            limits::check("the number of states of the pattern's automaton", added, MOST_STATES)?;
            Ok(target)
        };
        let edges = by_token.iter().map(|(&token, states)| Ok((token, target(states)?)));
        Ok(State {
            edges: edges.collect::<Result<_, Passed>>()?,
            otherwise: if by_any.is_empty() { None } else { Some(target(&[])?) },
            accepts: members.iter().any(|&state| nfa[state as usize].accepts),
        })
    })?;
    // The intersection grows with the cube of the number of states, so minimising pays.
    let size: usize = states.iter().map(|state| state.edges.len() + 1).sum();
    Ok(graph::merged(&states, MERGING_BUDGET / size, State::renumbered).unwrap_or(states))
}

#[derive(Clone, Default)]
struct NfaState {
    edges: Vec<(Step, u32)>,
    accepts: bool,
}

/// The user's automaton with its states numbered from 0, and only the edges that lead to acceptance.
fn nfa(automaton: &Automaton) -> Vec<NfaState> {
    let ends = automaton.edges.iter().flat_map(|&(from, _, to)| [from, to]);
    let given = distinct(ends.chain(automaton.accepting.iter().copied()).chain([0]).collect());
    let index = |state: usize| given.partition_point(|&other| other < state);

    let (mut sources, mut nfa) = (vec![Vec::new(); given.len()], vec![NfaState::default(); given.len()]);
    automaton.edges.iter().for_each(|&(from, _, to)| sources[index(to)].push(index(from) as u32));
    automaton.accepting.iter().for_each(|&state| nfa[index(state)].accepts = true);
    let is_live = graph::reachable(&sources, automaton.accepting.iter().map(|&it| index(it) as u32));
    for &(from, step, to) in automaton.edges.iter().filter(|edge| is_live[index(edge.2)]) {
        nfa[index(from)].edges.push((step, index(to) as u32));
    }
    nfa
}
