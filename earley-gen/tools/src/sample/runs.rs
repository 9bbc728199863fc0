//! Checks that the lexer would read a written token back as that token.
//!
//! A run of the lexer's automaton starts at each token and skip, and goes through all that is written after it, until
//! it dies. It must meet no better match on its way.

use super::context::Context;
use super::spelling::Spelling;
use earley_gen::{Grammar, Stages};
use earley_gen_core::grammar::{Id, Token};
use earley_gen_core::tables::lexer::{DEAD, START};
use earley_runtime::TokenKind;
use std::cmp::Ordering;

/// With more runs than this alive, the parser is asked which of them can still matter.
const FEW_RUNS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Run {
    /// What the lexer has to find where it started.
    token: TokenKind,
    /// How many tokens come before that.
    position: usize,
    state: u32,
}

pub(super) struct Rivals<'g> {
    stages: Stages<'g>,
    pub context: Context<'g>,
}

impl<'g> Rivals<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { stages: grammar.__stages(), context: Context::new(grammar) }
    }

    /// Takes the runs through one more token or skip, and starts a run for that one. Tells whether all are still read
    /// as they were written.
    pub fn read(
        &mut self,
        runs: &mut Vec<Run>,
        token: TokenKind,
        Spelling { text, matched }: &Spelling,
    ) -> bool {
        // An `%extern` token comes from the user's own lexer, so nothing before it can run on.
        if self.token(token).terminal.is_none() {
            runs.clear();
            return true;
        }
        let mut own = Run { token, position: self.context.len(), state: START };
        for (at, character) in text.char_indices() {
            let end = at + character.len_utf8();
            own.state = self.stages.lexer.step(own.state, character);
            runs.iter_mut().for_each(|run| run.state = self.stages.lexer.step(run.state, character));
            runs.retain(|run| run.state != DEAD);
            let holds = match end.cmp(matched) {
                Ordering::Less => !self.meets_opener(own),
                Ordering::Equal => self.wins_tie(own),
                Ordering::Greater => !self.is_outgrown(own),
            };
            if !holds || runs.iter().any(|&run| self.is_outgrown(run)) {
                return false;
            }
        }
        if runs.len() > FEW_RUNS {
            runs.retain(|&run| self.can_matter(run));
        }
        runs.push(own);
        true
    }

    /// An opener wins over any longer match but another opener.
    fn meets_opener(&mut self, run: Run) -> bool {
        !self.is_opener(run.token)
            && self.accepts(run).iter().any(|&it| self.is_opener(it) && self.competes(run, it))
    }

    fn wins_tie(&mut self, run: Run) -> bool {
        let accepts = self.accepts(run);
        let rank = accepts.iter().position(|&token| token == run.token);
        rank.is_some_and(|rank| !accepts[..rank].iter().any(|&better| self.competes(run, better)))
    }

    /// Past the end of its token: whether a longer match wins, or a longer word makes it void.
    fn is_outgrown(&mut self, run: Run) -> bool {
        let lexer = self.stages.lexer;
        let is_void = !self.is_skip(run.token)
            && lexer.pool.contains(lexer.states[run.state as usize].voids, run.token.0);
        let wins = |&other: &TokenKind| {
            (self.is_opener(other) || !self.is_opener(run.token)) && self.competes(run, other)
        };
        is_void || lexer.states[run.state as usize].accepts.iter().any(wins)
    }

    fn can_matter(&mut self, run: Run) -> bool {
        let lexer = self.stages.lexer;
        let matters = |token| token == run.token.0 || self.competes(run, TokenKind(token));
        lexer.states[run.state as usize]
            .alive
            .is_none_or(|alive| lexer.pool.members(alive).into_iter().any(matters))
    }

    /// Under `%scannerless` only skips and openers take their longest match.
    fn competes(&mut self, run: Run, other: TokenKind) -> bool {
        if self.stages.grammar.is_scannerless {
            return self.is_skip(run.token) && self.is_skip(other)
                || other == run.token && self.is_opener(other);
        }
        other == run.token || self.is_skip(other) || self.context.allows(run.position, other)
    }

    fn accepts(&self, run: Run) -> &'g [TokenKind] {
        &self.stages.lexer.states[run.state as usize].accepts
    }

    pub fn token(&self, kind: TokenKind) -> &'g Token {
        &self.stages.grammar.tokens[kind.index()]
    }

    fn is_opener(&self, kind: TokenKind) -> bool {
        self.token(kind).closer.is_some()
    }

    fn is_skip(&self, kind: TokenKind) -> bool {
        kind.index() >= self.stages.grammar.token_count
    }
}
