//! Shares the search's budget among the conflicts. Each gets a quick search in turn, and then one exhaustive search
//! covers them all, shortest sentences first.

use super::items::Conflict;
use super::pairs::{Pairs, Reach};
use super::space::SearchSpace;
use super::witness::Witness;
use crate::check::shortest::{LONGEST_EXAMPLE, NEVER};
use crate::grammar::Id;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// The steps that each group of conflicts gets at its first turn. Each later turn doubles its steps so far.
const FIRST_TURN: usize = 500;

/// How the search ended. The examples that it found are kept by the [`Witness`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// Every conflict was followed to its end, and none leads to two readings.
    Refuted,
    /// It met two readings that `%prefer` settles.
    Settled,
    Open,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Until {
    Example,
    /// Each group has a shortest example.
    Shortest,
    Limit,
}

struct Search<'a, 'w> {
    space: &'a SearchSpace<'a>,
    witness: &'a mut Witness<'w>,
    groups: Vec<Vec<Conflict<'a>>>,
    /// For each group, the length of its example so far.
    bounds: Vec<u32>,
    /// The groups that have led to readings that `%prefer` settles.
    settled: BTreeSet<usize>,
    has_met: bool,
}

pub(super) fn search<'a>(space: &'a SearchSpace<'a>, witness: &'a mut Witness<'_>, budget: usize) -> Ending {
    let groups = groups(space);
    let (bounds, settled) = (vec![NEVER; groups.len()], BTreeSet::new());
    let mut search = Search { space, witness, groups, bounds, settled, has_met: false };
    let mut left = budget / 2;
    let shown = search.search_each(&mut left);
    search.continue_searches(shown, budget / 10);
    let is_exhausted = search.search_all(budget / 2 + left);
    if !search.settled.is_empty() {
        Ending::Settled
    } else if is_exhausted && !search.has_met {
        Ending::Refuted
    } else {
        Ending::Open
    }
}

/// Groups the conflicts between the same two diagram states, which have one cause. Those in the shortest sentences come
/// first.
fn groups<'a>(space: &SearchSpace<'a>) -> Vec<Vec<Conflict<'a>>> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let mut conflicts = space.items.conflicts.clone();
    let distance =
        |conflict: &Conflict<'_>| conflict.items.map(|item| space.context_length(item)).into_iter().max();
    conflicts.sort_by_key(distance);
    for conflict in conflicts {
        groups
            .entry(conflict.items.map(|item| space.items.list[item as usize].state))
            .or_default()
            .push(conflict);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|group| distance(&group[0]));
    groups
}

impl<'a> Search<'a, '_> {
    /// Gives each group turns at a quick search. Returns the searches that found an example.
    fn search_each(&mut self, left: &mut usize) -> Vec<Pairs<'a>> {
        let fresh = |group| (group, Pairs::new(self.space, Reach::Quick));
        let mut open: VecDeque<_> = (0..self.groups.len()).map(fresh).collect();
        let mut shown = Vec::new();
        while let Some((group, mut pairs)) = open.pop_front().filter(|_| *left > 0) {
            let before = pairs.steps;
            let limit = before + before.max(FIRST_TURN).min(*left);
            if before == 0 {
                self.start(&mut pairs, group, FIRST_TURN / 2);
            }
            let is_shown = self.run(&mut pairs, limit, Until::Example);
            *left = left.saturating_sub(pairs.steps - before);
            if is_shown {
                shown.push(pairs);
            } else if !pairs.is_exhausted() {
                open.push_back((group, pairs));
            }
        }
        shown
    }

    /// Continues those searches, since one conflict can make several rules ambiguous, as a name that is both a type and
    /// a value does.
    fn continue_searches(&mut self, shown: Vec<Pairs<'a>>, budget: usize) {
        let share = budget / shown.len().max(1);
        for mut pairs in shown {
            let limit = pairs.steps + share;
            self.run(&mut pairs, limit, Until::Limit);
        }
    }

    /// Runs the exhaustive search, and tells whether it tried everything.
    fn search_all(&mut self, limit: usize) -> bool {
        let mut pairs = Pairs::new(self.space, Reach::Exhaustive);
        (0..self.groups.len()).for_each(|group| self.start(&mut pairs, group, limit / 2));
        let has_all = pairs.steps < limit / 2;
        self.run(&mut pairs, limit, Until::Shortest);
        has_all && pairs.is_exhausted()
    }

    fn start(&self, pairs: &mut Pairs<'_>, group: usize, limit: usize) {
        for &conflict in &self.groups[group] {
            if pairs.steps >= limit {
                break;
            }
            pairs.start_from(conflict, group);
        }
    }

    /// Whether it stopped at an example.
    fn run(&mut self, pairs: &mut Pairs<'_>, limit: usize, until: Until) -> bool {
        while let Some(meeting) =
            pairs.next_meeting((until == Until::Shortest).then_some(&self.bounds), limit)
        {
            self.has_met = true;
            let rule = self.space.diagrams.rules[meeting.rule.index()].written;
            // Under `%prefer`, one sentence of the group is still parsed. In a cycle, the real choice lies below the
            // node at which the two parsers meet, and may be unsettled.
            if self.witness.is_settled(rule) && !self.settled.insert(meeting.group) {
                continue;
            }
            let is_shown = self.witness.has_example(rule, meeting.length)
                || meeting.length <= LONGEST_EXAMPLE && {
                    let (entry, tokens) = pairs.sentence(&meeting);
                    self.witness.try_sentence(entry, &tokens, rule, &mut pairs.steps)
                };
            if is_shown {
                self.bounds[meeting.group] = self.bounds[meeting.group].min(meeting.length);
                if until == Until::Example {
                    return true;
                }
            }
        }
        false
    }
}
