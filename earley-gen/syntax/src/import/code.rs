//! The code in a grammar file: where it ends, whatever its language, and what C's escapes mean.

use crate::notation::lexemes::{enclosed, length_through};
use crate::notation::lexer::comment_length;

/// The length of a quoted text with its quotes. A backslash escapes any character, a line end too.
pub(super) fn quoted_length(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        match bytes[at.min(bytes.len())..] {
            [] | [b'\n' | b'\r', ..] => return None,
            [b'\\', b'\r', b'\n', ..] => at += 3,
            [b'\\', ..] => at += 2,
            [byte, ..] if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The length of a comment, a string or else one character of code. A quote that nothing closes is just a character.
pub(super) fn piece_length(code: &str) -> usize {
    // The longest character literal is like '\u{10FFFF}'. A digit separator or a lifetime starts none.
    let is_character = |&length: &usize| length <= 12 && (length <= 6 || code[1..].starts_with('\\'));
    let length = match code.as_bytes() {
        [b'/', b'*' | b'/', ..] => comment_length(code).or(Some(code.len())),
        [b'R', b'"', b'(', ..] => length_through(code, ")\""),
        [b'"', ..] => quoted_length(code),
        [b'\'', ..] => quoted_length(code).filter(is_character),
        [b'`', ..] => enclosed(code, '`').map(|inside| inside.len() + 2),
        _ => None,
    };
    length.unwrap_or_else(|| code.chars().next().map_or(1, char::len_utf8))
}

/// The offsets at which the comments, strings and other characters of some code start.
pub(super) fn pieces(code: &str) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), |&at| {
        Some(at + piece_length(&code[at..])).filter(|&next| next < code.len())
    })
}

pub(super) fn code_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let end = pieces(text).find(|&at| {
        depth += i64::from(text[at..].starts_with('{')) - i64::from(text[at..].starts_with('}'));
        depth == 0
    });
    Some(end? + 1)
}

pub(super) fn prologue_length(text: &str) -> Option<usize> {
    Some(pieces(text).find(|&at| text[at..].starts_with("%}"))? + 2)
}

/// The character that one of C's escapes stands for, and its length. `text` is what follows the backslash.
pub(super) fn escape(text: &str) -> Option<(char, usize)> {
    let number = |skipped: usize, most: usize, radix: u32| {
        let end = skipped + text[skipped..].chars().take(most).take_while(|it| it.is_digit(radix)).count();
        Some((char::from_u32(u32::from_str_radix(&text[skipped..end], radix).ok()?)?, end))
    };
    match text.chars().next()? {
        '0'..='7' => number(0, 3, 8),
        'x' | 'U' => number(1, 8, 16),
        'u' => number(1, 4, 16),
        first => r#"abfnrtv\'"?"#.find(first).map(|at| (b"\x07\x08\x0c\n\r\t\x0b\\'\"?"[at].into(), 1)),
    }
}

pub(super) fn unescape(mut text: &str) -> Result<String, String> {
    let mut value = String::new();
    while let Some((before, rest)) = text.split_once('\\') {
        let (character, length) = escape(rest).ok_or_else(|| {
            let first = rest.chars().next().unwrap_or_default();
            format!("the escape that starts `\\{}` is not one of C's", first.escape_debug())
        })?;
        value += before;
        value.push(character);
        text = &rest[length..];
    }
    Ok(value + text)
}
