//! Reads the next token for a state.
//!
//! A state allows all that can come next in any of its contexts, which may be more than can come here. That matters
//! only where the winner hides another token, or where several tokens match without a scanner. The stack then tells.

use super::driver::{Cut, Driver, Onward, Outcome};
use super::probe::Probe;
use crate::base::bits;
use crate::base::ids::{NO_MATCH, TokenKind};
use crate::error::Error;
use crate::lexer::{Lexeme, Lexer, Scan};
use crate::machine::Halt;
use crate::observer::{Observation, tell};
use crate::tables::Tables;
use alloc::vec::Vec;

/// Lists the allowed tokens that match after a byte.
pub type ReadLattice = fn(&mut Lexer<'_>, u32, &[u32], &mut Vec<Lexeme>);

pub fn read_lattice(lexer: &mut Lexer<'_>, at: u32, allowed: &[u32], found: &mut Vec<Lexeme>) {
    lexer.every_token(at, allowed, found);
}

/// Where the automaton gets its tokens.
pub(super) struct Source<'a> {
    pub tables: &'a Tables,
    pub scan: Scan,
    /// Set without a scanner, where every token that matches is followed.
    pub read_lattice: Option<ReadLattice>,
    /// Buffers for the tokens that can come next, and for those of them that match.
    pub allowed: Vec<u32>,
    pub matches: Vec<Lexeme>,
}

impl<'a> Source<'a> {
    #[inline]
    pub fn is_lattice(&self) -> bool {
        self.read_lattice.is_some()
    }

    #[inline]
    pub fn allowed_in(&self, state: u32) -> &'a [u32] {
        self.tables.rules.token_set(self.tables.automaton.state_allowed.at(state))
    }

    /// Makes `allowed` the tokens of all these `states`.
    #[inline]
    pub fn allow(&mut self, states: impl IntoIterator<Item = u32>) {
        self.allowed.resize(self.tables.rules.token_width as usize, 0);
        self.allowed.fill(0);
        for state in states {
            let tokens = self.allowed_in(state);
            bits::unite(&mut self.allowed, tokens);
        }
    }

    /// Without a scanner: the only allowed token that matches `at` this byte, if a table knows it.
    #[inline(always)]
    pub fn sole_character(&self, lexer: &Lexer<'_>, state: u32, at: u32) -> Option<Lexeme> {
        let (automaton, byte) = (&self.tables.automaton, *lexer.text.as_bytes().get(at as usize)?);
        let class = *self.tables.lexer.ascii_class.get(usize::from(byte))?;
        let token = TokenKind(automaton.characters.at(automaton.state_characters.at(state) + class));
        (token != NO_MATCH).then_some(Lexeme { token, start: at, end: at + 1 })
    }

    /// Without a scanner: all that `state` allows and that matches `at` this byte.
    #[inline]
    pub fn matches(&mut self, lexer: &mut Lexer<'_>, state: u32, at: u32) -> &[Lexeme] {
        self.matches.clear();
        if let Some(only) = self.sole_character(lexer, state, at) {
            lexer.memo.reach(at as usize);
            self.matches.push(only);
        } else if let Some(read_lattice) = self.read_lattice {
            read_lattice(lexer, at, self.allowed_in(state), &mut self.matches);
        }
        &self.matches
    }

    /// The token that has won among those `allowed`, if it may hide another.
    #[inline]
    pub fn doubtful_token(&self, lexer: &mut Lexer<'_>) -> Option<TokenKind> {
        let hides = self.tables.rules.set_has(self.tables.automaton.hiding, lexer.current.token);
        if !(hides || lexer.is_taken_on_trust()) || lexer.has_given_tokens() {
            return None;
        }
        lexer.winner(&self.allowed).filter(|token| bits::contains(&self.allowed, token.0))
    }

    /// Reads the current token again, from the byte `last_end`, with `token` no longer allowed.
    pub fn read_without(&mut self, lexer: &mut Lexer<'_>, token: TokenKind, last_end: u32) {
        bits::remove(&mut self.allowed, token.0);
        lexer.back_to(Lexeme { end: last_end, ..lexer.current });
        lexer.scan(&self.allowed);
    }
}

impl Driver<'_> {
    /// Makes the reductions that need no token.
    #[inline(always)]
    pub(super) fn reduce_surely(&mut self, mut state: u32) -> u32 {
        while let Some(reduction) = self.automaton.sure_reduction(state) {
            state = self.reduce(reduction);
        }
        state
    }

    /// Reads the next token. First it makes the reductions that need none, since the state after those allows fewer
    /// tokens.
    #[inline(always)]
    pub(super) fn read(&mut self, state: u32) -> Halt {
        let state = self.reduce_surely(state);
        if state == self.automaton.floor {
            return Halt::Read(state);
        }
        let (source, lexer) = (&self.source, &mut self.machine.lexer);
        if source.is_lattice() {
            let Some(only) = source.sole_character(lexer, state, lexer.current.end) else {
                return Halt::Verify(state);
            };
            lexer.current = only;
            return Halt::Act(state);
        }
        (source.scan)(lexer, source.allowed_in(state));
        let is_contested =
            source.tables.rules.set_has(self.automaton.state_contested.at(state), lexer.current.token);
        if is_contested { Halt::Verify(state) } else { Halt::Act(state) }
    }
}

/// Reads again until the token is acceptable or hides no other. Without a scanner, finds which of the matches go on.
pub fn verify(driver: &mut Driver<'_>, state: u32) -> Result<Onward, Error> {
    let Driver { source, machine, trials, observer, .. } = driver;
    let lexer = &mut machine.lexer;
    if source.is_lattice() {
        return match *source.matches(lexer, state, lexer.current.end) {
            [] => Ok(Onward::Break(Outcome::Rejected)),
            [only] => {
                lexer.current = only;
                Ok(Onward::Continue(Halt::Act(state)))
            }
            _ => {
                core::mem::swap(&mut driver.found, &mut source.matches);
                driver.settle(state, Cut::Right)
            }
        };
    }
    source.allow([state]);
    while let Some(token) = source.doubtful_token(lexer) {
        match Probe::new(driver.automaton, &machine.frames, trials).can_take(state, token) {
            Some(true) => break,
            Some(false) => {
                tell(*observer, || Observation::Reread(Lexeme { token, ..lexer.current }));
                source.read_without(lexer, token, machine.tree.last_end);
            }
            None => return driver.settle_current(state, Cut::Doubtful),
        }
        driver.work.rereads += 1;
    }
    Ok(Onward::Continue(Halt::Act(state)))
}
