//! Tokens and skips that overlap one another.

use super::Random;
use crate::model::{Pattern, Token};

/// Every character that these tokens and skips name, and one that they do not.
pub const ALPHABET: [char; 11] = ['a', 'a', 'b', 'b', '1', 'é', '-', ' ', 'B', '\n', '→'];

pub fn overlapping(random: &mut Random) -> (Vec<Token>, Vec<Pattern>) {
    let mut tokens = Vec::new();
    for _ in 0..2 + random.below(5) {
        let token = match random.below(12) {
            0..=5 => Token::Literal(
                random.pick(&["a", "b", "ab", "aa", "aba", "-", "--", "a-", "é", "1", " ", "\n"]),
            ),
            6 => Token::Caseless(random.pick(&["bb", "ba"])),
            _ => Token::Pattern(token_pattern(random)),
        };
        if !tokens.contains(&token) {
            tokens.push(token);
        }
    }
    if random.percent(40) {
        let rest = Pattern::OneOf(random.pick(&["ab", "abB1", "abé-"])).plus().optional();
        let word = Pattern::Sequence(vec![Pattern::OneOf(random.pick(&["ab", "abB", "aé"])), rest]);
        tokens.insert(random.below(tokens.len()), Token::Word(word));
    }
    let skip = |random: &mut Random| match random.below(6) {
        0 => Pattern::OneOf(" "),
        1 => Pattern::Sequence(vec![
            Pattern::OneOf("-"),
            Pattern::OneOf("-"),
            Pattern::NoneOf("\n").plus().optional(),
        ]),
        2 => token_pattern(random),
        _ => Pattern::OneOf(" \n").plus(),
    };
    (tokens, (0..random.below(3)).map(|_| skip(random)).collect())
}

pub(super) fn token_pattern(random: &mut Random) -> Pattern {
    loop {
        let pattern = pattern(random, 3);
        if pattern.lengths("").is_empty() {
            return pattern;
        }
    }
}

fn pattern(random: &mut Random, depth: usize) -> Pattern {
    let kind = if depth == 0 { 0 } else { random.below(16) };
    let mut part = || pattern(random, depth - 1);
    match kind {
        4..=7 => Pattern::Sequence(vec![part(), part()]),
        8 | 9 => Pattern::Either(Box::new([part(), part()])),
        10 => part().optional(),
        11..=14 => part().plus(),
        15 => Pattern::Sequence(vec![part(), Pattern::LazyStar(Box::new(part())), part()]),
        _ if random.percent(10) => Pattern::NoneOf(random.pick(&["a", " \n", "é-"])),
        _ => Pattern::OneOf(random.pick(&["a", "a", "b", "ab", "1", "é", "bé", "-", "1 "])),
    }
}
