//! Phrase-level repair: the fewest edits at or just before an error after which parsing goes on.
//!
//! Edits are tried in rounds of rising cost, in the manner of Diekmann and Tratt (Don't Panic! Better, Fewer, Syntax
//! Errors for LR Parsers, 2020). The repairs of the first round that has any then race through the text that
//! follows, and the one that gets furthest wins. A tie goes to the closer that the indentation calls for, and otherwise
//! to the repair that best fits the text's habits.

use super::habits::CONTEXT;
use super::mender::{Mender, SOUND_TOKENS};
use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, NONE, TokenKind};
use crate::base::pair_map::PairMap;
use crate::lexer::Lexeme;
use crate::prefix::{Advance, Cursor, MissingCloser, MoveKind};
use crate::tables::gap_kinds;
use alloc::vec::Vec;
use core::{cmp::Reverse, iter::successors};

const MOST_EDITS: usize = 3;
/// How many tokens before the error a repair may start.
const LOOK_BACK: usize = 12;
/// The steps that one error's search may take, and its race.
const SEARCH_STEPS: usize = 200_000;
const RACE_STEPS: usize = 1_000_000;
/// The search may take so many more to follow the strings that its edits open.
const STRING_STEPS: usize = 100_000;
/// Weighing a token of a repair takes about as long as this many steps.
const STEPS_PER_WEIGHED: usize = 8;

#[derive(Clone, Copy)]
enum Action {
    /// Inserts a closer far back, and reads on to the error.
    Close(MissingCloser),
    /// Goes back to before this move.
    Rewind(usize),
    /// The token, the level that took it, and the cursor after it. A user's scanner need not give the same twice.
    Read((Lexeme, u32), Cursor),
    Insert(TokenKind),
    Drop(Lexeme, Cursor),
}

/// A repair so far.
#[derive(Clone, Copy)]
struct Trial {
    cursor: Cursor,
    /// Its last action.
    last: usize,
    edits_layout: bool,
}

#[derive(Default)]
struct Search {
    /// The actions of all trials, each with the index of the one before it.
    actions: Vec<(Action, usize)>,
    /// Where the error is.
    stuck_at: u32,
    /// The count of steps at which the search gives up.
    last_step: usize,
    steps_in_strings: usize,
    failed: PairMap,
    /// Where the next round can edit.
    sites: Vec<Trial>,
    repairs: Vec<Trial>,
}

impl Search {
    fn after(&mut self, trial: Trial, action: Action, cursor: Cursor) -> Trial {
        self.actions.push((action, trial.last));
        Trial { cursor, last: self.actions.len() - 1, ..trial }
    }

    /// The actions up to `last`, in their order.
    fn way_to(&self, last: usize) -> Vec<Action> {
        let backwards = successors(self.actions.get(last), |&&(_, before)| self.actions.get(before));
        let mut actions: Vec<_> = backwards.map(|&(action, _)| action).collect();
        actions.reverse();
        actions
    }
}

impl Mender<'_> {
    /// Tells whether it found a repair, which it has then made. `missing` is the closer that the indentation calls for.
    pub(super) fn repair_locally(&mut self, mut missing: Option<MissingCloser>) -> bool {
        // A search that is cut short finds poor repairs, so one that has started may overdraw the credit.
        while self.credit() > 0 {
            let steps = self.reader.recogniser.steps;
            let mut search = self.first_round(missing);
            if search.repairs.is_empty()
                && let Some(closer) = missing
            {
                missing = self.insert_one_of_several(closer);
                self.spent += self.reader.recogniser.steps - steps;
                continue;
            }
            for _ in 1..MOST_EDITS {
                if search.repairs.is_empty() {
                    self.next_round(&mut search);
                }
            }
            self.rank(&mut search);
            let winner = self.race(&mut search.repairs);
            self.spent += self.reader.recogniser.steps - steps;
            return winner.map(|last| self.make_repair(&search, last)).is_some();
        }
        false
    }

    fn first_round(&mut self, missing: Option<MissingCloser>) -> Search {
        let (stuck_at, end) = (self.reader.cursor.at, self.reader.trail.len());
        let last_step = self.reader.recogniser.steps + self.reader.spare_steps().min(SEARCH_STEPS);
        let mut search = Search { stuck_at, last_step, ..Search::default() };
        let root = Trial { cursor: self.reader.cursor, last: usize::MAX, edits_layout: false };
        if let Some(missing) = missing {
            let closed = search.after(root, Action::Close(missing), missing.cursor);
            self.follow(&mut search, closed);
            // Unless it mends the error alone, it is no part of a repair.
            search.sites.clear();
        }
        for index in (end.saturating_sub(LOOK_BACK).max(self.floor)..=end).rev() {
            let site = search.after(root, Action::Rewind(index), self.reader.cursor_before(index));
            search.sites.push(site);
        }
        self.next_round(&mut search);
        search
    }

    fn next_round(&mut self, search: &mut Search) {
        for site in core::mem::take(&mut search.sites) {
            self.try_edits(search, site);
        }
    }

    /// Puts the likeliest repairs first, since of two that get equally far the earlier wins.
    fn rank(&mut self, search: &mut Search) {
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
                    Action::Read((lexeme, _), _) => moves.push((lexeme, MoveKind::Read)),
                    Action::Insert(token) => {
                        moves.push((Lexeme { token, start: 0, end: 0 }, MoveKind::Inserted))
                    }
                    Action::Drop(lexeme, _) => moves.push((lexeme, MoveKind::Dropped)),
                }
            }
            let last_edit = moves.iter().rposition(|step| step.1.is_edit()).unwrap_or(0);
            moves.truncate(last_edit + 1 + CONTEXT);
            self.spent += moves.len() * STEPS_PER_WEIGHED;
            let odds = start.map_or(f64::INFINITY, |index| self.odds(index, &moves));
            // A user cannot see layout tokens. The bits of a positive float are in its order.
            ranked.push((repair.edits_layout, Reverse(odds.to_bits()), order));
        }
        ranked.sort_unstable();
        search.repairs = ranked.iter().map(|&(.., order)| search.repairs[order]).collect();
    }

    fn make_repair(&mut self, search: &Search, last: usize) {
        let mut actions = search.way_to(last);
        while let Some(Action::Read(..)) = actions.last() {
            actions.pop();
        }
        for action in actions {
            match action {
                Action::Close(missing) => self.insert_closer(missing),
                Action::Rewind(index) => self.reader.rewind(index),
                Action::Read((lexeme, level), next) => {
                    self.reader.record(MoveKind::Read, lexeme, level, next)
                }
                Action::Insert(token) => self.reader.insert(&mut self.lexer, token),
                Action::Drop(lexeme, after) => self.reader.drop(lexeme, after),
            }
        }
        // Tokens up to the error do not count among the `SOUND_TOKENS` that separate it from the next error.
        while self.reader.cursor.at < search.stuck_at
            && matches!(self.reader.read(&mut self.lexer), Advance::Read(_))
        {}
    }

    /// Insertions come first, so that they win where the odds are even.
    fn try_edits(&mut self, search: &mut Search, site: Trial) -> Option<()> {
        if self.reader.recogniser.steps >= search.last_step {
            return None;
        }
        let expected = self.insertable(site.cursor);
        self.try_insertions(search, site, &expected)?;
        let (lexeme, after) = Some(self.any_token(site.cursor)).filter(|next| next.0.token != END)?;
        let mut dropped = search.after(site, Action::Drop(lexeme, after), after);
        dropped.edits_layout |= self.is_layout_token(lexeme.token);
        self.follow(search, dropped);
        self.try_insertions(search, dropped, &expected)
    }

    /// The tokens that can come at `cursor`. One that needs a new line comes last, so that it loses a tie.
    fn insertable(&mut self, Cursor { kernel, .. }: Cursor) -> Vec<TokenKind> {
        let (expected, count) = (self.reader.expected(kernel), self.lexer.tables.first_skip);
        let mut tokens: Vec<_> = bits::members(expected)
            .filter(|&token| token > NO_MATCH.0 && token < count)
            .map(TokenKind)
            .collect();
        if let Some((context, _)) = self.lexer.context.filter(|(context, _)| context.is_refined()) {
            let refined =
                tokens.iter().filter_map(|&token| self.reader.insertable(&self.lexer, kernel, token));
            let (on_new_line, others): (Vec<_>, Vec<_>) =
                refined.partition(|&it| context.kinds_of(it) == gap_kinds::LINE);
            tokens = [others, on_new_line].concat();
        }
        tokens
    }

    /// What tells two cursors apart.
    fn key(&mut self, Cursor { at, kernel, pending, .. }: Cursor) -> (u32, u32) {
        let lists = &mut self.reader.recogniser.lists;
        (at, if self.lexer.has_layout() { lists.intern(&[kernel.0, pending.0]).0 } else { kernel.0 })
    }

    /// Gives `None` if the steps run out.
    fn try_insertions(&mut self, search: &mut Search, from: Trial, tokens: &[TokenKind]) -> Option<()> {
        for &token in tokens {
            if self.reader.recogniser.steps >= search.last_step {
                return None;
            }
            let next = self.reader.recogniser.step(from.cursor.kernel, token)?;
            let cursor = self.reader.after_insertion(&mut self.lexer, from.cursor, token, next.list);
            let mut trial = search.after(from, Action::Insert(token), cursor);
            trial.edits_layout |= self.is_layout_token(token);
            self.follow(search, trial);
        }
        Some(())
    }

    /// Reads on after an edit. If enough tokens parse, it is a repair. If not, the next round can edit at each point on
    /// the way.
    fn follow(&mut self, search: &mut Search, edited: Trial) {
        // Repairs that lead to the same point differ only in their odds, so one that fails is not tried again.
        let key = self.key(edited.cursor);
        if search.failed.get(key).is_some() {
            return;
        }
        let (mut trial, mut sound, sites) = (edited, 0, search.sites.len());
        while sound < SOUND_TOKENS {
            if trial.cursor.at >= search.stuck_at {
                search.sites.push(trial);
            }
            match self.reader.advance(&mut self.lexer, trial.cursor) {
                Advance::Read(cursor) => {
                    trial = search.after(trial, Action::Read(self.reader.taken, cursor), cursor)
                }
                Advance::Accepted => break,
                Advance::Stuck => return search.failed.insert(key, 0),
            }
            sound += u32::from(trial.cursor.at > search.stuck_at);
        }
        search.sites.truncate(sites);
        let steps = self.reader.recogniser.steps;
        if self.hides_lines(edited.cursor) {
            search.failed.insert(key, 0);
        } else {
            search.repairs.push(trial);
        }
        let excused = (self.reader.recogniser.steps - steps).min(STRING_STEPS - search.steps_in_strings);
        search.steps_in_strings += excused;
        search.last_step += excused;
    }

    /// The last action of the repair that gets furthest. Of those that come to the same point, only the first runs on.
    fn race(&mut self, runners: &mut Vec<Trial>) -> Option<usize> {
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
