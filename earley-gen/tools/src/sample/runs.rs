//! Checks that the lexer would read a written token back as that token.
//!
//! A run of the lexer's automaton starts at each token and skip, and goes through all that is written after it, until
//! it dies. It must meet no better match on its way.

use super::spelling::Spelling;
use earley_gen::{Grammar, Stages};
use earley_gen_core::grammar::{Id, Symbol, Token};
use earley_gen_core::sets::Set;
use earley_gen_core::syntax::Role;
use earley_gen_core::tables::lexer::{DEAD, START};
use earley_runtime::__private::gap_kinds::{GLUED, LINE};
use earley_runtime::{ErrorKind, TokenKind};
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

/// With more runs than this alive, the parser is asked which of them can still matter.
const FEW_RUNS: usize = 8;
/// Each question costs a parse of all that is written. Where the whole text is parsed in the end, none is asked after
/// this many tokens.
const LONG_PREFIX: usize = 200;

#[derive(Clone)]
pub(super) struct Run {
    /// What the lexer has to find where it started.
    token: TokenKind,
    /// How many tokens come before that.
    position: usize,
    /// The one of the `gap_kinds` that stands there, and the skips that compete.
    gap: u32,
    skips: Rc<[TokenKind]>,
    state: u32,
}

/// A token or a skip to be written, and what a [`Run`] must know of its place.
pub(super) struct Piece<'a> {
    pub token: TokenKind,
    pub spelling: &'a Spelling,
    pub gap: u32,
    pub skips: &'a Rc<[TokenKind]>,
}

pub(super) struct Rivals<'g> {
    grammar: &'g Grammar,
    stages: Stages<'g>,
    /// For each token, sets that together hold every token that can come after it. They rule out most tokens without a
    /// parse.
    followers: Vec<BTreeSet<Set>>,
    /// The tokens that are written so far.
    pub tokens: Vec<(TokenKind, Range<usize>)>,
    pub text: String,
    /// What the parser has said of each token at each position, after each kind of gap.
    is_allowed: BTreeMap<(usize, TokenKind, u32), bool>,
}

impl<'g> Rivals<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let stages = grammar.__stages();
        let mut followers = vec![BTreeSet::new(); stages.grammar.token_count];
        for (_, edge) in stages.written.edges() {
            if let Symbol::Token(token) = edge.symbol {
                followers[token.index()].insert(stages.sets.next[edge.target.index()]);
            }
        }
        let (tokens, text, is_allowed) = Default::default();
        Self { grammar, stages, followers, tokens, text, is_allowed }
    }

    pub fn truncate(&mut self, tokens: usize) {
        self.tokens.truncate(tokens);
        self.text.truncate(self.tokens.last().map_or(0, |(_, span)| span.end));
        self.is_allowed.split_off(&(tokens + 1, TokenKind(0), 0));
    }

    pub fn push(&mut self, token: TokenKind, gap: &str, text: &str) {
        self.text.extend([gap, text]);
        self.tokens.push((token, self.text.len() - text.len()..self.text.len()));
    }

    /// Takes the runs through one more token or skip, and starts a run for that one. Tells whether all are still read
    /// as they were written.
    pub fn read(&mut self, runs: &mut Vec<Run>, piece: Piece<'_>) -> bool {
        let Piece { token, spelling: Spelling { text, matched }, gap, skips } = piece;
        // An `%extern` token comes from the user's own lexer, so nothing before it can run on.
        if self.token(token).terminal.is_none() && self.token(token).role == Role::Extern {
            runs.clear();
            return true;
        }
        let mut own = Run { token, position: self.tokens.len(), gap, skips: Rc::clone(skips), state: START };
        for (at, character) in text.char_indices() {
            let end = at + character.len_utf8();
            own.state = self.stages.lexer.step(own.state, character);
            runs.iter_mut().for_each(|run| run.state = self.stages.lexer.step(run.state, character));
            runs.retain(|run| run.state != DEAD);
            let holds = match end.cmp(matched) {
                Ordering::Less => !self.meets_opener(&own),
                Ordering::Equal => self.wins_tie(&own),
                Ordering::Greater => !self.is_outgrown(&own),
            };
            if !holds || runs.iter().any(|run| self.is_outgrown(run)) {
                return false;
            }
        }
        if runs.len() > FEW_RUNS {
            runs.retain(|run| self.can_matter(run));
        }
        runs.push(own);
        true
    }

    /// An opener wins over any longer match but another opener.
    fn meets_opener(&mut self, run: &Run) -> bool {
        !self.is_opener(run.token)
            && self.accepts(run).iter().any(|&it| self.is_opener(it) && self.competes(run, it))
    }

    fn wins_tie(&mut self, run: &Run) -> bool {
        let accepts = self.accepts(run);
        let rank = accepts.iter().position(|&token| token == run.token);
        rank.is_some_and(|rank| !accepts[..rank].iter().any(|&better| self.competes(run, better)))
    }

    /// Past the end of its token: whether a longer match wins, or a longer word makes it void.
    fn is_outgrown(&mut self, run: &Run) -> bool {
        let lexer = self.stages.lexer;
        let is_void = !self.is_skip(run.token)
            && lexer.pool.contains(lexer.states[run.state as usize].voids, run.token.0);
        let wins = |&other: &TokenKind| {
            (self.is_opener(other) || !self.is_opener(run.token)) && self.competes(run, other)
        };
        is_void || lexer.states[run.state as usize].accepts.iter().any(wins)
    }

    fn can_matter(&mut self, run: &Run) -> bool {
        let lexer = self.stages.lexer;
        let matters = |token| token == run.token.0 || self.competes(run, TokenKind(token));
        lexer.states[run.state as usize]
            .alive
            .is_none_or(|alive| lexer.pool.members(alive).into_iter().any(matters))
    }

    /// Under `%scannerless` only skips and openers take their longest match. A rival with a guard of its own is hoped to
    /// fail it, which [`super::proof`] checks.
    fn competes(&mut self, run: &Run, other: TokenKind) -> bool {
        if self.stages.grammar.standalone.is_some() {
            return true;
        }
        let is_out = !self.token(other).guards.is_empty()
            || self.token(other).is_only_in_guards
            || self.is_skip(other) && !run.skips.contains(&other);
        if is_out && other != run.token {
            return false;
        }
        if self.stages.grammar.is_scannerless {
            return self.is_skip(run.token) && self.is_skip(other)
                || other == run.token && self.is_opener(other);
        }
        other == run.token || self.is_skip(other) || self.allows(run, other)
    }

    /// Whether some sentence has `token` where the run started. Only then does the lexer look for it.
    fn allows(&mut self, &Run { position, gap, .. }: &Run, token: TokenKind) -> bool {
        let (prefix, pool) = (&self.tokens[..position], &self.stages.sets.pool);
        if let Some((last, _)) = prefix.last()
            && !self.followers[last.index()].iter().any(|&it| pool.contains(it, token.0))
        {
            return false;
        }
        if position > LONG_PREFIX && self.stages.context().is_some() {
            return false;
        }
        let has_guards = self.stages.grammar.guards_read_text;
        let gap = if has_guards { gap } else { GLUED };
        *self.is_allowed.entry((position, token, gap)).or_insert_with(|| {
            // The parser is given the real text, since guards look at it.
            let before = &self.text[..prefix.last().map_or(0, |(_, span)| span.end)];
            let gap = match gap {
                GLUED => "",
                LINE => "\n",
                _ => " ",
            };
            let (text, start) = (format!("{before}{gap}\0"), before.len() + gap.len());
            let tokens = prefix.iter().cloned().chain([(token, start..start + 1)]);
            let error = self.grammar.parser().parse_tokens(&text, tokens).err();
            error.is_none_or(|error| error.kind() != ErrorKind::Unexpected || error.span().start > start)
        })
    }

    fn accepts(&self, run: &Run) -> &'g [TokenKind] {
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
