//! Decision trees, which find the values of some tests with the probes that the next token leaves open.

use super::{Probe, Subject, TestId, Tests};
use crate::diagram::Gate;
use crate::grammar::TokenKind;
use crate::limits::{self, Passed};
use crate::sets::{Pool, Set};
use earley_runtime::__private::gap_kinds::{BLANK, LINE};

/// Where a decision leads: to another, or to a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    Decision(u32),
    Result(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub probe: u32,
    /// Whether the guard's skips surely end where the next token starts, so that they need not be read again.
    pub is_aligned: bool,
    /// If the probe fails, and if it holds.
    pub branches: [Branch; 2],
}

/// What may stand at one position.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Knowledge {
    /// The possible sets of tokens that match.
    pub outcomes: Vec<Set>,
    /// The `%extern` tokens that a user's scanner may find beside those, each with its answer once it has been asked.
    pub externs: Vec<(TokenKind, Option<bool>)>,
    /// The possible `gap_kinds` of the skipped text.
    pub kinds: u32,
    pub is_aligned: bool,
}

/// A position: the probe that it comes after, and the skips that lead to it.
pub(super) type Site = (Option<u32>, Option<u32>);

/// The tests that are asked for, and what is known where their guards stand.
pub(super) type Question = (Vec<TestId>, Vec<(Site, Knowledge)>);

#[derive(Default)]
pub(super) struct Tree {
    pub decisions: Vec<Decision>,
    /// For each result, the tests that hold.
    pub results: Vec<Vec<TestId>>,
}

impl Knowledge {
    fn value(&self, pool: &Pool, subject: Subject) -> Option<bool> {
        if let Some(index) = self.extern_index(subject) {
            return self.externs[index].1;
        }
        let (can_hold, can_fail) = match subject {
            Subject::Token(token) => {
                let count = self.outcomes.iter().filter(|&&outcome| pool.contains(outcome, token.0)).count();
                (count > 0, count < self.outcomes.len())
            }
            _ => (self.kinds & kinds_with(subject) != 0, self.kinds & !kinds_with(subject) != 0),
        };
        (can_hold != can_fail).then_some(can_hold)
    }

    fn assuming(&self, pool: &Pool, subject: Subject, holds: bool) -> Self {
        let mut known = self.clone();
        match (self.extern_index(subject), subject) {
            (Some(index), _) => known.externs[index].1 = Some(holds),
            (None, Subject::Token(token)) => {
                known.outcomes.retain(|&outcome| pool.contains(outcome, token.0) == holds)
            }
            _ => known.kinds &= if holds { kinds_with(subject) } else { !kinds_with(subject) },
        }
        known
    }

    fn extern_index(&self, subject: Subject) -> Option<usize> {
        self.externs.iter().position(|&(token, _)| subject == Subject::Token(token))
    }
}

/// The `gap_kinds` before which a condition holds.
pub(super) fn kinds_with(condition: Subject) -> u32 {
    if condition == Subject::Newline { LINE } else { BLANK | LINE }
}

pub(super) fn check_size(decisions: &[Decision]) -> Result<(), Passed> {
    let what = "the number of outcomes that the guards tell apart";
    limits::check(what, decisions.len(), limits::GUARD_OUTCOMES)
}

impl Tree {
    /// `elsewhere` is what is known of each position that the question does not name.
    pub fn new(
        tests: &Tests,
        question: &Question,
        pool: &Pool,
        elsewhere: &Knowledge,
    ) -> Result<Self, Passed> {
        let (wanted, known) = question;
        let (mut tree, mut pending) = (Self::default(), vec![(known.clone(), None)]);
        while let Some((known, parent)) = pending.pop() {
            check_size(&tree.decisions)?;
            let at =
                |site: Site| known.iter().find(|(other, _)| *other == site).map_or(elsewhere, |(_, it)| it);
            let mut value_of = |probe: u32| {
                let Probe { after, skips, subject } = tests.probes[probe as usize];
                at((after, skips)).value(pool, subject)
            };
            let mut holding = Vec::new();
            let evaluated = wanted.iter().try_for_each(|&test| {
                holding.extend(tests.evaluate(Gate(test), &mut value_of)?.then_some(test));
                Ok::<_, u32>(())
            });
            let branch = match evaluated {
                Ok(()) => {
                    tree.results.push(holding);
                    Branch::Result(tree.results.len() as u32 - 1)
                }
                Err(probe) => {
                    let (Probe { after, skips, subject }, id) =
                        (tests.probes[probe as usize], tree.decisions.len());
                    for holds in [true, false] {
                        let mut more = known.clone();
                        more.retain(|(site, _)| *site != (after, skips));
                        more.push(((after, skips), at((after, skips)).assuming(pool, subject, holds)));
                        pending.push((more, Some((id, usize::from(holds)))));
                    }
                    let is_aligned = at((None, skips)).is_aligned;
                    tree.decisions.push(Decision { probe, is_aligned, branches: [Branch::Result(0); 2] });
                    Branch::Decision(id as u32)
                }
            };
            if let Some((parent, side)) = parent {
                tree.decisions[parent].branches[side] = branch;
            }
        }
        Ok(tree)
    }

    /// Appends a copy to `all`, with these values for its results, and gives its root.
    pub fn add_to(&self, all: &mut Vec<Decision>, values: &[u32]) -> Branch {
        let first = all.len() as u32;
        let moved = |branch| match branch {
            Branch::Decision(index) => Branch::Decision(first + index),
            Branch::Result(index) => Branch::Result(values[index as usize]),
        };
        for decision @ &Decision { branches: [fails, holds], .. } in &self.decisions {
            all.push(Decision { branches: [moved(fails), moved(holds)], ..*decision });
        }
        moved(if self.decisions.is_empty() { Branch::Result(0) } else { Branch::Decision(0) })
    }
}
