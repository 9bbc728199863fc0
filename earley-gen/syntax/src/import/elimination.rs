//! Turns an automaton into expressions by the elimination of states (Brzozowski and McCluskey, 1963).

use crate::limits::Passed;

pub(super) type Bounded<T> = Result<T, Passed>;

/// How expressions of the type `P` are put together.
pub(super) trait Algebra<P> {
    fn either(&mut self, one: P, other: P) -> Bounded<P>;
    /// `entrance`, then `round` any number of times, and then `exit`.
    fn through(&mut self, entrance: P, round: Option<P>, exit: P) -> Bounded<P>;
}

/// An automaton whose edges are expressions.
pub(super) struct Graph<'a, P> {
    algebra: &'a mut dyn Algebra<P>,
    /// For each state, its edges in the order of their targets.
    edges: Vec<Vec<(usize, P)>>,
    /// For each state, the sorted states that have an edge to it.
    sources: Vec<Vec<usize>>,
}

impl<'a, P: Clone> Graph<'a, P> {
    pub fn new(algebra: &'a mut dyn Algebra<P>, states: usize) -> Self {
        Self { algebra, edges: vec![Vec::new(); states], sources: vec![Vec::new(); states] }
    }

    pub fn add(&mut self, source: usize, target: usize, path: P) -> Bounded<()> {
        match self.find(source, target) {
            Ok(at) => {
                self.edges[source][at].1 = self.algebra.either(self.edges[source][at].1.clone(), path)?
            }
            Err(at) => {
                self.edges[source].insert(at, (target, path));
                let (Ok(at) | Err(at)) = self.sources[target].binary_search(&source);
                self.sources[target].insert(at, source);
            }
        }
        Ok(())
    }

    /// Removes the states before `entry`, and gives the paths from it to each state after it.
    pub fn paths_from(mut self, entry: usize) -> Bounded<Vec<(usize, P)>> {
        // Of two states that cost the same, the later is removed first, so that the result shares prefixes.
        let mut left: Vec<usize> = (0..entry).rev().collect();
        while let Some(index) = (0..left.len()).min_by_key(|&index| self.cost(left[index])) {
            self.remove(left.remove(index))?;
        }
        Ok(self.edges.swap_remove(entry))
    }

    fn find(&self, source: usize, target: usize) -> Result<usize, usize> {
        self.edges[source].binary_search_by(|edge| edge.0.cmp(&target))
    }

    fn take(&mut self, source: usize, target: usize) -> Option<P> {
        let at = self.find(source, target).ok()?;
        Some(self.edges[source].remove(at).1)
    }

    /// How many edges its removal makes.
    fn cost(&self, state: usize) -> usize {
        let loops = usize::from(self.find(state, state).is_ok());
        (self.sources[state].len() - loops) * (self.edges[state].len() - loops)
    }

    fn remove(&mut self, state: usize) -> Bounded<()> {
        let (round, exits) = (self.take(state, state), std::mem::take(&mut self.edges[state]));
        for &(target, _) in &exits {
            let (Ok(at) | Err(at)) = self.sources[target].binary_search(&state);
            self.sources[target].remove(at);
        }
        for source in std::mem::take(&mut self.sources[state]) {
            let Some(entrance) = self.take(source, state) else { continue };
            for (target, exit) in &exits {
                let path = self.algebra.through(entrance.clone(), round.clone(), exit.clone())?;
                self.add(source, *target, path)?;
            }
        }
        Ok(())
    }
}
