//! Shares a budget among the conflicts: first a quick look at each in turn, then all at once, shortest first.

use super::ground::Ground;
use super::items::Conflict;
use super::pairs::{Pairs, Reach};
use super::witness::Witness;
use crate::check::shortest::{LONGEST_EXAMPLE, NEVER};
use crate::grammar::Id;
use std::collections::BTreeMap;

/// The steps that each group of conflicts gets in the first round. They double in each round after it.
const FIRST_TURN: usize = 500;

/// What the search found, beside the examples that the witness keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// Every conflict was followed to its end, and none leads to two readings.
    Refuted,
    /// It met two readings that `%prefer` settles.
    Settled,
    Open,
}

struct Search<'a, 'w> {
    ground: &'a Ground<'a>,
    witness: &'a mut Witness<'w>,
    /// For each group, the length of its example so far.
    bounds: Vec<u32>,
    ending: Ending,
}

pub(super) fn search<'a>(ground: &'a Ground<'a>, witness: &'a mut Witness<'_>, budget: usize) -> Ending {
    let groups = groups(ground);
    let mut search = Search { ground, witness, bounds: vec![NEVER; groups.len()], ending: Ending::Refuted };
    let start = |pairs: &mut Pairs<'_>, group: usize, limit: usize| {
        for &conflict in &groups[group] {
            if pairs.steps < limit {
                pairs.start_from(conflict, group);
            }
        }
    };

    let mut open: Vec<_> = (0..groups.len()).map(|group| (group, Pairs::new(ground, Reach::Quick))).collect();
    let (mut left, mut turn) = (budget / 2, FIRST_TURN);
    while left > 0 && !open.is_empty() {
        open.retain_mut(|(group, pairs)| {
            let (before, limit) = (pairs.steps, pairs.steps + turn.min(left));
            if before == 0 {
                start(pairs, *group, limit.min(turn / 2));
            }
            search.run(pairs, limit);
            left = left.saturating_sub(pairs.steps - before);
            !pairs.is_exhausted()
        });
        turn *= 2;
    }
    drop(open);

    let (mut pairs, limit) = (Pairs::new(ground, Reach::Exhaustive), budget / 2 + left);
    (0..groups.len()).for_each(|group| start(&mut pairs, group, limit / 2));
    let has_all = pairs.steps < limit / 2;
    search.run(&mut pairs, limit);
    match search.ending {
        Ending::Refuted if !(has_all && pairs.is_exhausted()) => Ending::Open,
        ending => ending,
    }
}

/// The conflicts between the same two states of diagrams are one mistake. Those near the start come first.
fn groups<'a>(ground: &Ground<'a>) -> Vec<Vec<Conflict<'a>>> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let mut conflicts = ground.items.conflicts.clone();
    let distance =
        |conflict: &Conflict<'_>| conflict.items.map(|item| ground.context_length(item)).into_iter().max();
    conflicts.sort_by_cached_key(distance);
    for conflict in conflicts {
        groups
            .entry(conflict.items.map(|item| ground.items.list[item as usize].state))
            .or_default()
            .push(conflict);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_cached_key(|group| distance(&group[0]));
    groups
}

impl Search<'_, '_> {
    fn run(&mut self, pairs: &mut Pairs<'_>, limit: usize) {
        while let Some(meeting) = pairs.next_meeting(&self.bounds, limit) {
            let rule = self.ground.diagrams.rules[meeting.rule.index()].written;
            if self.witness.is_settled(rule) {
                self.ending = Ending::Settled;
                continue;
            } else if self.ending == Ending::Refuted {
                self.ending = Ending::Open;
            }
            let is_shown = self.witness.has_example(rule, meeting.length)
                || meeting.length <= LONGEST_EXAMPLE && {
                    let (entry, tokens) = pairs.sentence(&meeting);
                    self.witness.try_sentence(entry, &tokens, rule, &mut pairs.steps)
                };
            if is_shown {
                self.bounds[meeting.group] = meeting.length;
            }
        }
    }
}
