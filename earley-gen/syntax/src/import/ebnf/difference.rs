//! `A - B` and its kin: the subset construction on both sides at once, Moore's minimisation, and then the elimination of states
//! to get an expression back.

use super::ended::Ended;
use super::regular::{Regular, Shape};
use crate::graph;
use crate::import::char_set::{CharSet, LAST};
use crate::import::elimination::{Algebra, Bounded, Graph};
use crate::limits;
use crate::sets::distinct;
use crate::subsets::{EmptyClosure, determinize};
use crate::syntax::Times;

/// The NFA states in which the left and the right side have matched.
const ENDS: [u32; 2] = [0, 1];

/// A state of the NFA.
#[derive(Default)]
struct Step<'r> {
    /// With `None`, its edges are empty.
    takes: Option<&'r CharSet>,
    next: Vec<u32>,
}

/// A state of the deterministic automaton.
#[derive(PartialEq, Eq, Hash)]
struct State {
    accepts: bool,
    /// The target for each class of characters.
    next: Vec<u32>,
}

/// Tells from whether each side has matched whether the result does.
type Verdict = fn(bool, bool) -> bool;

pub(super) fn difference(left: &Regular, right: &Regular) -> Bounded<Regular> {
    if let (Shape::Set(left), Shape::Set(right)) = (&*left.shape, &*right.shape) {
        return Ok(Regular::set(left.without(right)));
    } else if !left.has_end && !right.has_end {
        return combine(left, right, |left, right| left && !right);
    }
    let (left, right) = (Ended::of(left)?, Ended::of(right)?);
    let at_end = Regular::sequence(&[difference(&left.at_end, &right.at_end)?, Regular::end()]);
    bounded(Regular::choice(&[difference(&left.open, &right.open)?, at_end]))
}

/// Neither side may hold the end of the text.
pub(super) fn intersection(left: &Regular, right: &Regular) -> Bounded<Regular> {
    combine(left, right, |left, right| left && right)
}

/// Whether some text matches both sides, which may not hold the end of the text.
pub(super) fn overlap(left: &Regular, right: &Regular) -> Bounded<bool> {
    Ok(automaton(left, right, |left, right| left && right)?.0.iter().any(|state| state.accepts))
}

/// The same expression without the empty text, which no token may match.
pub(super) fn not_empty(regular: &Regular) -> Bounded<Regular> {
    match &*regular.shape {
        _ if !regular.can_be_empty => Ok(regular.clone()),
        Shape::Repeat(item, Times::OPTIONAL) if !item.can_be_empty => Ok(item.clone()),
        Shape::Repeat(item, Times::ANY) if !item.can_be_empty => Ok(item.clone().repeat(Times::SOME)),
        _ => difference(regular, &Regular::text("")),
    }
}

fn automaton(left: &Regular, right: &Regular, verdict: Verdict) -> Bounded<(Vec<State>, Vec<CharSet>)> {
    let mut steps = vec![Step::default(), Step::default()];
    let starts = [add(&mut steps, left, ENDS[0]), add(&mut steps, right, ENDS[1])];
    let classes = classes(&steps);
    Ok((subsets(&steps, &starts, &classes, verdict)?, classes))
}

fn combine(left: &Regular, right: &Regular, verdict: Verdict) -> Bounded<Regular> {
    let (states, classes) = automaton(left, right, verdict)?;
    let renumbered = |state: &State, merged: &[u32]| State {
        accepts: state.accepts,
        next: state.next.iter().map(|&target| merged[target as usize]).collect(),
    };
    let minimal = graph::merged(&states, usize::MAX, renumbered);
    eliminate(&minimal.expect("the rounds have no limit"), &classes)
}

/// Checks the limits on the size and the nesting of a pattern.
pub(super) fn bounded(regular: Regular) -> Bounded<Regular> {
    within_size(regular.size)?;
    limits::check("the nesting of this as a pattern", regular.depth, limits::NESTING)?;
    Ok(regular)
}

pub(super) fn within_size(size: usize) -> Bounded<()> {
    limits::check("the size of this as a pattern", size, limits::PATTERN_SIZE)
}

/// Thompson's construction: adds the states of `regular`, which lead on to `next`, and gives the first.
fn add<'r>(steps: &mut Vec<Step<'r>>, regular: &'r Regular, next: u32) -> u32 {
    let step = match &*regular.shape {
        Shape::Set(set) => Step { takes: Some(set), next: vec![next] },
        Shape::End => Step::default(),
        Shape::Sequence(parts) => return parts.iter().rfold(next, |next, part| add(steps, part, next)),
        Shape::Choice(parts) => {
            Step { takes: None, next: parts.iter().map(|part| add(steps, part, next)).collect() }
        }
        Shape::Repeat(item, Times::OPTIONAL) => {
            Step { takes: None, next: vec![add(steps, item, next), next] }
        }
        Shape::Repeat(item, times) => {
            let fork = steps.len() as u32;
            steps.push(Step::default());
            let first = add(steps, item, fork);
            steps[fork as usize].next = vec![first, next];
            return if times.min == 0 { fork } else { first };
        }
    };
    steps.push(step);
    steps.len() as u32 - 1
}

/// Groups the characters that no step tells apart.
fn classes(steps: &[Step<'_>]) -> Vec<CharSet> {
    let sets: Vec<&CharSet> = distinct(steps.iter().filter_map(|step| step.takes).collect());
    let mut bounds = vec![0, LAST + 1];
    for set in &sets {
        set.ranges().iter().for_each(|&(low, high)| bounds.extend_from_slice(&[low, high + 1]));
    }
    let bounds = distinct(bounds);
    // Each range between two bounds, after the indexes of the sets that hold it.
    let mut ranges: Vec<_> = bounds.windows(2).map(|pair| (Vec::new(), (pair[0], pair[1] - 1))).collect();
    for (index, set) in sets.iter().enumerate() {
        for &(low, high) in set.ranges() {
            let covered =
                bounds.partition_point(|&bound| bound < low)..bounds.partition_point(|&bound| bound <= high);
            ranges[covered].iter_mut().for_each(|(holders, _)| holders.push(index));
        }
    }
    let mut classes = Vec::new();
    for class in distinct(ranges).chunk_by(|one, other| one.0 == other.0) {
        classes.push(CharSet::new(&class.iter().map(|(_, range)| *range).collect::<Vec<_>>()));
    }
    classes
}

fn subsets(steps: &[Step<'_>], starts: &[u32], classes: &[CharSet], verdict: Verdict) -> Bounded<Vec<State>> {
    let mut closure = EmptyClosure::new(steps.len());
    let mut subset = |states: &[u32], work: &mut usize| {
        closure.of(states, work, |state, pending| {
            let Step { takes, next } = &steps[state as usize];
            pending.extend_from_slice(if takes.is_none() { next } else { &[] });
            takes.is_some() || ENDS.contains(&state)
        })
    };
    let mut transitions = 0;
    determinize([subset(starts, &mut 0)], subset, |members, subsets| {
        transitions += (members.len() + 1) * classes.len();
        limits::check("the number of states of this difference", subsets.count(), limits::DIFFERENCE_STATES)?;
        limits::check("the number of transitions of this difference", transitions, limits::EDGES)?;
        let mut next = Vec::new();
        for class in classes {
            let mut targets = Vec::new();
            for &member in members {
                let step = &steps[member as usize];
                targets.extend(step.takes.filter(|set| set.overlaps(class)).map(|_| step.next[0]));
            }
            next.push(subsets.target(&targets));
        }
        Ok(State { accepts: verdict(members.contains(&ENDS[0]), members.contains(&ENDS[1])), next })
    })
}

fn eliminate(states: &[State], classes: &[CharSet]) -> Bounded<Regular> {
    let (entry, exit) = (states.len(), states.len() + 1);
    let mut patterns = BoundedPatterns;
    let mut graph = Graph::new(&mut patterns, exit + 1);
    graph.add(entry, 0, Regular::text(""))?;
    for (source, State { accepts, next }) in states.iter().enumerate() {
        let edges = distinct(next.iter().enumerate().map(|(class, &to)| (to, class as u32)).collect());
        for edge in edges.chunk_by(|one, other| one.0 == other.0) {
            let (target, mut ranges) = (edge[0].0, Vec::new());
            edge.iter().for_each(|&(_, class)| ranges.extend_from_slice(classes[class as usize].ranges()));
            let State { accepts, next } = &states[target as usize];
            if *accepts || next.iter().any(|&next| next != target) {
                graph.add(source, target as usize, Regular::set(CharSet::new(&ranges)))?;
            }
        }
        if *accepts {
            graph.add(source, exit, Regular::text(""))?;
        }
    }
    Ok(graph.paths_from(entry)?.pop().map_or_else(Regular::nothing, |(_, path)| path))
}

struct BoundedPatterns;

impl Algebra<Regular> for BoundedPatterns {
    fn either(&mut self, one: Regular, other: Regular) -> Bounded<Regular> {
        bounded(Regular::choice(&[one, other]))
    }

    fn through(&mut self, entrance: Regular, round: Option<Regular>, exit: Regular) -> Bounded<Regular> {
        let rounds = round.unwrap_or_else(Regular::nothing).repeat(Times::ANY);
        bounded(Regular::sequence(&[entrance, rounds, exit]))
    }
}
