//! What a node must keep so that its children can be listed again, and the steps that list them.
//!
//! Each choice in a pattern needs a test. Most can look at how many values some field has left, and a literal gets a
//! field only where a test needs it. Where no count tells, as in `(a | b)*`, the node lists some children in an `order`.

use super::pattern::{EMPTY, Pattern};
use super::units::{Unit, Units};
use crate::emit::shapes::Key;
use crate::sets::distinct;
use crate::syntax::Times;

/// Looking for less to keep stops after this much [work](Pattern::work). What is left is only more than is needed.
const MOST_WORK: usize = 100_000;

pub(super) enum Step {
    Child(Unit),
    Choose(Vec<(Test, Vec<Step>)>, Vec<Step>),
    While(Test, Vec<Step>),
    Times(u32, Vec<Step>),
    Listed,
}

pub(super) enum Test {
    More(Vec<Unit>, u32),
    Next(Vec<Unit>),
}

pub(super) struct Plan {
    /// For each unit, whether it has a field.
    pub is_kept: Vec<bool>,
    /// For each unit, whether the `order` lists it.
    pub is_listed: Vec<bool>,
    pub steps: Vec<Step>,
}

/// What comes after a part of a pattern.
#[derive(Clone)]
struct Rest {
    /// How many children of each unit with a field it has. `None` if that varies.
    counts: Vec<Option<u32>>,
    /// The listed units that can come first, in order.
    first: Vec<Unit>,
}

struct Planner<'a> {
    units: &'a Units,
    is_kept: Vec<bool>,
    is_listed: Vec<bool>,
}

pub(super) fn plan(pattern: Option<&Pattern>, units: &Units) -> Plan {
    let all = |value| vec![value; units.children.len()];
    let mut planner = Planner { units, is_kept: units.needs_field.clone(), is_listed: all(false) };
    let Some(steps) = pattern.and_then(|pattern| planner.least(pattern)) else {
        return Plan { is_kept: units.needs_field.clone(), is_listed: all(true), steps: vec![Step::Listed] };
    };
    Plan { is_kept: planner.is_kept, is_listed: planner.is_listed, steps }
}

impl Planner<'_> {
    fn unit(&self, key: Key) -> Unit {
        self.units.of_key[&key]
    }

    /// The steps with as little kept and listed as one pass over the units can reach.
    fn least(&mut self, pattern: &Pattern) -> Option<Vec<Step>> {
        let needs_field = &self.units.needs_field;
        let end = Rest { counts: vec![Some(0); needs_field.len()], first: Vec::new() };
        let attempt = |planner: &Self| planner.steps(pattern, &end);
        if let Some(steps) = attempt(self) {
            return Some(steps);
        }
        let (fields, literals): (Vec<Unit>, Vec<Unit>) =
            (0..needs_field.len()).rev().partition(|&it| needs_field[it]);
        let thin_out = |planner: &mut Self, flags: fn(&mut Self) -> &mut Vec<bool>, units: &[Unit]| {
            flags(planner).fill(true);
            let mut steps = attempt(planner)?;
            for &unit in units.iter().take(MOST_WORK / pattern.work()) {
                flags(planner)[unit] = false;
                match attempt(planner) {
                    Some(fewer) => steps = fewer,
                    None => flags(planner)[unit] = true,
                }
            }
            Some(steps)
        };
        thin_out(self, |it| &mut it.is_kept, &literals).or_else(|| {
            self.is_kept = needs_field.clone();
            thin_out(self, |it| &mut it.is_listed, &[literals, fields].concat())
        })
    }

    fn steps(&self, pattern: &Pattern, rest: &Rest) -> Option<Vec<Step>> {
        Some(match pattern {
            Pattern::Leaf(keys) => vec![Step::Child(self.unit(keys[0]))],
            Pattern::Sequence(items) => {
                let (mut rest, mut steps) = (rest.clone(), Vec::new());
                for item in items.iter().rev() {
                    self.steps(item, &rest)?.into_iter().rev().for_each(|step| steps.push(step));
                    self.put_before(&mut rest, item);
                }
                steps.reverse();
                steps
            }
            Pattern::Choice(branches) => {
                let (mut left, mut tested) = (Vec::new(), Vec::new());
                branches.iter().for_each(|branch| left.push(self.branch(branch)));
                while left.len() > 1 {
                    let (index, test) =
                        (0..left.len()).find_map(|index| Some((index, self.test(&left, index, rest)?)))?;
                    tested.push((test, self.steps(left.remove(index).pattern, rest)?));
                }
                vec![Step::Choose(tested, self.steps(left[0].pattern, rest)?)]
            }
            Pattern::Repeat(item, times) => {
                let mut inside = rest.clone();
                self.put_before(&mut inside, &Pattern::Repeat(item.clone(), Times::ANY));
                let mut steps = match times.min {
                    0 => Vec::new(),
                    1 => self.steps(item, &inside)?,
                    turns => vec![Step::Times(turns, self.steps(item, &inside)?)],
                };
                if times.max != Some(times.min) {
                    let test = self.test(&[self.branch(item), self.branch(&EMPTY)], 0, rest)?;
                    steps.push(Step::While(test, self.steps(item, &inside)?));
                }
                steps
            }
        })
    }

    fn put_before(&self, rest: &mut Rest, item: &Pattern) {
        let Branch { counts, mut first, is_silent, .. } = self.branch(item);
        for (unit, times) in counts {
            let count = &mut rest.counts[unit];
            *count =
                count.filter(|_| times.max == Some(times.min)).and_then(|count| count.checked_add(times.min));
        }
        if is_silent {
            first.append(&mut rest.first);
        }
        rest.first = distinct(first);
    }

    fn branch<'p>(&self, pattern: &'p Pattern) -> Branch<'p> {
        let (mut units, mut counts, mut first) = (Vec::new(), Vec::new(), Vec::new());
        pattern.for_each_leaf(&mut |keys| units.push(self.unit(keys[0])));
        units.retain(|&unit| self.is_kept[unit]);
        for unit in distinct(units) {
            counts.push((unit, pattern.count(&|key| self.unit(key) == unit)));
        }
        let is_silent = self.add_first(pattern, &mut first);
        Branch { pattern, counts, first: distinct(first), is_silent }
    }

    /// Tells whether the pattern can do without any listed child.
    fn add_first(&self, pattern: &Pattern, first: &mut Vec<Unit>) -> bool {
        match pattern {
            Pattern::Leaf(keys) => {
                let unit = self.unit(keys[0]);
                first.extend(self.is_listed[unit].then_some(unit));
                !self.is_listed[unit]
            }
            Pattern::Sequence(items) => items.iter().all(|item| self.add_first(item, first)),
            Pattern::Choice(branches) => branches.iter().filter(|it| self.add_first(it, first)).count() > 0,
            Pattern::Repeat(item, times) => self.add_first(item, first) || times.min == 0,
        }
    }

    /// A test that holds if the branch at `index` is taken, and fails if another is.
    fn test(&self, branches: &[Branch<'_>], index: usize, rest: &Rest) -> Option<Test> {
        let (branch, others) = (&branches[index], branches[..index].iter().chain(&branches[index + 1..]));
        let (mut own, mut own_later) = (Vec::new(), 0_u32);
        for &(unit, times) in &branch.counts {
            let Some(later) = rest.counts[unit] else { continue };
            match others.clone().try_fold(0, |most, other| Some(most.max(other.most_of(unit)?))) {
                Some(most) if times.min > most => {
                    return Some(Test::More(vec![unit], later.checked_add(most)?));
                }
                Some(0) => {
                    own.push(unit);
                    own_later = own_later.checked_add(later)?;
                }
                _ => {}
            }
        }
        if !own.is_empty() && branch.pattern.count(&|key| own.contains(&self.unit(key))).min > 0 {
            return Some(Test::More(own, own_later));
        }
        let meets = |units: &[Unit]| units.iter().any(|unit| branch.first.binary_search(unit).is_ok());
        let is_rival = |other: &Branch<'_>| meets(&other.first) || other.is_silent && meets(&rest.first);
        (!branch.is_silent && !others.clone().any(is_rival)).then(|| Test::Next(branch.first.clone()))
    }
}

struct Branch<'p> {
    pattern: &'p Pattern,
    /// Of the units that have fields, in order.
    counts: Vec<(Unit, Times)>,
    /// The listed units that can come first, in order.
    first: Vec<Unit>,
    /// Whether it can do without any listed child.
    is_silent: bool,
}

impl Branch<'_> {
    /// How many children of the unit it has at most. `None` if there is no bound.
    fn most_of(&self, unit: Unit) -> Option<u32> {
        self.counts.binary_search_by_key(&unit, |count| count.0).map_or(Some(0), |at| self.counts[at].1.max)
    }
}
