//! Tries every token at a position.

use super::chart::Lattice;
use crate::model::{Grammar, Pattern, Token};
use std::{cmp::Reverse, ops::Range};

/// The next token among `allowed`, after any skips; or the offset at which nothing matches.
pub fn next(
    grammar: &Grammar,
    text: &str,
    mut at: usize,
    allowed: &[usize],
) -> Result<(usize, Range<usize>), usize> {
    loop {
        match (longest(grammar, &text[at..], allowed), skip(grammar, &text[at..])) {
            (Some((length, token)), skipped) if Some(length) >= skipped => {
                return Ok((token, at..at + length));
            }
            (_, Some(skipped)) => at += skipped,
            (_, None) => return Err(at),
        }
    }
}

/// The span of an error: the longest of all tokens, or one character.
pub fn stray(grammar: &Grammar, text: &str, at: usize) -> Range<usize> {
    let all: Vec<usize> = (0..grammar.tokens.len()).filter(|&token| grammar.has_token(token)).collect();
    let character = text[at..].chars().next().map_or(0, char::len_utf8);
    at..at + longest(grammar, &text[at..], &all).map_or(character, |(length, _)| length)
}

/// Each token at each length, before and after each skip. A position is where a token ends.
pub fn every_cut(grammar: &Grammar, text: &str, start: usize) -> Lattice {
    let mut lattice = Lattice::new(start);
    (start + 1..=text.len()).for_each(|offset| _ = lattice.add_position(offset));
    for from in (start..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
        for at in std::iter::successors(Some(from), |&at| Some(at + skip(grammar, &text[at..])?)) {
            lattice.finals.extend((at == text.len()).then_some(from - start));
            for token in 0..grammar.tokens.len() {
                let lengths: Vec<usize> = match &grammar.tokens[token] {
                    Token::Pattern(pattern) if !pattern.is_lazy() => {
                        pattern.lengths(&text[at..]).into_iter().collect()
                    }
                    _ => length(grammar, token, &text[at..]).into_iter().collect(),
                };
                for end in lengths.into_iter().map(|length| at + length) {
                    lattice.connect(from - start, token, at..end, end - start);
                }
            }
        }
    }
    lattice
}

fn skip(grammar: &Grammar, text: &str) -> Option<usize> {
    grammar.skips.iter().filter_map(|skip| skip.length(text)).max()
}

/// On a tie a literal beats a pattern, and an earlier pattern a later one.
fn longest(grammar: &Grammar, text: &str, tokens: &[usize]) -> Option<(usize, usize)> {
    let matches = tokens.iter().filter_map(|&token| Some((length(grammar, token, text)?, token)));
    matches.max_by_key(|&(length, token)| (length, literal(&grammar.tokens[token]).is_some(), Reverse(token)))
}

fn length(grammar: &Grammar, token: usize, text: &str) -> Option<usize> {
    match &grammar.tokens[token] {
        Token::Pattern(pattern) => pattern.length(text),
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
        Token::Pattern(_) | Token::Word(_) => None,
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
