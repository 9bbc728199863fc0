//! Puts a missing closer where the indentation calls for it, which may be long before the error.

use super::habits::{CONTEXT, inserted};
use super::mender::Mender;
use crate::base::ids::END;
use crate::prefix::{Inquiry, MOST_EARLIER, MissingCloser, stray_at};
use crate::tables::token_shapes;
use alloc::vec::Vec;

impl Mender<'_> {
    /// The same closer before the punctuation that it would follow, if the text's habits have it there: `};` rather than `;}`.
    fn likeliest_place(&mut self, missing: MissingCloser) -> MissingCloser {
        self.learn_habits();
        let (text, trail) = (self.lexer.text.as_bytes(), &self.reader.trail);
        let is_punctuation =
            |index: usize| text[trail[index].lexeme.span()].iter().all(u8::is_ascii_punctuation);
        let mut earliest = missing.index;
        while earliest > self.floor && missing.index - earliest < MOST_EARLIER && is_punctuation(earliest - 1)
        {
            earliest -= 1;
        }
        let end = self.reader.trail.len().min(missing.index + CONTEXT);
        let odds_at = |mender: &Self, index: usize| {
            let mut moves = Vec::new();
            for step in &mender.reader.trail[earliest..end] {
                moves.push((step.lexeme, step.kind));
            }
            moves.insert(index - earliest, inserted(missing.token));
            mender.odds(earliest, &moves)
        };
        let (mut best, mut best_odds) = (missing, odds_at(self, missing.index));
        for index in earliest..missing.index {
            let odds = odds_at(self, index);
            if odds > best_odds
                && let Some(cursor) = self.reader.with_closer(&mut self.lexer, index, missing.token)
                && cursor.kernel == missing.cursor.kernel
            {
                (best, best_odds) = (MissingCloser { index, cursor, ..missing }, odds);
            }
        }
        best
    }

    /// Where no one edit will do before a closer or the end, several closers may be missing. This inserts the one that has
    /// been found, and gives the next.
    pub(super) fn insert_one_of_several(&mut self, missing: MissingCloser) -> Option<MissingCloser> {
        let next = stray_at(&mut self.lexer, self.reader.cursor.at).0;
        let is_at_closer = next.token == END || self.reader.shape(next.token) == token_shapes::CLOSER;
        // The search for the next one looks through the same moves again.
        self.spent += self.reader.trail.len() - self.floor;
        if !missing.is_clear || !is_at_closer || missing.index == self.reader.trail.len() {
            return None;
        } else if self.describer.floor == 0 && self.reader.skimmed > 0 {
            // The others may lie anywhere, and after an edit the reader cannot go back into skimmed text.
            self.reader.read_again(&mut self.lexer, &[], 0)?;
            self.settled.clear();
            (self.floor, self.first_moves[0]) = (0, 0);
        } else {
            self.insert_closer(missing);
        }
        let Self { describer, reader, lexer, .. } = self;
        Inquiry { describer, reader, lexer, settled: &[] }.missing_closer(next)
    }

    /// Inserts it, and takes the reader on to where it stood.
    pub(super) fn insert_closer(&mut self, missing: MissingCloser) {
        let missing = self.likeliest_place(missing);
        let later = self.reader.trail[missing.index..].to_vec();
        self.reader.rewind(missing.index);
        if !self.try_to_insert(self.lexer.base(missing.token)) {
            self.reader.read(&mut self.lexer);
        }
        for step in &later {
            if !(step.kind.is_edit() && self.try_to_insert(self.lexer.base(step.lexeme.token))) {
                self.reader.read(&mut self.lexer);
            }
        }
    }
}
