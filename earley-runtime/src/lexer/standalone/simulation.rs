//! Finds a match by the lexer rules themselves: past the end of the deterministic automaton, with the user's predicates,
//! and once long matches keep failing. It remembers its steps, and so grows an automaton of its own for one text.

use super::paths::{Follower, Holds, Path, Reached};
use super::{Longest, Reader};
use crate::base::ids::NONE;
use crate::base::lists::{ListId, Lists};
use crate::base::pair_map::PairMap;
use crate::lexer::memo::BLOCK;
use crate::tables::StandaloneTables;
use alloc::vec::Vec;

/// Past this size, what is remembered is dropped before the next match.
const MOST_BYTES: usize = 1 << 24;

#[derive(Default)]
pub(super) struct Simulation {
    follower: Follower,
    /// A state is a list: its ending, and then its paths. Lists of predicates are here too.
    lists: Lists,
    /// By a state and a class, or by `NONE` and an entry: an index into `steps`.
    known: PairMap,
    /// The next state if all the listed predicates hold.
    steps: Vec<(ListId, ListId)>,
    /// The states and positions from which no match has come, as in [`Memo`](crate::lexer::Memo).
    fruitless: PairMap,
    /// Where the last match stopped reading.
    pub stop: usize,
}

/// One match has more paths than [`StandaloneTables::most_paths`].
pub(super) struct TooManyPaths;

impl Simulation {
    pub fn longest(
        &mut self,
        reader: &Reader<'_>,
        entry: u32,
        start: usize,
    ) -> Result<Longest, TooManyPaths> {
        if self.lists.bytes() > MOST_BYTES {
            *self = Self::default();
        }
        let Reader { lexer, tables, text, .. } = *reader;
        let (mut best, mut passed, mut at) = (Longest::NOTHING, Vec::new(), start);
        let holds = |at| move |predicate| reader.holds(predicate, start..at);
        let mut state = self.step(tables, (NONE, entry), &|_| tables.first_paths(entry), &mut holds(at));
        loop {
            self.stop = at;
            let (&ending, paths) = self.lists.get(state).split_first().expect("a state has its ending");
            if ending != NONE {
                best = Longest { ending, end: at, open: 0 };
                passed.clear();
            }
            if paths.len() / 3 > tables.most_paths as usize {
                return Err(TooManyPaths);
            } else if paths.is_empty() {
                break;
            }
            let Some(character) = text[at..].chars().next() else {
                let reached = Reached { paths: paths.as_chunks().0.to_vec(), ending };
                let ending = self.follower.last_ending(tables, &reached, &mut holds(at));
                if ending != NONE {
                    return Ok(Longest { ending, end: at, open: reader.state_at_end(entry, start) });
                }
                best.open = reader.state_at_end(entry, start);
                break;
            };
            let (class, block) = (lexer.class(character), at / BLOCK);
            let takes = |&(set, _): &(u32, Path)| tables.set_classes.at(set * lexer.class_count + class) == 1;
            let paths = |lists: &Lists| {
                let paths = lists.get(state)[1..].as_chunks().0.iter();
                paths.filter_map(|&path| tables.awaited(path)).filter(takes).map(|(_, path)| path).collect()
            };
            at += character.len_utf8();
            state = self.step(tables, (state.0, class), &paths, &mut holds(at));
            // A predicate may answer otherwise for a match that starts elsewhere.
            if at / BLOCK != block && reader.predicates.is_none() {
                if let Some(open) = self.fruitless.get((state.0, at as u32)) {
                    best.open = open;
                    break;
                }
                passed.push((state.0, at as u32));
            }
        }
        // The first of them may be where the best match ends.
        for &mark in passed.iter().filter(|&&(_, at)| at as usize > best.end) {
            self.fruitless.insert(mark, best.open);
        }
        Ok(best)
    }

    /// The state that `paths` lead to. `key` names those.
    fn step(
        &mut self,
        tables: &StandaloneTables,
        key: (u32, u32),
        paths: &dyn Fn(&Lists) -> Vec<Path>,
        holds: Holds<'_>,
    ) -> ListId {
        let index = self.known.get_or_insert(key, self.steps.len() as u32) as usize;
        if index == self.steps.len() {
            let mut asked = Vec::new();
            let next = self.follow(tables, &paths(&self.lists), &mut |predicate| {
                asked.push(predicate);
                true
            });
            self.steps.push((next, self.lists.intern(&asked)));
        }
        let (next, asked) = self.steps[index];
        if self.lists.get(asked).iter().all(|&predicate| holds(predicate)) {
            return next;
        }
        self.follow(tables, &paths(&self.lists), holds)
    }

    fn follow(&mut self, tables: &StandaloneTables, paths: &[Path], holds: Holds<'_>) -> ListId {
        let Reached { paths, ending } = self.follower.follow(tables, paths, holds);
        self.lists.intern(&[&[ending], paths.as_flattened()].concat())
    }
}
