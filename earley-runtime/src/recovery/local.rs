//! Phrase-level repair: the fewest edits at or just before an error after which parsing goes on.
//!
//! Edits are tried in rounds of rising cost, in the manner of Diekmann and Tratt (Don't Panic! Better, Fewer, Syntax
//! Errors for LR Parsers, 2020). `race` picks among the repairs of the first round that has any.

use super::mender::{Mender, SOUND_TOKENS};
use crate::base::bits;
use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::base::pair_map::PairMap;
use crate::lexer::Lexeme;
use crate::prefix::{Advance, Cursor, MissingCloser, MoveKind};
use crate::tables::gap_kinds;
use alloc::vec::Vec;

const MOST_EDITS: usize = 3;
/// How many tokens before the error a repair may start.
const LOOK_BACK: usize = 12;
/// The steps that one error's search may take.
const SEARCH_STEPS: usize = 200_000;
/// The search may take so many more to follow the strings that its edits open.
const STRING_STEPS: usize = 100_000;

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Inserts a closer far back, and reads on to the error.
    Close(MissingCloser),
    /// Goes back to before this move.
    Rewind(usize),
    /// The token, the level that took it, and the cursor after it. A user's scanner need not give the same twice.
    Read(Lexeme, u32, Cursor),
    Insert(TokenKind),
    Drop(Lexeme, Cursor),
}

/// A repair so far.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub cursor: Cursor,
    /// Its last action.
    pub last: usize,
    pub edits_layout: bool,
}

#[derive(Default)]
pub(super) struct Search {
    /// The actions of all trials, each with the index of the one before it.
    actions: Vec<(Action, usize)>,
    /// Where the error is.
    stuck_at: u32,
    /// The count of steps at which the search gives up.
    last_step: usize,
    steps_in_strings: usize,
    /// The keys of the cursors from which the text did not parse on.
    failed: PairMap,
    /// Where the next round can edit.
    sites: Vec<Trial>,
    pub repairs: Vec<Trial>,
}

impl Search {
    fn after(&mut self, trial: Trial, action: Action, cursor: Cursor) -> Trial {
        self.actions.push((action, trial.last));
        Trial { cursor, last: self.actions.len() - 1, ..trial }
    }

    /// The actions up to `last`, in their order.
    pub fn way_to(&self, mut last: usize) -> Vec<Action> {
        let mut actions = Vec::new();
        while let Some(&(action, before)) = self.actions.get(last) {
            actions.push(action);
            last = before;
        }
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
        for index in (end.saturating_sub(LOOK_BACK).max(self.floor)..end + 1).rev() {
            let site = search.after(root, Action::Rewind(index), self.reader.cursor_before(index));
            search.sites.push(site);
        }
        self.next_round(&mut search);
        search
    }

    fn next_round(&mut self, search: &mut Search) {
        for &site in &core::mem::take(&mut search.sites) {
            self.try_edits(search, site);
        }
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
                Action::Read(lexeme, level, next) => self.reader.record(MoveKind::Read, lexeme, level, next),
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
        let (expected, mut tokens, mut on_new_line) =
            (self.reader.expected(kernel).to_vec(), Vec::new(), Vec::new());
        for token in bits::members(&expected) {
            let token = TokenKind(token);
            match self.lexer.context {
                _ if token <= NO_MATCH || token.0 >= self.lexer.tables.first_skip => {}
                Some((context, _)) if context.is_refined() => {
                    match self.reader.insertable(&self.lexer, kernel, token) {
                        Some(refined) if context.kinds_of(refined) == gap_kinds::LINE => {
                            on_new_line.push(refined)
                        }
                        Some(refined) => tokens.push(refined),
                        None => {}
                    }
                }
                _ => tokens.push(token),
            }
        }
        tokens.append(&mut on_new_line);
        tokens
    }

    /// What tells two cursors apart.
    pub(super) fn key(&mut self, Cursor { at, kernel, pending, .. }: Cursor) -> (u32, u32) {
        let lists = &mut self.reader.recogniser.lists;
        (at, if self.lexer.has_layout() { lists.intern(&[kernel.0, pending.0]).0 } else { kernel.0 })
    }

    /// Gives `None` if the steps run out.
    fn try_insertions(&mut self, search: &mut Search, from: Trial, tokens: &[TokenKind]) -> Option<()> {
        for &token in tokens {
            if self.reader.recogniser.steps >= search.last_step {
                return None;
            }
            let kernel = self.reader.recogniser.step(from.cursor.kernel, token)?.list;
            let cursor =
                self.reader.after_insertion(&mut self.lexer, Cursor { kernel, ..from.cursor }, token);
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
            let cursor = match self.reader.advance(&mut self.lexer, trial.cursor) {
                Advance::Read(cursor) => cursor,
                Advance::Accepted => break,
                Advance::Stuck => return search.failed.insert(key, 0),
            };
            trial =
                search.after(trial, Action::Read(self.reader.taken.0, self.reader.taken.1, cursor), cursor);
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
}
