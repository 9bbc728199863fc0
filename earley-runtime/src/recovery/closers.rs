//! Puts a missing closer where the indentation calls for it, which may be long before the error.

use super::habits::CONTEXT;
use super::mender::Mender;
use crate::base::ids::END;
use crate::lexer::Lexeme;
use crate::prefix::{MOST_EARLIER, MissingCloser, Move, MoveKind, stray_at};
use crate::tables::token_shapes;
use alloc::vec::Vec;

impl Mender<'_> {
    /// The same closer before the punctuation that it would follow, if the text's habits have it there: `};` rather than `;}`.
    fn likeliest_place(&mut self, missing: MissingCloser) -> MissingCloser {
        self.learn_habits();
        let before = self.reader.trail[self.floor..missing.index].iter().rev().take(MOST_EARLIER);
        let is_sign =
            |step: &&Move| self.lexer.text[step.lexeme.span()].bytes().all(|it| it.is_ascii_punctuation());
        let earliest = missing.index - before.take_while(is_sign).count();
        let end = self.reader.trail.len().min(missing.index + CONTEXT);
        let moves: Vec<_> =
            self.reader.trail[earliest..end].iter().map(|step| (step.lexeme, step.kind)).collect();
        let odds_at = |mender: &Self, index: usize| {
            let mut moves = moves.clone();
            moves.insert(
                index - earliest,
                (Lexeme { token: missing.token, start: 0, end: 0 }, MoveKind::Inserted),
            );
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
        self.describer.missing_closer(&mut self.reader, &mut self.lexer, &[], next)
    }

    /// Inserts it, and takes the reader on to where it stood.
    pub(super) fn insert_closer(&mut self, missing: MissingCloser) {
        let missing = self.likeliest_place(missing);
        let later = self.reader.trail[missing.index..]
            .iter()
            .map(|step| step.kind.is_edit().then_some(step.lexeme.token));
        let moves: Vec<_> = [Some(missing.token)].into_iter().chain(later).collect();
        self.reader.rewind(missing.index);
        for inserted in moves {
            let base = inserted.map(|token| self.lexer.base(token));
            match base.and_then(|token| self.reader.insertable(&self.lexer, self.reader.cursor.kernel, token))
            {
                Some(token) => self.reader.insert(&mut self.lexer, token),
                None => drop(self.reader.read(&mut self.lexer)),
            }
        }
    }
}
