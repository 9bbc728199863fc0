//! The reader's steps in a scannerless text, where several tokens can match at once.

use super::{Advance, Cursor, Reader};
use crate::base::ids::{END, NO_MATCH, NONE};
use crate::base::lists::ListId;
use crate::lexer::{Lexeme, Lexer};
use alloc::vec::Vec;

/// [`Reader::advance`] without a scanner. Only a scannerless grammar links it.
#[derive(Clone, Copy, Debug)]
pub struct LatticeStep(pub(super) fn(&mut Reader<'_>, &mut Lexer<'_>, Cursor) -> Advance);

impl LatticeStep {
    pub(crate) const LINKED: Self = Self(|reader, lexer, cursor| reader.advance_in_lattice(lexer, cursor));
}

impl Reader<'_> {
    /// Without a scanner: the tokens that can be taken at `cursor`.
    pub fn matches(&mut self, lexer: &mut Lexer<'_>, cursor: Cursor) -> &[Lexeme] {
        let allowed = self.recogniser.expected(cursor.kernel).list;
        lexer.every_token(cursor.at, self.recogniser.lists.get(allowed), &mut self.found);
        &self.found
    }

    fn advance_in_lattice(&mut self, lexer: &mut Lexer<'_>, cursor: Cursor) -> Advance {
        let rules = self.recogniser.rules;
        if let Some(&end) = self.matches(lexer, cursor).iter().rfind(|lexeme| rules.base(lexeme.token) == END)
        {
            self.taken.0 = end;
            return Advance::Accepted;
        }
        self.past_matches(cursor).map_or(Advance::Stuck, Advance::Read)
    }

    /// Takes the tokens that [`matches`](Self::matches) found, and gives the cursor at the next position where some
    /// token ends.
    pub fn past_matches(&mut self, cursor: Cursor) -> Option<Cursor> {
        let mut pending: Vec<[u32; 2]> = self.recogniser.lists.get(cursor.pending).as_chunks().0.to_vec();
        let mut taken = (Lexeme { token: NO_MATCH, start: cursor.at, end: cursor.at }, NONE);
        for &lexeme in self.found.iter().rev().filter(|lexeme| self.tables.rules.base(lexeme.token) != END) {
            let Some(next) = self.recogniser.step(cursor.kernel, lexeme.token) else { continue };
            taken = (lexeme, next.level);
            let index = pending.partition_point(|arc| arc[0] < lexeme.end);
            match pending.get_mut(index).filter(|arc| arc[0] == lexeme.end) {
                Some(arc) => arc[1] = self.recogniser.either(ListId(arc[1]), next.list).0,
                None => pending.insert(index, [lexeme.end, next.list.0]),
            }
        }
        self.recogniser.steps += pending.len();
        let (&[at, kernel], later) = pending.split_first()?;
        self.taken = (Lexeme { start: taken.0.start.min(at), end: at, ..taken.0 }, taken.1);
        let pending = self.recogniser.lists.intern(later.as_flattened());
        Some(Cursor { at, kernel: ListId(kernel), pending, ..cursor })
    }
}
