//! Reads the next token for a state.
//!
//! A state allows all that can come next in any of its contexts, which may be more than can come here. That matters
//! only where the winner hides another token, or where several tokens match without a scanner. The stack then tells.

use super::driver::{Driver, Onward, Outcome};
use super::machine::Halt;
use crate::base::bits;
use crate::base::ids::{NO_MATCH, TokenKind};
use crate::error::Error;
use crate::lexer::{Lexeme, Lexer};
use crate::tables::LexerTables;
use alloc::vec::Vec;

/// Lists the allowed tokens that match after the lexer's current one.
pub type ReadLattice = fn(&LexerTables, &mut Lexer<'_>, &[u32], &mut Vec<Lexeme>);

pub fn read_lattice(tables: &LexerTables, lexer: &mut Lexer<'_>, allowed: &[u32], found: &mut Vec<Lexeme>) {
    tables.every_token(lexer.text, lexer.position(), allowed, found, &mut lexer.memo);
}

impl<'a> Driver<'a> {
    #[inline]
    pub(super) fn allowed_in(&self, state: u32) -> &'a [u32] {
        self.tables.rules.token_set(self.automaton.state_allowed.at(state))
    }

    /// First makes the reductions that need no token, since the state after those allows fewer.
    #[inline(always)]
    pub(super) fn read(&mut self, mut state: u32) -> Halt {
        while let Some(reduction) = self.automaton.sure_reduction(state) {
            state = self.reduce(reduction);
        }
        if self.helpers.read_lattice.is_some() {
            let at = self.machine.lexer.position();
            let Some(token) = self.sole_character(state, at) else { return Halt::Verify(state) };
            self.machine.lexer.found(token, at, at + 1);
            return Halt::Act(state);
        }
        let allowed = self.allowed_in(state);
        (self.scan)(&mut self.machine.lexer, allowed);
        let contested = self.automaton.state_contested.at(state);
        if self.tables.rules.set_has(contested, self.machine.token()) {
            Halt::Verify(state)
        } else {
            Halt::Act(state)
        }
    }

    /// Without a scanner: the only allowed token that matches `at` this byte, if a table knows it.
    #[inline(always)]
    pub(super) fn sole_character(&self, state: u32, at: usize) -> Option<TokenKind> {
        let byte = *self.machine.lexer.text.as_bytes().get(at)?;
        let class = *self.tables.lexer.ascii_class.get(usize::from(byte))?;
        let token =
            TokenKind(self.automaton.characters.at(self.automaton.state_characters.at(state) + class));
        (token != NO_MATCH).then_some(token)
    }

    /// Makes the lexer's token the right one. Without a scanner, none has been read yet.
    pub(super) fn verify(&mut self, state: u32) -> Result<Onward, Error> {
        if let Some(read_lattice) = self.helpers.read_lattice {
            let allowed = self.allowed_in(state);
            read_lattice(&self.tables.lexer, &mut self.machine.lexer, allowed, &mut self.found);
            return self.choose_match(state);
        }
        self.allowed.clear();
        self.allowed.extend_from_slice(self.allowed_in(state));
        while let Some(token) = self.doubtful_token() {
            match self.can_take(state, token) {
                Some(true) => break,
                Some(false) => self.read_without(token, self.machine.tree.last_end),
                None => {
                    self.found.clear();
                    self.found.push(self.machine.lexer.current);
                    return self.fork(state);
                }
            }
        }
        Ok(Onward::Continue(Halt::Act(state)))
    }

    /// The token that has won among those `allowed`, if it may hide another.
    pub(super) fn doubtful_token(&mut self) -> Option<TokenKind> {
        let lexer = &mut self.machine.lexer;
        if lexer.has_given_tokens() || !self.tables.rules.set_has(self.automaton.hiding, lexer.current.token)
        {
            return None;
        }
        lexer.winner(&self.allowed).filter(|token| bits::contains(&self.allowed, token.0))
    }

    /// Reads from the end of the last token again.
    pub(super) fn read_without(&mut self, token: TokenKind, last_end: u32) {
        self.work.rereads += 1;
        bits::remove(&mut self.allowed, token.0);
        let lexer = &mut self.machine.lexer;
        lexer.back_to(Lexeme { end: last_end, ..lexer.current });
        lexer.scan(&self.allowed);
    }

    fn choose_match(&mut self, state: u32) -> Result<Onward, Error> {
        let mut found = core::mem::take(&mut self.found);
        if found.len() > 1 {
            found.retain(|lexeme| self.can_take(state, lexeme.token) != Some(false));
        }
        self.found = found;
        match self.found[..] {
            [] => Ok(Onward::Break(Outcome::Rejected)),
            [only] => {
                self.machine.lexer.current = only;
                Ok(Onward::Continue(Halt::Act(state)))
            }
            _ => self.fork(state),
        }
    }
}
