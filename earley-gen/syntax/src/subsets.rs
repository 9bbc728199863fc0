//! The subset construction (Rabin and Scott, 1959), which makes a nondeterministic automaton (NFA) deterministic.
//!
//! The lexer, the rules' diagrams and the tools all use [`determinize`]. Their letters differ, so each says how a
//! subset's edges are grouped by letter, and checks its own limits. An NFA with empty edges finds its subsets with
//! [`EmptyClosure`]. To minimise the result, see [`graph::merged`](crate::graph::merged).

use crate::numbering::Numbering;
use std::collections::HashMap;
use std::hash::Hash;

/// The states of the deterministic automaton: first those of `starts`, then the others breadth first.
///
/// - `subset` gives what some NFA states amount to, and adds the steps that this took to its second argument.
///   Equal subsets are one state.
/// - `expand` makes a subset's state. For each letter, it passes the NFA states that the letter leads to to
///   [`Subsets::target`]. It ends the construction with an error if a limit is passed.
pub fn determinize<Q: Clone + Eq + Hash, S: Eq + Hash, State, Error>(
    starts: impl IntoIterator<Item = S>,
    mut subset: impl FnMut(&[Q], &mut usize) -> S,
    mut expand: impl FnMut(&S, &mut Subsets<'_, Q, S>) -> Result<State, Error>,
) -> Result<Vec<State>, Error> {
    let mut subsets =
        Subsets { subset: &mut subset, found: Numbering::default(), targets: HashMap::new(), work: 0 };
    for start in starts {
        subsets.found.number(start);
    }
    let mut states = Vec::new();
    while let Some(next) = subsets.found.values.get(states.len()).cloned() {
        states.push(expand(&next, &mut subsets)?);
    }
    Ok(states)
}

/// The subsets found so far. `Q` is a state of the NFA, and `S` a subset.
pub struct Subsets<'a, Q, S> {
    subset: &'a mut dyn FnMut(&[Q], &mut usize) -> S,
    found: Numbering<S>,
    /// Many edges lead to the same NFA states, whose subset is then worked out once.
    targets: HashMap<Vec<Q>, u32>,
    work: usize,
}

impl<Q: Clone + Eq + Hash, S: Eq + Hash> Subsets<'_, Q, S> {
    /// The number of the deterministic state that stands for these NFA states.
    pub fn target(&mut self, states: &[Q]) -> u32 {
        if let Some(&known) = self.targets.get(states) {
            self.work += states.len();
            return known;
        }
        let target = self.found.number((self.subset)(states, &mut self.work));
        self.targets.insert(states.to_vec(), target);
        target
    }

    /// How many states have been found, expanded or not.
    pub fn count(&self) -> usize {
        self.found.values.len()
    }

    /// The steps that all calls of [`target`](Self::target) have taken.
    pub fn work(&self) -> usize {
        self.work
    }
}

/// Follows the empty edges of an NFA, in time that depends only on the states reached.
pub struct EmptyClosure {
    /// For each NFA state, the last search that visited it.
    visited: Vec<usize>,
    searches: usize,
}

impl EmptyClosure {
    pub fn new(nfa_states: usize) -> Self {
        Self { visited: vec![0; nfa_states], searches: 0 }
    }

    /// The sorted states that empty edges lead to from `states`, those included. The steps are added to `work`.
    ///
    /// `visit` pushes the targets of a state's empty edges, and tells whether the state reads a letter or accepts.
    /// The others are left out, so that more subsets are equal.
    pub fn of(
        &mut self,
        states: &[u32],
        work: &mut usize,
        visit: impl Fn(u32, &mut Vec<u32>) -> bool,
    ) -> Vec<u32> {
        self.searches += 1;
        let (mut pending, mut closure) = (states.to_vec(), Vec::new());
        while let Some(state) = pending.pop() {
            *work += 1;
            let is_new = std::mem::replace(&mut self.visited[state as usize], self.searches) != self.searches;
            if is_new && visit(state, &mut pending) {
                closure.push(state);
            }
        }
        closure.sort_unstable();
        closure
    }
}
