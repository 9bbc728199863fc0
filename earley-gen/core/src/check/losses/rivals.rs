//! Which tokens can follow one another, which can compete, and what each is like. Each answer errs on the side of yes.

use crate::check::samples::{BLANKS, Samples};
use crate::grammar::{END, Id, Token, TokenKind};
use crate::sets::{Pool, Set, distinct, members};
use crate::stages::Stages;
use crate::syntax::Terminal;
use crate::tables::lexer::{DEAD, START};
use std::cell::OnceCell;

pub(super) struct Rivals<'a> {
    pub samples: &'a Samples<'a>,
    pool: Pool,
    /// For each token, those that can follow it. [`END`] stands for the start of the text too.
    followers: Vec<Set>,
    /// The sets of tokens among which the lexer chooses.
    choices: Vec<Set>,
    /// For each token, the words of the union of the choices that hold it.
    rivals: Vec<OnceCell<Vec<u32>>>,
    /// For each state of the lexer, the tokens that can end there or later.
    ahead: Vec<Set>,
    /// For each of the grammar's sets of skips, a blank that it takes, or else the empty text.
    pub blanks: Vec<&'static str>,
}

/// A match that goes on past the end of a token.
#[derive(Clone, Copy)]
pub(super) struct Overrun {
    pub rival: TokenKind,
    /// In bytes after that end.
    pub length: usize,
}

impl<'a> Rivals<'a> {
    pub fn new(samples: &'a Samples<'a>) -> Self {
        let Stages { grammar, written, sets, lexer, program, .. } = samples.stages;
        let (mut pool, mut next) = (sets.pool.clone(), vec![Vec::new(); grammar.token_count]);
        let reachable = written.reachable();
        for (state, edge) in written.edges() {
            let is_reached = reachable[written.state(state).rule.index()];
            let Some(token) = edge.symbol.as_token().filter(|_| is_reached) else { continue };
            next[token.index()].push(sets.next[edge.target.index()]);
        }
        next[END.index()] = written.entries.iter().map(|&entry| sets.first_of(entry)).collect();
        let followers: Vec<Set> = next.into_iter().map(|sets| pool.union(distinct(sets))).collect();

        let (rules, automaton) = (&program.tables.rules, &program.tables.automaton);
        let without_skips = |pool: &mut Pool, mut tokens: Vec<u32>| {
            tokens.retain(|token| token.index() < grammar.token_count);
            pool.of(tokens)
        };
        let mut choices = if automaton.entry_state.is_empty() { followers.clone() } else { Vec::new() };
        for allowed in distinct(automaton.state_allowed.to_vec()) {
            let mut tokens = members(rules.token_set(allowed));
            tokens.iter_mut().for_each(|token| *token = rules.base(TokenKind(*token)).0);
            choices.push(without_skips(&mut pool, tokens));
        }
        let ahead = pool.closure(lexer.successors(), |pool, state| {
            without_skips(pool, lexer.states[state].accepts.iter().map(|token| token.0).collect())
        });
        // Under `%layout`, a line end is more than a blank.
        let (candidates, mut blanks) =
            (if grammar.layout.is_some() { &BLANKS[..2] } else { &BLANKS }, Vec::new());
        for skips in &grammar.skip_sets {
            let is_taken = |blank: &str| samples.matching(blank).iter().any(|it| skips.contains(it));
            blanks.push(*candidates.iter().find(|blank| is_taken(blank)).unwrap_or(&""));
        }
        let rivals = vec![OnceCell::new(); grammar.token_count];
        Self { samples, pool, followers, choices: distinct(choices), rivals, ahead, blanks }
    }

    pub fn token(&self, kind: TokenKind) -> &'a Token {
        self.samples.stages.grammar.token(kind)
    }

    pub fn spelling(&self, kind: TokenKind) -> &'a str {
        &self.token(kind).spelling
    }

    /// The tokens with a text that can follow `token`.
    pub fn followers(&self, token: TokenKind) -> impl Iterator<Item = TokenKind> {
        let followers = self.pool.members(self.followers[token.index()]).into_iter().map(TokenKind);
        followers.filter(|&it| self.has_text(it))
    }

    pub fn can_follow(&self, token: TokenKind, next: TokenKind) -> bool {
        !self.samples.is_skip(next) && self.pool.contains(self.followers[token.index()], next.0)
    }

    /// Whether it is in some sentence, and the lexer can give it.
    pub fn has_text(&self, token: TokenKind) -> bool {
        !self.samples.is_skip(token)
            && self.followers[token.index()] != Set::EMPTY
            && !self.samples.ends[token.index()].is_empty()
    }

    fn rivals_of(&self, token: TokenKind) -> &[u32] {
        self.rivals[token.index()].get_or_init(|| {
            let mut words = vec![0; self.pool.width];
            for &choice in self.choices.iter().filter(|&&choice| self.pool.contains(choice, token.0)) {
                for (word, more) in words.iter_mut().zip(self.pool.get(choice)) {
                    *word |= more;
                }
            }
            words
        })
    }

    /// A token competes with its own longer matches too.
    pub fn compete(&self, token: TokenKind, other: TokenKind) -> bool {
        !self.samples.is_skip(other) && self.rivals_of(token)[other.index() / 32] >> (other.0 % 32) & 1 == 1
    }

    /// Whether a rival of `token` can end in `state` or later.
    pub fn is_threatened(&self, token: TokenKind, state: u32) -> bool {
        let ahead = self.pool.get(self.ahead[state.index()]);
        state != DEAD && self.rivals_of(token).iter().zip(ahead).any(|(rivals, ahead)| rivals & ahead != 0)
    }

    /// The longest match of a rival, where `token` has ended in `state` and `text` follows.
    pub fn overrun(&self, token: TokenKind, mut state: u32, text: &str) -> Option<Overrun> {
        let (lexer, mut longest) = (self.samples.stages.lexer, None);
        for (at, character) in text.char_indices() {
            state = lexer.step(state, character);
            if state == DEAD {
                break;
            }
            let rival = self.samples.accepts(state).iter().copied().find(|&it| self.compete(token, it));
            longest = rival.map(|rival| Overrun { rival, length: at + character.len_utf8() }).or(longest);
        }
        longest
    }

    /// Whether `skip` matches more than the first `length` bytes of `text`.
    pub fn is_skipped_past(&self, skip: TokenKind, text: &str, length: usize) -> bool {
        let (is_opener, mut state) = (self.token(skip).closer.is_some(), START);
        text.char_indices().any(|(at, character)| {
            state = self.samples.stages.lexer.step(state, character);
            (is_opener || at >= length) && self.samples.accepts(state).contains(&skip)
        })
    }

    pub fn matches(&self, token: TokenKind, text: &str) -> bool {
        self.samples.matching(text).contains(&token)
    }

    pub fn literal(&self, token: TokenKind) -> Option<&'a str> {
        match self.token(token) {
            Token { terminal: Some(Terminal::Literal(text, _)), closer: None, .. } => Some(text),
            _ => None,
        }
    }

    pub fn is_unbounded(&self, token: TokenKind) -> bool {
        self.token(token).pattern.as_ref().is_some_and(|pattern| pattern.properties().maximum_len().is_none())
    }

    /// Whether it is a literal that a `%word` reserves.
    pub fn is_keyword(&self, token: TokenKind) -> bool {
        let lexer = self.samples.stages.lexer;
        let voids = |text| lexer.states[self.samples.run(START, text).index()].voids;
        self.literal(token).is_some_and(|text| lexer.pool.contains(voids(text), token.0))
    }

    /// Whether it takes both letters and blanks, as the body of a string or the rest of a line does.
    pub fn is_free_text(&self, token: TokenKind) -> bool {
        self.literal(token).is_none()
            && (self.matches(token, "x x") || self.matches(token, "x") && self.matches(token, " "))
    }
}
