//! Follows all paths through the lexer rules at once, in order. The generator makes the deterministic automaton of these
//! lists of paths, and the runtime follows them where that automaton ends.
//!
//! Once a rule has matched, those of its later paths die that have passed a repetition which is not greedy. That is how
//! ANTLR defines such a repetition.

use crate::base::ids::NONE;
use crate::base::pair_map::PairMap;
use crate::base::stacks::Stacks;
use crate::tables::{StandaloneTables, operations};
use alloc::vec::Vec;

/// Twice its step, plus 1 once it has passed a lazy repetition; the steps to return to; and its outermost rule.
pub type Path = [u32; 3];

/// Answers for each predicate.
pub(super) type Holds<'a> = &'a mut dyn FnMut(u32) -> bool;

/// Where some text has led.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Reached {
    /// The paths that wait for a character, or for the end of the text.
    pub paths: Vec<Path>,
    /// That of the first path that has matched, or `NONE`.
    pub ending: u32,
}

/// Whether the text has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rest {
    Unknown,
    Empty,
}

#[derive(Default)]
pub struct Follower {
    pub calls: Stacks,
    seen: PairMap,
    pending: Vec<Path>,
    /// The steps that it has passed so far.
    pub work: usize,
}

impl StandaloneTables {
    /// A path for each rule of an entry.
    pub fn first_paths(&self, entry: u32) -> Vec<Path> {
        let steps = &self.entry_steps[self.entry_lists.range(entry)];
        steps.iter().map(|&step| [2 * step, Stacks::EMPTY, step]).collect()
    }

    /// The set of characters that `path` waits for, if any, and the path after one of those.
    #[inline]
    pub fn awaited(&self, path: Path) -> Option<(u32, Path)> {
        let [operation, set, next] = self.step(path[0] / 2);
        (operation == operations::TAKE).then_some((set, at_step(path, next)))
    }
}

#[inline]
fn at_step([step, calls, rule]: Path, next: u32) -> Path {
    [2 * next + step % 2, calls, rule]
}

impl Follower {
    /// Takes `paths` as far as they go without a character.
    pub fn follow(&mut self, tables: &StandaloneTables, paths: &[Path], holds: Holds<'_>) -> Reached {
        self.follow_before(Rest::Unknown, tables, paths, holds)
    }

    /// The ending where the text ends after `reached`. A rule that looks for the end has the longer match.
    pub fn last_ending(&mut self, tables: &StandaloneTables, reached: &Reached, holds: Holds<'_>) -> u32 {
        let waits_for_end = |path: &Path| tables.step(path[0] / 2)[0] == operations::AT_END;
        let paths: Vec<Path> = reached.paths.iter().copied().filter(waits_for_end).collect();
        match self.follow_before(Rest::Empty, tables, &paths, holds).ending {
            NONE => reached.ending,
            ending => ending,
        }
    }

    fn follow_before(
        &mut self,
        rest: Rest,
        tables: &StandaloneTables,
        paths: &[Path],
        holds: Holds<'_>,
    ) -> Reached {
        let (mut reached, mut matched_rule) = (Reached { paths: Vec::new(), ending: NONE }, NONE);
        self.seen.clear();
        self.pending.extend_from_slice(paths);
        self.pending.reverse();
        while let Some(path @ [step, calls, rule]) = self.pending.pop() {
            self.work += 1;
            if step % 2 == 1 && rule == matched_rule || !self.seen.add((step, calls)) {
                continue;
            }
            let [operation, a, b] = tables.step(step / 2);
            match operation {
                operations::SPLIT => self.pending.extend_from_slice(&[at_step(path, b), at_step(path, a)]),
                operations::LAZY_SPLIT => {
                    self.pending.extend_from_slice(&[[2 * b + 1, calls, rule], [2 * a + 1, calls, rule]])
                }
                operations::CALL => {
                    // A call that ends its rule needs no way back, so a rule that ends in itself is a loop.
                    let is_last = calls != Stacks::EMPTY && tables.step(b)[0] == operations::RETURN;
                    let calls = if is_last { calls } else { self.calls.push(calls, b) };
                    self.pending.push(at_step([step, calls, rule], a));
                }
                operations::TEST if holds(a) => self.pending.push(at_step(path, b)),
                operations::AT_END if rest == Rest::Empty => self.pending.push(at_step(path, b)),
                operations::TAKE | operations::AT_END => reached.paths.push(path),
                operations::RETURN => match self.calls.pop(calls) {
                    Some((calls, next)) => self.pending.push(at_step([step, calls, rule], next)),
                    None if reached.ending == NONE => (reached.ending, matched_rule) = (a, rule),
                    None => matched_rule = rule,
                },
                _ => {}
            }
        }
        reached
    }
}
