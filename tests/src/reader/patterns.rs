//! The words of a grammar's text, and the literals and patterns among them.

use crate::model::{Pattern, Token};
use std::{iter::Peekable, str::Chars};

/// The model borrows its strings for ever, so they are leaked.
pub fn words(text: &str) -> Vec<&'static str> {
    let (mut rest, mut words): (&'static str, _) = (text.trim().to_owned().leak(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let is_in_name = |next: char| next.is_alphanumeric() || matches!(next, '_' | '%');
        let length = match first {
            '"' | '/' => {
                let mut is_escaped = true;
                1 + rest
                    .find(|next| {
                        !std::mem::replace(&mut is_escaped, false) && {
                            is_escaped = next == '\\';
                            next == first
                        }
                    })
                    .expect("a closer")
            }
            _ if rest.starts_with("->") => 2,
            _ => rest.find(|next| !is_in_name(next)).unwrap_or(rest.len()).max(1),
        };
        words.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    words
}

pub fn token(word: &str) -> Token {
    let Some(literal) = word.strip_prefix('"') else { return Token::Pattern(pattern(word)) };
    let mut chars = literal[..literal.len() - 1].chars().peekable();
    let text: String =
        std::iter::from_fn(|| chars.next().map(|first| unescaped(first, &mut chars))).collect();
    Token::Literal(text.leak())
}

pub fn pattern(word: &str) -> Pattern {
    let body = word.strip_prefix('/').and_then(|it| it.strip_suffix('/')).expect("a pattern");
    choice(&mut body.replace("(?s:.)", "[^]").chars().peekable())
}

fn choice(chars: &mut Peekable<Chars<'_>>) -> Pattern {
    let mut parts = Vec::new();
    while let Some(first) = chars.next_if(|next| !matches!(next, '|' | ')')) {
        let part = single(first, chars);
        parts.push(match chars.next_if(|next| "?*+".contains(*next)) {
            Some('?') => part.optional(),
            Some('+') => part.plus(),
            Some(_) if chars.next_if_eq(&'?').is_some() => Pattern::LazyStar(Box::new(part)),
            Some(_) => part.plus().optional(),
            None => part,
        });
    }
    let first = Pattern::Sequence(parts);
    if chars.next() == Some('|') { Pattern::Either(Box::new([first, choice(chars)])) } else { first }
}

fn single(first: char, chars: &mut Peekable<Chars<'_>>) -> Pattern {
    match first {
        '(' => choice(chars),
        '.' => Pattern::NoneOf("\n"),
        '[' => {
            let class = if chars.next_if_eq(&'^').is_some() { Pattern::NoneOf } else { Pattern::OneOf };
            let mut set = String::new();
            while let Some(next) = chars.next().filter(|&next| next != ']') {
                let low = unescaped(next, chars);
                set.extend(low..=chars.next_if_eq(&'-').and_then(|_| chars.next()).unwrap_or(low));
            }
            class(set.leak())
        }
        '\\' if chars.next_if_eq(&'s').is_some() => Pattern::OneOf(" \t\n\r\x0c\u{2028}\u{2029}"),
        _ => Pattern::OneOf(unescaped(first, chars).to_string().leak()),
    }
}

fn unescaped(first: char, chars: &mut Peekable<Chars<'_>>) -> char {
    match (first == '\\').then(|| chars.next()).flatten() {
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('f') => '\x0c',
        other => other.unwrap_or(first),
    }
}
