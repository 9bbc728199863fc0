//! Lexes the characters and classes of W3C EBNF: `#xN` and `[…]`.

use super::lexer::Kind;
use crate::import::char_set::{CharSet, LAST};
use crate::notation::lexemes::{self, Found, LINE_ENDS, length_while};

/// `#xN`, or any character as itself.
pub(super) fn character(text: &str) -> (Result<u32, String>, usize) {
    let digits =
        text.strip_prefix("#x").map_or(0, |rest| length_while(rest, |digit| digit.is_ascii_hexdigit()));
    if digits == 0 {
        let first = text.chars().next().unwrap_or_default();
        return (Ok(first.into()), first.len_utf8());
    }
    let code = u32::from_str_radix(&text[2..2 + digits], 16).ok().filter(|&code| code <= LAST);
    (code.ok_or_else(|| format!("`{}` is past the last Unicode character", &text[..2 + digits])), 2 + digits)
}

/// In a class, a backslash stands for itself. So do a `]` that comes first and a `-` that makes no range.
pub(super) fn class(text: &str) -> Found<Kind<'_>> {
    let is_negated = text.starts_with("[^") && !text.starts_with("[^]") || text.starts_with("[^]]");
    let start = 1 + usize::from(is_negated);
    let ends =
        text[start..].char_indices().find(|&(at, next)| next == ']' && at > 0 || LINE_ENDS.contains(&next));
    let Some((length, ']')) = ends else { return lexemes::unclosed("class", text) };
    let set = ranges(&text[start..start + length]).map(|ranges| CharSet::new(&ranges));
    (set.map(|set| Some(if is_negated { Kind::Complement(set) } else { Kind::Set(set) })), start + length + 1)
}

fn ranges(mut text: &str) -> Result<Vec<(u32, u32)>, String> {
    let mut ranges = Vec::new();
    while !text.is_empty() {
        let (low, mut length) = character(text);
        let mut high = low.clone();
        if let Some(rest) = text[length..].strip_prefix('-').filter(|rest| !rest.is_empty()) {
            let (code, more) = character(rest);
            (high, length) = (code, length + 1 + more);
        }
        let (low, high) = (low?, high?);
        if low > high {
            return Err(format!("the range `{}` runs backwards", &text[..length]));
        }
        ranges.push((low, high));
        text = &text[length..];
    }
    Ok(ranges)
}
