//! What a node must keep so that its children can be listed again, and the steps that list them.
//!
//! Each choice in a pattern needs a test. Most can look at how many values some field has left, and a literal gets a
//! field only where a test needs it. Where no count tells, as in `(a | b)*`, the node lists some children in an `order`.

use super::pattern::Pattern;
use crate::emit::shapes::Key;
use crate::syntax::Times;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Looking for less to keep stops after this much [work](Pattern::work). What is left is only more than is needed.
const MOST_WORK: usize = 100_000;

/// Children that are told apart from all others, but not from one another: those of one field, or of one literal.
pub(super) type Unit = usize;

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
#[derive(Clone, Default)]
struct Rest {
    /// How many children of each unit it has, where that is not zero. `None` if that varies.
    counts: BTreeMap<Unit, Option<u32>>,
    /// The listed units that can come first.
    first: BTreeSet<Unit>,
}

struct Planner<'a> {
    units: &'a HashMap<Key, Unit>,
    is_kept: Vec<bool>,
    is_listed: Vec<bool>,
}

/// `needs_field` tells the units that are more than a literal.
pub(super) fn plan(pattern: Option<&Pattern>, units: &HashMap<Key, Unit>, needs_field: &[bool]) -> Plan {
    let all = |value| vec![value; needs_field.len()];
    let mut planner = Planner { units, is_kept: needs_field.to_vec(), is_listed: all(false) };
    let Some(steps) = pattern.and_then(|pattern| planner.least(pattern, needs_field)) else {
        return Plan { is_kept: needs_field.to_vec(), is_listed: all(true), steps: vec![Step::Listed] };
    };
    Plan { is_kept: planner.is_kept, is_listed: planner.is_listed, steps }
}

impl Planner<'_> {
    /// The steps with as little kept and listed as one pass over the units can reach.
    fn least(&mut self, pattern: &Pattern, needs_field: &[bool]) -> Option<Vec<Step>> {
        let attempt = |planner: &Self| planner.steps(pattern, &Rest::default());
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
            self.is_kept = needs_field.to_vec();
            thin_out(self, |it| &mut it.is_listed, &[literals, fields].concat())
        })
    }

    fn steps(&self, pattern: &Pattern, rest: &Rest) -> Option<Vec<Step>> {
        Some(match pattern {
            Pattern::Leaf(keys) => vec![Step::Child(self.units[&keys[0]])],
            Pattern::Sequence(items) => {
                let (mut rest, mut steps) = (rest.clone(), Vec::new());
                for item in items.iter().rev() {
                    steps.push(self.steps(item, &rest)?);
                    self.put_before(&mut rest, item);
                }
                steps.into_iter().rev().flatten().collect()
            }
            Pattern::Choice(branches) => {
                let (mut left, mut tested): (Vec<_>, _) =
                    (branches.iter().map(|it| self.branch(it)).collect(), Vec::new());
                while left.len() > 1 {
                    let (index, test) = (0..left.len()).find_map(|index| {
                        let others = left[..index].iter().chain(&left[index + 1..]);
                        Some((index, self.test(&left[index], others, rest)?))
                    })?;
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
                    let (turn, nothing) = (self.branch(item), Pattern::Sequence(Vec::new()));
                    let test = self.test(&turn, [&self.branch(&nothing)].into_iter(), rest)?;
                    steps.push(Step::While(test, self.steps(item, &inside)?));
                }
                steps
            }
        })
    }

    fn put_before(&self, rest: &mut Rest, item: &Pattern) {
        let Branch { counts, mut first, is_silent, .. } = self.branch(item);
        for (unit, times) in counts {
            let count = rest.counts.entry(unit).or_insert(Some(0));
            *count =
                count.filter(|_| times.max == Some(times.min)).and_then(|count| count.checked_add(times.min));
        }
        if is_silent {
            first.append(&mut rest.first);
        }
        rest.first = first;
    }

    fn branch<'p>(&self, pattern: &'p Pattern) -> Branch<'p> {
        let (mut counts, mut first) = (BTreeMap::new(), BTreeSet::new());
        pattern.for_each_leaf(&mut |keys| {
            let unit = self.units[&keys[0]];
            if self.is_kept[unit] {
                counts.entry(unit).or_insert_with(|| pattern.count(&|key| self.units[&key] == unit));
            }
        });
        let is_silent = self.add_first(pattern, &mut first);
        Branch { pattern, counts, first, is_silent }
    }

    /// Tells whether the pattern can do without any listed child.
    fn add_first(&self, pattern: &Pattern, first: &mut BTreeSet<Unit>) -> bool {
        match pattern {
            Pattern::Leaf(keys) => {
                let unit = self.units[&keys[0]];
                first.extend(self.is_listed[unit].then_some(unit));
                !self.is_listed[unit]
            }
            Pattern::Sequence(items) => items.iter().all(|item| self.add_first(item, first)),
            Pattern::Choice(branches) => branches.iter().filter(|it| self.add_first(it, first)).count() > 0,
            Pattern::Repeat(item, times) => self.add_first(item, first) || times.min == 0,
        }
    }

    /// A test that holds if `branch` is taken, and fails if one of the `others` is.
    fn test<'b>(
        &self,
        branch: &Branch<'_>,
        others: impl Iterator<Item = &'b Branch<'b>> + Clone,
        rest: &Rest,
    ) -> Option<Test> {
        let (mut own, mut own_later) = (Vec::new(), 0_u32);
        for (&unit, times) in &branch.counts {
            let Some(later) = rest.counts.get(&unit).copied().unwrap_or(Some(0)) else { continue };
            let mut elsewhere =
                others.clone().map(|other| other.counts.get(&unit).map_or(Some(0), |it| it.max));
            match elsewhere.try_fold(0, |most, count| Some(most.max(count?))) {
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
        if !own.is_empty() && branch.pattern.count(&|key| own.contains(&self.units[&key])).min > 0 {
            return Some(Test::More(own, own_later));
        }
        let is_apart = |other: &Branch<'_>| {
            branch.first.is_disjoint(&other.first)
                && (!other.is_silent || branch.first.is_disjoint(&rest.first))
        };
        (!branch.is_silent && others.clone().all(is_apart))
            .then(|| Test::Next(branch.first.iter().copied().collect()))
    }
}

struct Branch<'p> {
    pattern: &'p Pattern,
    /// Of the units that have fields.
    counts: BTreeMap<Unit, Times>,
    first: BTreeSet<Unit>,
    /// Whether it can do without any listed child.
    is_silent: bool,
}
