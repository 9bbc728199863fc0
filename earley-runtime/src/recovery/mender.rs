//! Reads a text to its end, and has a strategy mend it wherever the reader is stuck.

use super::Recovery;
use super::escape::Escapes;
use super::habits::Habits;
use crate::base::ids::{END, NO_MATCH, TokenKind};
use crate::base::lists::ListId;
use crate::engine::Input;
use crate::error::Error;
use crate::lexer::{Lexeme, Lexer, Match, Memo};
use crate::prefix::{Cursor, Describer, MoveKind, Reader};
use crate::tables::{LexerTables, RuleTables};
use crate::tree::Entry;
use alloc::vec::Vec;
use core::ops::Range;

/// What goes wrong before this many more tokens have parsed is part of the same error.
pub(super) const SOUND_TOKENS: u32 = 3;

/// Searches may take this many steps, and [`CREDIT_PER_BYTE`] more for each byte read so far. So they are thorough
/// on any real text, and still linear on noise.
const BASE_CREDIT: usize = 4_000_000;
const CREDIT_PER_BYTE: usize = 2;

/// Only a very ambiguous text takes more steps than these, and its forest would be refused anyway.
const BASE_STEPS: usize = 1 << 27;
const STEPS_PER_BYTE: usize = 256;

/// Is called once the moves so far are settled, unless they finish the text.
pub(crate) type AfterRepair<'f> =
    Option<&'f mut dyn for<'a> FnMut(&mut Reader<'a>, &mut Lexer<'a>) -> Result<(), Error>>;

pub(super) struct Mender<'a> {
    pub input: &'a Input<'a>,
    pub reader: Reader<'a>,
    /// The start of the engine's tree, which the reader only skims. It must be empty for `Minimal` and the lenient rules.
    pub settled: Vec<Entry>,
    pub lexer: Lexer<'a>,
    pub describer: Describer,
    pub escapes: Escapes<'a>,
    pub habits: Habits,
    pub errors: Vec<Error>,
    /// For each error, the first move that can be one of its edits.
    pub first_moves: Vec<usize>,
    /// The moves before this one are settled.
    pub floor: usize,
    /// The steps that searches have taken.
    pub spent: usize,
    /// For each set of tokens that can follow an `%error`: the position at which the last search for them gave up.
    pub failed_searches: Vec<(ListId, u32)>,
    /// The lexers of other grammars. Their tokens divide a run of text that matches none of this grammar's.
    pub other_lexers: Vec<(&'a LexerTables, Memo<'a>)>,
}

impl<'a> Mender<'a> {
    pub fn new(input: &'a Input<'a>, rules: &'a RuleTables) -> Self {
        let lexer = input.lexer.afresh();
        let mut reader = input.program.reader(rules, input.entry, lexer.first_position(), input.budget);
        reader.most_steps = lexer.text.len().saturating_mul(STEPS_PER_BYTE).saturating_add(BASE_STEPS)
            >> input.budget.halvings;
        Self {
            input,
            reader,
            settled: Vec::new(),
            lexer,
            describer: Describer::default(),
            escapes: Escapes::new(rules),
            habits: Habits::default(),
            errors: Vec::new(),
            first_moves: Vec::new(),
            floor: 0,
            spent: 0,
            failed_searches: Vec::new(),
            other_lexers: Vec::new(),
        }
    }

    /// Mends the whole text.
    pub fn run(&mut self, recovery: Recovery, after_repair: AfterRepair<'_>) -> Result<(), Error> {
        self.reader.skim(&mut self.lexer, &self.settled);
        self.floor = self.reader.skimmed;
        self.mend(recovery, after_repair)?;
        if recovery == Recovery::Minimal { self.minimise_cost() } else { Ok(()) }
    }

    /// Mends one error after another. For `Minimal` this makes the first guess, by local repair without `%error`.
    pub fn mend(&mut self, recovery: Recovery, mut after_repair: AfterRepair<'_>) -> Result<(), Error> {
        while !self.reader.read_on(&mut self.lexer)? {
            if self.errors.is_empty() || self.reader.trail.len() >= self.floor + SOUND_TOKENS as usize {
                self.add_error();
            }
            let missing = self.describer.missing.take();
            let is_mended = self.drop_spoiled_text()
                || recovery != Recovery::Panic && self.repair_locally(missing)
                || recovery != Recovery::Minimal && self.take_error_alternative();
            let is_finished = !is_mended && self.panic()?;
            self.floor = self.reader.trail.len();
            if is_finished {
                break;
            } else if let Some(after_repair) = &mut after_repair {
                after_repair(&mut self.reader, &mut self.lexer)?;
            }
        }
        Ok(())
    }

    fn add_error(&mut self) {
        let is_first = self.errors.is_empty();
        self.describer.floor = if is_first { 0 } else { self.floor };
        let error = self.describer.error(&mut self.reader, &mut self.lexer, &self.settled);
        if is_first {
            self.settled.truncate(self.reader.skimmed_entries);
            self.floor = self.reader.skimmed;
        }
        self.keep_error(error, self.floor);
    }

    /// Adds an error whose edits start at this move. Text that has been cut anew can fail before the last error, and is
    /// then part of that.
    pub fn keep_error(&mut self, error: Error, first_move: usize) {
        if self.errors.last().is_none_or(|last| last.span().start <= error.span().start) {
            self.errors.push(error);
            self.first_moves.push(first_move);
        }
    }

    /// Drops the comment or string that the last error has found to lack its end, so that its words are not read as tokens.
    fn drop_spoiled_text(&mut self) -> bool {
        let Some(spoiled) = self.describer.spoiled.take().filter(|_| !self.lexer.has_layout()) else {
            return false;
        };
        let Lexeme { token, start, end } = spoiled.lexeme;
        self.reader.rewind(spoiled.index);
        self.reader.drop(Lexeme { token: NO_MATCH, start, end }, Cursor { at: end, ..self.reader.cursor });
        if token != NO_MATCH {
            self.try_to_insert(token);
        }
        true
    }

    /// Inserts `token` if it can come next, and tells whether it has.
    pub fn try_to_insert(&mut self, token: TokenKind) -> bool {
        let refined = self.reader.insertable(&self.lexer, self.reader.cursor.kernel, token);
        refined.map(|token| self.reader.insert(&mut self.lexer, token)).is_some()
    }

    /// How many more steps searches may take.
    pub fn credit(&self) -> usize {
        let earned = (self.lexer.end_before(self.reader.cursor.at) as usize).saturating_mul(CREDIT_PER_BYTE);
        earned.saturating_add(BASE_CREDIT).saturating_sub(self.spent).min(self.reader.spare_steps())
    }

    /// The token after `cursor` by longest match over all tokens, and the cursor once it is dropped.
    ///
    /// A run of text that matches nothing is one token. So is all the rest after an opener that is never closed.
    pub fn any_token(&mut self, cursor: Cursor) -> (Lexeme, Cursor) {
        self.reader.seek(&mut self.lexer, cursor);
        let layout = self.lexer.lines.now;
        if !(self.lexer.has_scanner() && self.read_from_scanner(cursor)) {
            self.lexer.scan_any(self.lexer.strays());
        }
        let (mut found, mut after) = (self.lexer.current, self.lexer.position_after(cursor.at));
        if self.lexer.is_at_bad_indentation() {
            (found.start, found.end, after) = (cursor.at, cursor.at, cursor.at);
        } else if found.token == NO_MATCH && !self.lexer.has_given_tokens() {
            found.end = self.end_of_junk(found);
            after = found.end;
        }
        if self.lexer.has_layout() {
            self.lexer.drop_from_layout(layout);
        }
        (found, self.reader.cursor_at(&self.lexer, after, cursor.kernel))
    }

    /// Makes the token current that a user's scanner gives at `cursor`, if any. Of several empty ones in a row only the
    /// first counts, since they need never end.
    fn read_from_scanner(&mut self, cursor: Cursor) -> bool {
        let token = self.reader.read_expected(&mut self.lexer, cursor).0.token;
        let is_given = token != NO_MATCH && self.lexer.hosted.has_given() && self.lexer.hosted.empties <= 1;
        if is_given {
            self.lexer.current.token = self.lexer.base(token);
        } else {
            self.reader.seek(&mut self.lexer, cursor);
        }
        is_given
    }

    fn end_of_junk(&mut self, found: Lexeme) -> u32 {
        let (tables, text) = (&self.reader.tables.lexer, self.lexer.text);
        let mut end = found.start as usize;
        while let Some(character) = text[end..].chars().next() {
            let mut foreign_end = end;
            for (tables, memo) in &mut self.other_lexers {
                if let Match::Whole(_, end) = tables.token_at(text, end, tables.set(tables.readable), memo) {
                    foreign_end = foreign_end.max(end);
                }
            }
            match tables.token_at(text, end, self.lexer.strays(), &mut self.lexer.memo) {
                Match::Nothing if foreign_end > end => {
                    end = if end == found.start as usize { foreign_end } else { end };
                    break;
                }
                Match::Nothing => end += character.len_utf8(),
                Match::Unclosed(..) if end == found.start as usize => end = text.len(),
                // It has failed its own guard, or is a skip that does not apply.
                Match::Whole(_, own_end) if end == found.start as usize => return own_end as u32,
                Match::Unclosed(..) | Match::Whole(..) => break,
            }
        }
        end as u32
    }

    /// Drops the next token, unless the text has ended.
    pub fn drop_token(&mut self) -> bool {
        let (lexeme, after) = self.any_token(self.reader.cursor);
        // The layout tokens at the end may be just what finishes the text.
        let has_ended =
            lexeme.token == END || after.at == self.reader.cursor.at && self.is_only_skipped_after(after.at);
        if !has_ended {
            self.reader.drop(lexeme, after);
        }
        !has_ended
    }

    pub fn is_layout_token(&self, token: TokenKind) -> bool {
        self.lexer.context.is_some_and(|(context, _)| context.is_layout_token(context.base(token)))
    }

    pub fn is_only_skipped_after(&mut self, at: u32) -> bool {
        let token = self.lexer.glance_at(at).0.token;
        self.lexer.base(token) == END
    }

    /// Where the trail has runs of edits.
    pub fn edit_runs(&self) -> Vec<Range<usize>> {
        let mut runs = Vec::<Range<usize>>::new();
        for (index, step) in self.reader.trail.iter().enumerate() {
            match runs.last_mut() {
                _ if !step.kind.is_edit() => {}
                Some(run) if run.end == index => run.end += 1,
                _ => runs.push(index..index + 1),
            }
        }
        runs
    }

    /// The number of edits. Within a run of edits, an insertion and a deletion count as one replacement.
    pub fn cost(&self) -> usize {
        let mut cost = 0;
        for run in self.edit_runs() {
            let (mut dropped, mut inserted) = (0, 0);
            for step in &self.reader.trail[run] {
                dropped += usize::from(step.kind == MoveKind::Dropped);
                inserted += usize::from(step.kind != MoveKind::Dropped && step.lexeme.token != NO_MATCH);
            }
            cost += dropped.max(inserted);
        }
        cost
    }
}
