//! A text as the row of tokens that the textbook algorithms start from.

use crate::rules::Rules;
use earley_gen::Grammar;
use earley_runtime::__private::{END, NO_MATCH, is_disruptive};
use earley_runtime::{Error, ErrorKind, TokenKind, Tree};
use earley_tools::bnf::Symbol;
use itertools::Itertools;
use std::ops::Range;

/// A row of a trace shows so many tokens, and so many characters of each.
const SHOWN_TOKENS: usize = 8;
const SHOWN_CHARACTERS: usize = 16;

pub(crate) type Token = (TokenKind, Range<usize>);

#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub rules: &'a Rules,
    pub text: &'a str,
    pub tokens: &'a [Token],
}

/// Cuts the text into tokens with the main engine, since which token matches depends on what the grammar allows at
/// that position. Also gives the error of that engine, if it has one.
pub(crate) fn tokens(grammar: &Grammar, text: &str) -> (Vec<Token>, Option<Error>) {
    let parser = grammar.parser();
    let fault = match parser.parse(text) {
        Ok(tree) => return (leaves(&tree), None),
        Err(fault) => fault,
    };
    let forest = (fault.kind() == ErrorKind::Ambiguous).then(|| parser.forest(text).ok()).flatten();
    if let Some(tokens) = forest.and_then(|forest| Some(leaves(&forest.trees().next()?))) {
        return (tokens, None);
    }
    let tokens = parser.lex(text).unwrap_or_else(|stray| {
        let mut tokens = parser.lex(&text[..stray.span().start]).unwrap_or_default();
        tokens.push((NO_MATCH, stray.span()));
        tokens
    });
    (tokens, Some(fault))
}

fn leaves(tree: &Tree<'_>) -> Vec<Token> {
    tree.node().tokens().map(|token| (token.kind(), token.span())).collect()
}

impl Input<'_> {
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// The kind of the token at this position, or `END` past the last.
    pub fn kind(&self, at: usize) -> TokenKind {
        self.tokens.get(at).map_or(END, |(kind, _)| *kind)
    }

    pub fn symbol(&self, at: usize) -> Symbol {
        Symbol::Token(self.kind(at))
    }

    /// The texts of some tokens.
    pub fn show(&self, tokens: Range<usize>) -> String {
        let word = |(_, span): &Token| {
            let text = &self.text[span.clone()];
            let cut: String = text.chars().take(SHOWN_CHARACTERS).collect();
            let more = if cut.len() < text.len() { "…" } else { "" };
            let is_plain = !cut.contains(|it: char| it.is_whitespace() || is_disruptive(it));
            if is_plain { format!("{cut}{more}") } else { format!("{cut:?}{more}") }
        };
        let more = (tokens.len() > SHOWN_TOKENS).then(|| "…".to_owned());
        self.tokens[tokens].iter().take(SHOWN_TOKENS).map(word).chain(more).join(" ")
    }

    pub fn show_rest(&self, at: usize) -> String {
        self.show(at..self.len())
    }
}
