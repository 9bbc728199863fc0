//! Shares the search's budget among the conflicts. Each gets a quick search in turn, and then one exhaustive search
//! covers them all, shortest sentences first.

use super::items::Conflict;
use super::pairs::{Pairs, Reach};
use super::space::SearchSpace;
use super::witness::Witness;
use super::{Judgement, Verdict};
use crate::check::shortest::{LONGEST_EXAMPLE, NEVER};
use std::collections::VecDeque;

/// The steps that each group of conflicts gets at its first turn. Each later turn doubles its steps so far.
const FIRST_TURN: usize = 500;

struct Search<'a> {
    space: &'a SearchSpace<'a>,
    witness: Witness<'a>,
    groups: Vec<Vec<Conflict<'a>>>,
    /// For each group, the length of its example so far.
    bounds: Vec<u32>,
    /// For each group, whether it has led to readings that `%prefer` settles.
    settled: Vec<bool>,
    has_met: bool,
}

pub(super) fn search<'a>(space: &'a SearchSpace<'a>, witness: Witness<'a>, budget: usize) -> Judgement {
    let groups = groups(space);
    let (bounds, settled) = (vec![NEVER; groups.len()], vec![false; groups.len()]);
    let mut search = Search { space, witness, groups, bounds, settled, has_met: false };
    let mut left = budget / 2;
    let shown = search.search_each(&mut left);
    // One conflict can make several rules ambiguous, as a name that is both a type and a value does.
    let share = budget / 10 / shown.len().max(1);
    for mut pairs in shown {
        let limit = pairs.steps + share;
        while search.next_example(&mut pairs, limit) {}
    }
    let is_exhausted = search.search_all(budget / 2 + left);

    let warnings = search.witness.into_warnings();
    if !warnings.is_empty() {
        Judgement { verdict: Verdict::Ambiguous, reason: "a text has two readings", warnings }
    } else if search.settled.contains(&true) {
        Judgement::unknown("`%prefer` settles each ambiguity that the search found")
    } else if is_exhausted && !search.has_met && space.items.is_complete {
        Judgement::proved("no conflict of its LALR(1) automaton leads to two readings")
    } else {
        Judgement::unknown("the search found no example within its budget")
    }
}

/// Groups the conflicts between the same two diagram states, which have one cause. Those in the shortest sentences come
/// first.
fn groups<'a>(space: &SearchSpace<'a>) -> Vec<Vec<Conflict<'a>>> {
    let (items, mut sorted) = (space.items, Vec::new());
    for (index, &Conflict { items: [one, other], .. }) in items.conflicts.iter().enumerate() {
        let states = (items.list[one as usize].state, items.list[other as usize].state);
        sorted.push((states, space.context_length(one).max(space.context_length(other)), index));
    }
    sorted.sort_unstable();
    let (mut groups, mut order) = (Vec::<Vec<_>>::new(), Vec::new());
    for group in sorted.chunk_by(|one, other| one.0 == other.0) {
        order.push((group[0].1, groups.len() as u32));
        groups.push(group.iter().map(|&(.., index)| items.conflicts[index]).collect());
    }
    order.sort_unstable();
    order.iter().map(|&(_, group)| std::mem::take(&mut groups[group as usize])).collect()
}

impl<'a> Search<'a> {
    /// Gives each group turns at a quick search. Returns the searches that found an example.
    fn search_each(&mut self, left: &mut usize) -> Vec<Pairs<'a>> {
        let (mut open, mut shown) = (VecDeque::new(), Vec::new());
        for group in 0..self.groups.len() {
            open.push_back((group, Pairs::new(self.space, Reach::Quick)));
        }
        while let Some((group, mut pairs)) = open.pop_front().filter(|_| *left > 0) {
            let before = pairs.steps;
            let limit = before + before.max(FIRST_TURN).min(*left);
            if before == 0 {
                pairs.start(&self.groups[group], group, FIRST_TURN / 2);
            }
            let is_shown = self.next_example(&mut pairs, limit);
            *left = left.saturating_sub(pairs.steps - before);
            if is_shown {
                shown.push(pairs);
            } else if !pairs.is_exhausted() {
                open.push_back((group, pairs));
            }
        }
        shown
    }

    /// Runs the exhaustive search, and tells whether it tried everything.
    fn search_all(&mut self, limit: usize) -> bool {
        let mut pairs = Pairs::new(self.space, Reach::Exhaustive);
        (0..self.groups.len()).for_each(|group| pairs.start(&self.groups[group], group, limit / 2));
        let has_all = pairs.steps < limit / 2;
        while self.next_example(&mut pairs, limit) {}
        has_all && pairs.is_exhausted()
    }

    /// Goes on to the next example, and tells whether one came before the steps reached `limit`.
    fn next_example(&mut self, pairs: &mut Pairs<'_>, limit: usize) -> bool {
        while let Some(meeting) = pairs.next_meeting(&self.bounds, limit) {
            self.has_met = true;
            let rule = self.space.diagrams.written(meeting.rule);
            // Under `%prefer`, one sentence of the group is still parsed. In a cycle, the real choice lies below the
            // node at which the two parsers meet, and may be unsettled.
            if self.witness.is_settled(rule) && std::mem::replace(&mut self.settled[meeting.group], true) {
                continue;
            }
            let is_shown = self.witness.has_example(rule, meeting.length)
                || meeting.length <= LONGEST_EXAMPLE
                    && self.witness.try_sentence(pairs.sentence(&meeting), rule, &mut pairs.steps);
            if is_shown {
                self.bounds[meeting.group] = self.bounds[meeting.group].min(meeting.length);
                return true;
            }
        }
        false
    }
}
