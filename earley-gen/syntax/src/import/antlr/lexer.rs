//! The lexer of `.g4` files. A block of code is one lexeme, whatever its language.

use crate::import::code::code_length;
use crate::notation::lexemes::{self, Found, block, first_mark, found, length_while, spelled};
use crate::notation::lexer::comment_length;
use unicode_ident::is_xid_continue;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind<'t> {
    Name(&'t str),
    Number(&'t str),
    /// Without its quotes, and with its escapes.
    Literal(&'t str),
    /// Without its brackets, and with its escapes.
    Set(&'t str),
    /// Without its braces.
    Code(&'t str),
    /// The arguments, results or locals of a rule.
    Arguments,
    Mark(&'t str),
}

const MARKS: [&str; 24] = [
    "::", "->", "..", "+=", ":", ";", "|", "(", ")", "?", "*", "+", "~", ".", ",", "=", "<", ">", "#", "@",
    "}", "^", "!", "$",
];

/// `previous` is the lexeme before, which tells what a bracket opens.
pub(super) fn next<'t>(previous: Option<Kind<'t>>, text: &'t str) -> Found<Kind<'t>> {
    let after = if let Some(Kind::Name(name)) = previous { name } else { "" };
    let inside = |length: usize| &text[1..length - 1];
    let escaped = |what, closer, kind: fn(&'t str) -> Kind<'t>| match escaped_length(text, closer) {
        Some(length) => found(kind(inside(length)), length),
        None => lexemes::unclosed(what, text),
    };
    match text.as_bytes() {
        [b'/', b'*' | b'/', ..] => block("comment", text, comment_length(text), None),
        [b'{', ..] if ["options", "tokens", "channels"].contains(&after) => found(Kind::Mark("{"), 1),
        [b'{', ..] => {
            let length = code_length(text);
            block("`{`", text, length, length.map(inside).map(Kind::Code))
        }
        [b'[', ..] if !after.is_empty() && !is_token_name(after) => {
            block("`[`", text, arguments_length(text), Some(Kind::Arguments))
        }
        [b'[', ..] => escaped("set", b']', Kind::Set),
        [b'\'', ..] => escaped("literal", b'\'', Kind::Literal),
        [b'0'..=b'9', ..] => spelled(Kind::Number, &text[..length_while(text, |it| it.is_ascii_digit())]),
        _ if text.starts_with(char::is_alphabetic) => {
            spelled(Kind::Name, &text[..length_while(text, |it| it.is_alphanumeric() || is_xid_continue(it))])
        }
        _ => first_mark(text, &MARKS).map_or_else(|| lexemes::stray(text), |mark| spelled(Kind::Mark, mark)),
    }
}

pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// The length up to a `closer` on the same line that no backslash escapes.
fn escaped_length(text: &str, closer: u8) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        match *bytes.get(at)? {
            b'\n' | b'\r' => return None,
            b'\\' => at += 2,
            byte if byte == closer => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// Arguments may hold brackets and strings.
fn arguments_length(text: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0);
    loop {
        match *bytes.get(at)? {
            quote @ (b'"' | b'\'') => at += escaped_length(&text[at..], quote).unwrap_or(1) - 1,
            b'\\' => at += 1,
            b'[' => depth += 1,
            b']' if depth == 1 => return Some(at + 1),
            b']' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
}
