//! The lexer of yacc and Bison files. A block of code is one lexeme, whatever its language.

use crate::import::code::{code_length, prologue_length, quoted_length, unescape};
use crate::notation::lexemes::{
    self, Found, block, delimited, found, length_while, line_length, spelled, starts_line,
};
use crate::notation::lexer::comment_length;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Kind<'t> {
    Name(&'t str),
    /// In single quotes.
    Character(String),
    /// In double quotes.
    Text(String),
    /// Without its `%`, and so `%` for `%%`.
    Directive(&'t str),
    Mark(char),
    Code,
    /// A number, a `<type>`, a `[name]` or grmtools' `-> Type`, none of which bears on the language.
    Annotation,
}

/// In grmtools, the rest of the line after these is Rust.
const TAKE_RUST: [&str; 3] = ["parse-param", "parse-generics", "actiontype"];

/// `sections` counts the `%%` so far.
pub(super) fn next<'t>(sections: &mut usize, before: &str, text: &'t str) -> Found<Kind<'t>> {
    let is_in_name = |next: char| next.is_alphanumeric() || "_.-$".contains(next);
    match text.as_bytes() {
        [b'%', b'%', ..] if *sections > 0 => (Ok(None), text.len()),
        [b'%', b'%', ..] => {
            *sections += 1;
            found(Kind::Directive("%"), 2)
        }
        [b'/', b'*' | b'/', ..] => block("comment", text, comment_length(text), None),
        [b'#', ..] if starts_line(before) => (Ok(None), line_length(text)),
        [b'%', b'{', ..] => block("`%{`", text, prologue_length(text), None),
        [b'%', b'?', ..] => (Ok(None), 2),
        [b'{', ..] => block("`{`", text, code_length(text), Some(Kind::Code)),
        [b'%', ..] => {
            let (name, rest) = text[1..].split_at(length_while(&text[1..], is_in_name));
            let is_rust = TAKE_RUST.contains(&name) && !rest.trim_start().starts_with('{');
            found(Kind::Directive(name), if is_rust { line_length(text) } else { 1 + name.len() })
        }
        [b'-', b'>', ..] => match type_length(text) {
            Some(length) => found(Kind::Annotation, length),
            None => lexemes::broken("no `:` comes after this type", text.len()),
        },
        [quote @ (b'"' | b'\''), ..] => match quoted_length(text) {
            Some(length) => {
                let kind = if *quote == b'"' { Kind::Text } else { Kind::Character };
                (unescape(&text[1..length - 1]).map(|inside| Some(kind(inside))), length)
            }
            None => lexemes::unclosed("literal", text),
        },
        [b'<', ..] => block("`<`", text, tag_length(text), Some(Kind::Annotation)),
        [b'[', ..] => delimited("`[`", text, ']', |_| Kind::Annotation),
        [b'0'..=b'9', ..] => {
            found(Kind::Annotation, length_while(text, |digit| digit.is_ascii_alphanumeric()))
        }
        [mark @ (b':' | b'|' | b';' | b'=' | b',' | b'(' | b')'), ..] => {
            found(Kind::Mark(char::from(*mark)), 1)
        }
        _ => match length_while(text, is_in_name) {
            0 => lexemes::stray(text),
            length => {
                let has_arrow = text[..length].ends_with('-') && text[length..].starts_with('>');
                spelled(Kind::Name, &text[..length - usize::from(has_arrow)])
            }
        },
    }
}

/// A C++ type may hold `<…>` and `->`.
fn tag_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let end = text.match_indices(['<', '>']).find(|&(at, mark)| {
        depth += if mark == "<" { 1 } else { -i64::from(!text[..at].ends_with('-')) };
        depth == 0
    });
    Some(end?.0 + 1)
}

/// A Rust type ends at the first `:` that is no part of a `::`.
fn type_length(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find(':')?;
        if !text[at..].starts_with("::") {
            return Some(at);
        }
        at += 2;
    }
}
