//! The lexer of `.g4` files. A block of code is one lexeme, whatever its language.

use crate::import::code::code_length;
use crate::notation::lexemes::{self, Found, found, length_while, line_length};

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
    let to_the_end = |what: &str| (Err(format!("this {what} is never closed")), text.len());
    let after = if let Some(Kind::Name(name)) = previous { name } else { "" };
    let inside = |length: usize| &text[1..length - 1];
    match text.as_bytes() {
        [b'/', b'*', ..] => {
            text[2..].find("*/").map_or_else(|| to_the_end("comment"), |end| (Ok(None), end + 4))
        }
        [b'/', b'/', ..] => (Ok(None), line_length(text)),
        [b'{', ..] if ["options", "tokens", "channels"].contains(&after) => found(Kind::Mark("{"), 1),
        [b'{', ..] => {
            code_length(text).map_or_else(|| to_the_end("`{`"), |it| found(Kind::Code(inside(it)), it))
        }
        [b'[', ..] if !after.is_empty() && !is_token_name(after) => {
            arguments_length(text).map_or_else(|| to_the_end("`[`"), |length| found(Kind::Arguments, length))
        }
        [b'[', ..] => escaped_length(text, b']')
            .map_or_else(|| lexemes::unclosed("set", text), |it| found(Kind::Set(inside(it)), it)),
        [b'\'', ..] => escaped_length(text, b'\'')
            .map_or_else(|| lexemes::unclosed("literal", text), |it| found(Kind::Literal(inside(it)), it)),
        [b'0'..=b'9', ..] => {
            let length = length_while(text, |digit| digit.is_ascii_digit());
            found(Kind::Number(&text[..length]), length)
        }
        _ if text.starts_with(char::is_alphabetic) => {
            let length =
                length_while(text, |next| next.is_alphanumeric() || unicode_ident::is_xid_continue(next));
            found(Kind::Name(&text[..length]), length)
        }
        _ => match MARKS.iter().find(|mark| text.starts_with(**mark)) {
            Some(mark) => found(Kind::Mark(mark), mark.len()),
            None => lexemes::stray(text),
        },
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
