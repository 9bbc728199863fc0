//! Picks one of several local repairs: they race through the text that follows, and the one that gets furthest wins.
//!
//! A tie goes to the closer that the indentation calls for, and otherwise to the repair that best fits the text's habits.

use super::habits::{CONTEXT, inserted};
use super::local::{Action, Search, Trial};
use super::mender::Mender;
use crate::base::ids::NONE;
use crate::base::pair_map::PairMap;
use crate::prefix::{Advance, MoveKind};
use alloc::vec::Vec;

/// The steps that one error's race may take.
const RACE_STEPS: usize = 1_000_000;
/// Weighing a token of a repair takes about as long as this many steps.
const STEPS_PER_WEIGHED: usize = 8;

impl Mender<'_> {
    /// Puts the likeliest repairs first, since of two that get equally far the earlier wins.
    pub(super) fn rank(&mut self, search: &mut Search) {
        if search.repairs.len() < 2 {
            return;
        }
        self.learn_habits();
        let mut ranked = Vec::new();
        for (order, repair) in search.repairs.iter().enumerate() {
            let (mut start, mut moves) = (None, Vec::new());
            for action in search.way_to(repair.last) {
                match action {
                    Action::Close(_) => {}
                    Action::Rewind(index) => start = Some(index),
                    Action::Read(lexeme, ..) => moves.push((lexeme, MoveKind::Read)),
                    Action::Insert(token) => moves.push(inserted(token)),
                    Action::Drop(lexeme, _) => moves.push((lexeme, MoveKind::Dropped)),
                }
            }
            let last_edit = moves.iter().rposition(|step| step.1.is_edit()).unwrap_or(0);
            moves.truncate(last_edit + 1 + CONTEXT);
            self.spent += moves.len() * STEPS_PER_WEIGHED;
            let odds = start.map_or(f64::INFINITY, |index| self.odds(index, &moves));
            // A user cannot see layout tokens. The inverted bits of a positive float put the largest first.
            ranked.push((u64::from(repair.edits_layout), !odds.to_bits(), order));
        }
        ranked.sort_unstable();
        let unranked = core::mem::take(&mut search.repairs);
        for &(.., order) in &ranked {
            search.repairs.push(unranked[order]);
        }
    }

    /// The last action of the repair that gets furthest. Of those that come to the same point, only the first runs on.
    pub(super) fn race(&mut self, runners: &mut Vec<Trial>) -> Option<usize> {
        let last_step = self.reader.recogniser.steps + self.reader.spare_steps().min(RACE_STEPS);
        let (mut stride, mut seen) = (4_u32, PairMap::default());
        while runners.len() > 1 && self.reader.recogniser.steps < last_step {
            let goal = runners.iter().map(|runner| runner.cursor.at).max()?.saturating_add(stride);
            let (mut furthest, mut kept) = ((0, runners[0].last), 0);
            seen.clear();
            for index in 0..runners.len() {
                let Trial { mut cursor, last, .. } = runners[index];
                let reach = loop {
                    match self.reader.advance(&mut self.lexer, cursor) {
                        Advance::Read(next) => cursor = next,
                        Advance::Accepted => return Some(last),
                        Advance::Stuck => break cursor.at,
                    }
                    if cursor.at >= goal {
                        break NONE;
                    }
                };
                if reach > furthest.0 {
                    furthest = (reach, last);
                }
                if reach == NONE && seen.add(self.key(cursor)) {
                    (runners[kept], kept) = (Trial { cursor, ..runners[index] }, kept + 1);
                }
            }
            if kept == 0 {
                return Some(furthest.1);
            }
            runners.truncate(kept);
            stride = stride.saturating_add(stride / 2);
        }
        runners.first().map(|runner| runner.last)
    }
}
