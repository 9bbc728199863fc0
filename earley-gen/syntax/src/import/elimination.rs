//! Turns an automaton into expressions by the elimination of states (Brzozowski and McCluskey, 1963).

use crate::limits::Passed;
use std::collections::{BTreeMap, BTreeSet};

pub(super) type Bounded<T> = Result<T, Passed>;

/// How expressions of the type `P` are put together.
pub(super) trait Algebra<P> {
    fn either(&mut self, one: P, other: P) -> Bounded<P>;
    /// `entrance`, then `round` any number of times, and then `exit`.
    fn through(&mut self, entrance: P, round: Option<P>, exit: P) -> Bounded<P>;
}

/// An automaton whose edges are expressions.
pub(super) struct Graph<'a, P, A> {
    algebra: &'a mut A,
    edges: Vec<BTreeMap<usize, P>>,
    sources: Vec<BTreeSet<usize>>,
}

impl<'a, P: Clone, A: Algebra<P>> Graph<'a, P, A> {
    pub fn new(algebra: &'a mut A, states: usize) -> Self {
        Self { algebra, edges: vec![BTreeMap::new(); states], sources: vec![BTreeSet::new(); states] }
    }

    pub fn add(&mut self, source: usize, target: usize, path: P) -> Bounded<()> {
        let paths = match self.edges[source].remove(&target) {
            Some(known) => self.algebra.either(known, path)?,
            None => path,
        };
        self.edges[source].insert(target, paths);
        self.sources[target].insert(source);
        Ok(())
    }

    /// Removes the states before `entry`, and gives the paths from it to each state after it.
    pub fn paths_from(mut self, entry: usize) -> Bounded<BTreeMap<usize, P>> {
        // Of two states that cost the same, the later is removed first, so that the result shares prefixes.
        let mut left: Vec<usize> = (0..entry).rev().collect();
        while let Some(index) = (0..left.len()).min_by_key(|&index| self.cost(left[index])) {
            self.remove(left.remove(index))?;
        }
        Ok(self.edges.swap_remove(entry))
    }

    /// How many edges its removal makes.
    fn cost(&self, state: usize) -> usize {
        let loops = usize::from(self.edges[state].contains_key(&state));
        (self.sources[state].len() - loops) * (self.edges[state].len() - loops)
    }

    fn remove(&mut self, state: usize) -> Bounded<()> {
        let mut exits = std::mem::take(&mut self.edges[state]);
        let round = exits.remove(&state);
        for &target in exits.keys() {
            self.sources[target].remove(&state);
        }
        for source in std::mem::take(&mut self.sources[state]) {
            let Some(entrance) = self.edges[source].remove(&state) else { continue };
            for (&target, exit) in &exits {
                let path = self.algebra.through(entrance.clone(), round.clone(), exit.clone())?;
                self.add(source, target, path)?;
            }
        }
        Ok(())
    }
}
