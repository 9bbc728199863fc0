//! Tells which tokens the parser allows, and so lets compete in the lexer, at each position of a sentence.

use earley_gen::Grammar;
use earley_gen_core::grammar::{Id, Symbol};
use earley_gen_core::sets::Set;
use earley_runtime::{ErrorKind, TokenKind};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Context<'g> {
    grammar: &'g Grammar,
    /// For each token, sets that together hold every token that can come after it. They rule out most tokens without a
    /// parse.
    followers: Vec<BTreeSet<Set>>,
    tokens: Vec<TokenKind>,
    /// What the parser has said of each token at each position.
    is_allowed: BTreeMap<(usize, TokenKind), bool>,
}

impl<'g> Context<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let stages = grammar.__stages();
        let mut followers = vec![BTreeSet::new(); stages.grammar.token_count];
        for (_, edge) in stages.written.edges() {
            if let Symbol::Token(token) = edge.symbol {
                followers[token.index()].insert(stages.sets.next[edge.target.index()]);
            }
        }
        Self { grammar, followers, tokens: Vec::new(), is_allowed: BTreeMap::new() }
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn push(&mut self, token: TokenKind) {
        self.tokens.push(token);
    }

    pub fn truncate(&mut self, tokens: usize) {
        self.tokens.truncate(tokens);
        self.is_allowed.split_off(&(tokens + 1, TokenKind(0)));
    }

    /// Whether some sentence has `token` after the first `position` tokens.
    pub fn allows(&mut self, position: usize, token: TokenKind) -> bool {
        let (prefix, pool) = (&self.tokens[..position], &self.grammar.__stages().sets.pool);
        let can_follow =
            |last: &TokenKind| self.followers[last.index()].iter().any(|&it| pool.contains(it, token.0));
        prefix.last().is_none_or(can_follow)
            && *self.is_allowed.entry((position, token)).or_insert_with(|| {
                let tokens =
                    prefix.iter().chain([&token]).enumerate().map(|(at, &token)| (token, at..at + 1));
                let error = self.grammar.parser().parse_tokens(&" ".repeat(position + 1), tokens).err();
                error.is_none_or(|error| {
                    error.kind() != ErrorKind::Unexpected || error.span().start > position
                })
            })
    }
}
