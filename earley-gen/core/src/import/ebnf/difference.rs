//! `A - B`: the subset construction on both sides at once, Moore's minimisation, and then the elimination of states
//! (Brzozowski and McCluskey, 1963) to get an expression back.

use super::regular::{Regular, Shape};
use crate::import::CharSet;
use crate::import::char_set::LAST;
use crate::limits;
use crate::syntax::Times;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// What was too large, and its limit.
pub(super) type Bounded<T> = Result<T, (&'static str, usize)>;

/// The steps at which the left and the right side have matched.
const ENDS: [usize; 2] = [0, 1];

#[derive(Default)]
struct Step<'r> {
    takes: Option<&'r CharSet>,
    next: Vec<usize>,
}

#[derive(PartialEq, Eq, Hash)]
struct State {
    accepts: bool,
    /// For each class of characters.
    next: Vec<usize>,
}

pub(super) fn difference(left: &Regular, right: &Regular) -> Bounded<Regular> {
    if let (Shape::Set(left), Shape::Set(right)) = (&*left.shape, &*right.shape) {
        return Ok(Regular::set(left.complement().union(right).complement()));
    }
    let mut steps = vec![Step::default(), Step::default()];
    let starts = vec![add(&mut steps, left, ENDS[0]), add(&mut steps, right, ENDS[1])];
    let classes = classes(&steps);
    eliminate(&minimal(&subsets(&steps, starts, &classes)?), &classes)
}

/// Refuses what no pattern may be.
pub(super) fn bounded(regular: Regular) -> Bounded<Regular> {
    within_size(regular.size)?;
    if regular.depth > limits::NESTING {
        Err(("the nesting of this as a pattern", limits::NESTING))
    } else {
        Ok(regular)
    }
}

pub(super) fn within_size(size: usize) -> Bounded<()> {
    if size > limits::PATTERN_SIZE {
        Err(("the size of this as a pattern", limits::PATTERN_SIZE))
    } else {
        Ok(())
    }
}

/// The first step of `regular`, which goes on to `next`.
fn add<'r>(steps: &mut Vec<Step<'r>>, regular: &'r Regular, next: usize) -> usize {
    let step = match &*regular.shape {
        Shape::Set(set) => Step { takes: Some(set), next: vec![next] },
        Shape::Sequence(parts) => return parts.iter().rfold(next, |next, part| add(steps, part, next)),
        Shape::Choice(parts) => {
            Step { takes: None, next: parts.iter().map(|part| add(steps, part, next)).collect() }
        }
        Shape::Repeat(item, Times::OPTIONAL) => {
            Step { takes: None, next: vec![add(steps, item, next), next] }
        }
        Shape::Repeat(item, times) => {
            let fork = steps.len();
            steps.push(Step::default());
            let first = add(steps, item, fork);
            steps[fork].next = vec![first, next];
            return if times.min == 0 { fork } else { first };
        }
    };
    steps.push(step);
    steps.len() - 1
}

/// Groups the characters that no step tells apart.
fn classes(steps: &[Step<'_>]) -> Vec<CharSet> {
    let sets: BTreeSet<&CharSet> = steps.iter().filter_map(|step| step.takes).collect();
    let ends = sets.iter().flat_map(|set| set.ranges()).flat_map(|(low, high)| [low, high + 1]);
    let bounds: Vec<u32> = ends.chain([0, LAST + 1]).collect::<BTreeSet<_>>().into_iter().collect();
    let mut holders = vec![Vec::new(); bounds.len() - 1];
    for (index, set) in sets.iter().enumerate() {
        for (low, high) in set.ranges() {
            let stretches =
                bounds.partition_point(|&bound| bound < low)..bounds.partition_point(|&bound| bound <= high);
            holders[stretches].iter_mut().for_each(|holders| holders.push(index));
        }
    }
    let mut classes: BTreeMap<Vec<usize>, Vec<(u32, u32)>> = BTreeMap::new();
    for (holders, stretch) in holders.into_iter().zip(bounds.windows(2)) {
        classes.entry(holders).or_default().push((stretch[0], stretch[1] - 1));
    }
    classes.into_values().map(CharSet::new).collect()
}

fn subsets(steps: &[Step<'_>], starts: Vec<usize>, classes: &[CharSet]) -> Bounded<Vec<State>> {
    let closure = |mut pending: Vec<usize>| {
        let mut reached = BTreeSet::new();
        while let Some(step) = pending.pop() {
            if reached.insert(step) && steps[step].takes.is_none() {
                pending.extend(&steps[step].next);
            }
        }
        reached
            .into_iter()
            .filter(|step| steps[*step].takes.is_some() || ENDS.contains(step))
            .collect::<Vec<_>>()
    };
    let mut subsets = vec![closure(starts)];
    let (mut ids, mut states, mut work) = (HashMap::from([(subsets[0].clone(), 0)]), Vec::new(), 0);
    while let Some(subset) = subsets.get(states.len()).cloned() {
        work += (subset.len() + 1) * classes.len();
        if subsets.len() > limits::DIFFERENCE_STATES {
            return Err(("the number of states of this difference", limits::DIFFERENCE_STATES));
        } else if work > limits::EDGES {
            return Err(("the number of transitions of this difference", limits::EDGES));
        }
        let target = |class: &CharSet| {
            let taking = subset
                .iter()
                .map(|&step| &steps[step])
                .filter(|step| step.takes.is_some_and(|set| set.overlaps(class)));
            *ids.entry(closure(taking.map(|step| step.next[0]).collect())).or_insert_with_key(|target| {
                subsets.push(target.clone());
                subsets.len() - 1
            })
        };
        let next = classes.iter().map(target).collect();
        states.push(State { accepts: subset.contains(&ENDS[0]) && !subset.contains(&ENDS[1]), next });
    }
    Ok(states)
}

/// The first state stays the first.
fn minimal(states: &[State]) -> Vec<State> {
    let renumbered = |state: &State, classes: &[u32]| State {
        accepts: state.accepts,
        next: state.next.iter().map(|&target| classes[target] as usize).collect(),
    };
    crate::graph::merged(states, usize::MAX, renumbered).expect("the rounds have no limit")
}

fn eliminate(states: &[State], classes: &[CharSet]) -> Bounded<Regular> {
    let (entry, exit) = (states.len(), states.len() + 1);
    let mut graph =
        Graph { edges: vec![BTreeMap::new(); exit + 1], sources: vec![BTreeSet::new(); exit + 1] };
    graph.add(entry, 0, Regular::text(""))?;
    for (source, State { accepts, next }) in states.iter().enumerate() {
        let mut ranges: BTreeMap<usize, Vec<(u32, u32)>> = BTreeMap::new();
        next.iter()
            .zip(classes)
            .for_each(|(&target, class)| ranges.entry(target).or_default().extend(class.ranges()));
        for (target, ranges) in ranges {
            let is_dead = !states[target].accepts && states[target].next.iter().all(|&next| next == target);
            if !is_dead {
                graph.add(source, target, Regular::set(CharSet::new(ranges)))?;
            }
        }
        if *accepts {
            graph.add(source, exit, Regular::text(""))?;
        }
    }
    // Of equals the last goes first, which shares what leads to it.
    let mut left: Vec<usize> = (0..states.len()).rev().collect();
    while let Some(index) = (0..left.len()).min_by_key(|&index| graph.cost(left[index])) {
        graph.remove(left.remove(index))?;
    }
    Ok(graph.edges[entry].remove(&exit).unwrap_or_else(Regular::nothing))
}

struct Graph {
    edges: Vec<BTreeMap<usize, Regular>>,
    sources: Vec<BTreeSet<usize>>,
}

impl Graph {
    fn add(&mut self, source: usize, target: usize, path: Regular) -> Bounded<()> {
        let paths = self.edges[source].remove(&target).into_iter().chain([path]);
        self.edges[source].insert(target, bounded(Regular::choice(paths))?);
        self.sources[target].insert(source);
        Ok(())
    }

    /// How many edges its removal makes.
    fn cost(&self, state: usize) -> usize {
        let loops = usize::from(self.edges[state].contains_key(&state));
        (self.sources[state].len() - loops) * (self.edges[state].len() - loops)
    }

    fn remove(&mut self, state: usize) -> Bounded<()> {
        let mut exits = std::mem::take(&mut self.edges[state]);
        let rounds = exits.remove(&state).unwrap_or_else(Regular::nothing).repeat(Times::ANY);
        for &target in exits.keys() {
            self.sources[target].remove(&state);
        }
        for source in std::mem::take(&mut self.sources[state]) {
            let Some(entrance) = self.edges[source].remove(&state) else { continue };
            for (&target, exit) in &exits {
                self.add(
                    source,
                    target,
                    Regular::sequence([entrance.clone(), rounds.clone(), exit.clone()]),
                )?;
            }
        }
        Ok(())
    }
}
