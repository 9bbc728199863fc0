//! Where a token or a skip matches.

use super::guards;
use crate::model::{GENERAL, Grammar, Look, Pattern, SkipSet, Token};
use std::{cmp::Reverse, ops::Range};

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    pub grammar: &'a Grammar,
    pub text: &'a str,
    /// A token is taken to start here, so no skip does, and none reaches past it.
    pub forced_token: Option<usize>,
    /// Inside a token's guard, other tokens have none.
    pub heeds_guards: bool,
}

/// In the order in which they win a tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Skip {
    Declared(usize),
    /// The one that `%layout` adds.
    LineEnd,
}

impl<'a> Lexer<'a> {
    pub fn new(grammar: &'a Grammar, text: &'a str) -> Self {
        Self { grammar, text, forced_token: None, heeds_guards: true }
    }

    /// Where the token's match ends.
    pub fn token(self, token: usize, at: usize) -> Option<usize> {
        let end = at + length(self.grammar, token, &self.text[at..])?;
        self.passes(self.grammar.context.token_guards.get(&token), end).then_some(end)
    }

    /// Each end that `%scannerless` follows.
    pub fn every_end(self, token: usize, at: usize) -> Vec<usize> {
        match &self.grammar.tokens[token] {
            Token::Pattern(pattern) if !pattern.is_lazy() => {
                let ends = pattern.lengths(&self.text[at..]).into_iter().map(|length| at + length);
                ends.filter(|&end| self.passes(self.grammar.context.token_guards.get(&token), end)).collect()
            }
            _ => self.token(token, at).into_iter().collect(),
        }
    }

    /// The end of the longest match, and its token. On a tie a literal beats a pattern, and an earlier pattern a
    /// later one.
    pub fn longest_token(self, tokens: &[usize], at: usize) -> Option<(usize, usize)> {
        let matches = tokens.iter().filter_map(|&token| Some((self.token(token, at)?, token)));
        let is_literal = |token: usize| literal(&self.grammar.tokens[token]).is_some();
        matches.max_by_key(|&(end, token)| (end, is_literal(token), Reverse(token)))
    }

    pub fn skips(self, set: SkipSet) -> Vec<Skip> {
        let line_end = (set == GENERAL && self.grammar.context.layout.is_some()).then_some(Skip::LineEnd);
        self.grammar.skip_sets()[set].iter().copied().map(Skip::Declared).chain(line_end).collect()
    }

    fn all_skips(self) -> Vec<Skip> {
        (0..self.grammar.skip_sets().len()).flat_map(|set| self.skips(set)).collect()
    }

    /// The end of the longest match, and its skip.
    pub fn longest_skip(self, skips: &[Skip], at: usize) -> Option<(usize, Skip)> {
        let text = &self.text[at..self.forced_token.filter(|&start| start >= at).unwrap_or(self.text.len())];
        let end = |skip: Skip| match skip {
            Skip::Declared(skip) => Some(at + self.grammar.skips[skip].length(text)?)
                .filter(|&end| self.passes(self.grammar.context.skip_guards.get(&skip), end)),
            Skip::LineEnd => {
                ["\r\n", "\n", "\r"].iter().find(|it| text.starts_with(*it)).map(|it| at + it.len())
            }
        };
        skips
            .iter()
            .filter_map(|&skip| Some((end(skip)?, skip)))
            .max_by_key(|&(end, skip)| (end, Reverse(skip)))
    }

    /// `at`, and the end of each longest skip after it, with no token competing.
    pub fn stops(self, set: SkipSet, at: usize) -> Vec<usize> {
        let skips = self.skips(set);
        std::iter::successors(Some(at), |&at| Some(self.longest_skip(&skips, at)?.0)).collect()
    }

    /// The span of an error: the longest of all tokens, or one character. The notation leaves open whether guards on
    /// tokens count here, tokens that only guards name, and skips that do not apply. Each answer gives a span.
    pub fn strays(self, at: usize) -> Vec<Range<usize>> {
        let (grammar, looks) = (self.grammar, self.grammar.looks());
        let present: Vec<usize> = (0..grammar.tokens.len()).filter(|&it| grammar.has_token(it)).collect();
        let is_named =
            |it: &usize| looks.contains(&&Look::Token(*it)) || looks.contains(&&Look::Parameter(*it));
        let named = [present.clone(), (0..grammar.tokens.len()).filter(is_named).collect()].concat();
        let character = at + self.text[at..].chars().next().map_or(0, char::len_utf8);
        let (skips, mut spans) = (self.all_skips(), Vec::new());
        for lexer in [self, Self { heeds_guards: false, ..self }] {
            for tokens in [&present, &named] {
                let end = lexer.longest_token(tokens, at).map_or(character, |(end, _)| end);
                spans.push(at..end);
                spans.extend(lexer.longest_skip(&skips, at).map(|(skip_end, _)| at..end.max(skip_end)));
            }
        }
        if !grammar.context.own_skips.is_empty() {
            // The patterns that only come after a rule's own skips stay out, so a shorter match may win.
            let ends = named
                .iter()
                .filter_map(|&token| Self { heeds_guards: false, ..self }.longest_token(&[token], at));
            spans.extend(ends.map(|(end, _)| end).chain([character]).map(|end| at..end));
            spans.extend(self.longest_skip(&skips, at).map(|(end, _)| at..end));
        }
        spans.dedup();
        spans
    }

    fn passes(self, guards: Option<&Vec<Look>>, end: usize) -> bool {
        !self.heeds_guards
            || guards.into_iter().flatten().all(|guard| guards::holds_after_token(self, guard, end))
    }
}

fn length(grammar: &Grammar, token: usize, text: &str) -> Option<usize> {
    match &grammar.tokens[token] {
        Token::Pattern(pattern) => pattern.length(text),
        Token::Layout(_) => None,
        Token::Word(word) => word.length(text).filter(|&length| {
            let is_this_keyword = |(index, other): (usize, &Token)| {
                literal_length(other, text) == Some(length) && reserves(word, other) && grammar.has_token(index)
            };
            !grammar.tokens.iter().enumerate().any(is_this_keyword)
        }),
        own => literal_length(own, text).filter(|&length| {
            let runs_on = |other: &Token| matches!(other, Token::Word(word) if reserves(word, own) && word.length(text) > Some(length));
            !grammar.tokens.iter().any(runs_on)
        }),
    }
}

fn literal(token: &Token) -> Option<&str> {
    match token {
        Token::Literal(text) | Token::Caseless(text) => Some(text),
        Token::Pattern(_) | Token::Word(_) | Token::Layout(_) => None,
    }
}

fn literal_length(token: &Token, text: &str) -> Option<usize> {
    let literal = literal(token)?;
    let start = text.get(..literal.len())?;
    (start == literal || matches!(token, Token::Caseless(_)) && start.eq_ignore_ascii_case(literal))
        .then_some(literal.len())
}

fn reserves(word: &Pattern, token: &Token) -> bool {
    literal(token).is_some_and(|literal| word.lengths(literal).contains(&literal.len()))
}
