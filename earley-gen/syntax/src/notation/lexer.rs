//! The lexer of the `.earley` notation.

use super::lexemes::{
    Found, LINE_ENDS, Lexemes, broken, first_mark, found, length_through, length_while, line_length, spelled,
    stray, unclosed,
};
use crate::syntax::{Case, Terminal};
use unicode_ident::{is_xid_continue, is_xid_start};

const MARKS: [&str; 22] = [
    "->", "**", "++", "|=", "=", ";", "|", ">", "<", ",", ":", "(", ")", "?", "*", "+", "^", "&", "!", "[",
    "]", "-",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Name(String),
    /// Without its `%`.
    Directive(String),
    Terminal(Terminal),
    Mark(&'static str),
}

/// The lexemes of a text, and the `///` lines before each. `next` reads one that is no comment.
pub fn lex(text: &str, next: fn(&str) -> Found<Kind>) -> (Lexemes<'_, Kind>, Vec<Vec<String>>) {
    lex_from(text, 0, next)
}

pub(crate) fn lex_from(
    text: &str,
    start: usize,
    next: fn(&str) -> Found<Kind>,
) -> (Lexemes<'_, Kind>, Vec<Vec<String>>) {
    let (mut docs, mut pending, mut is_in_comment) = (Vec::new(), Vec::new(), false);
    let lexemes = Lexemes::new(text, start, &mut |_, rest| {
        if is_in_comment {
            return (Ok(None), rest.len());
        }
        if let Some(length) = comment_length(rest) {
            pending.extend(doc(&rest[..length]).map(str::to_owned));
            return (Ok(None), length);
        }
        is_in_comment = rest.starts_with("/*");
        docs.push(std::mem::take(&mut pending));
        if is_in_comment { broken("this comment is never closed", 2) } else { next(rest) }
    });
    (lexemes, docs)
}

/// The length of the comment at the start of a text, if there is one and it is closed.
pub fn comment_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'/', b'/', ..] => Some(line_length(text)),
        [b'/', b'*', ..] => length_through(text, "*/"),
        _ => None,
    }
}

/// What a comment says, if it is a doc comment.
pub fn doc(comment: &str) -> Option<&str> {
    comment.strip_prefix("///").filter(|doc| !doc.starts_with('/'))
}

/// The length of a warning's code at the start of a text. Unlike a name, it may hold hyphens.
pub fn code_length(text: &str) -> usize {
    length_while(text, |next| next == '-' || is_xid_continue(next))
}

/// The lexeme at the start of a text that is not empty.
pub fn next(text: &str) -> Found<Kind> {
    if let Some(mark) = first_mark(text, &MARKS) {
        return found(Kind::Mark(mark), mark.len());
    }
    match text.chars().next().unwrap_or_default() {
        '"' => literal(text),
        '/' => pattern(text),
        '%' => spelled(|it| Kind::Directive(it[1..].into()), &text[..1 + word_length(&text[1..])]),
        '\'' => broken("a literal stands in double quotes", 1),
        '{' => match count_length(text) {
            0 => stray(text),
            length => {
                broken("only a pattern can have a count; in a rule, write the item out that often", length)
            }
        },
        first if first == '_' || is_xid_start(first) => {
            spelled(|it| Kind::Name(it.into()), &text[..name_length(text)])
        }
        _ => stray(text),
    }
}

/// The length of `{2}` or `{2, 4}` at the start of a text, or 0.
pub(crate) fn count_length(text: &str) -> usize {
    let Some(rest) = text.strip_prefix('{') else { return 0 };
    let (inside, rest) = rest.split_at(length_while(rest, |it| matches!(it, '0'..='9' | ',' | ' ')));
    let has_digit = !inside.trim_start_matches([',', ' ']).is_empty();
    if has_digit && rest.starts_with('}') { inside.len() + 2 } else { 0 }
}

/// The length of the word at the start of a text, with its primes.
pub fn name_length(text: &str) -> usize {
    text.len() - text[word_length(text)..].trim_start_matches('\'').len()
}

fn word_length(text: &str) -> usize {
    length_while(text, is_xid_continue)
}

fn literal(text: &str) -> Found<Kind> {
    let (mut value, mut fault, mut rest) = (String::new(), None, &text[1..]);
    loop {
        let mut characters = rest.chars();
        match characters.next() {
            Some('"') => break,
            None | Some('\n' | '\r') => {
                return broken("this literal is never closed", text.len() - rest.len());
            }
            Some('\\') if characters.as_str().starts_with(LINE_ENDS) => {
                characters = characters.as_str().trim_start().chars()
            }
            Some('\\') => match escape(characters.as_str()) {
                Some((character, after)) => {
                    value.push(character);
                    characters = after.chars();
                }
                None => fault = fault.or(characters.clone().next()),
            },
            Some(character) => value.push(character),
        }
        rest = characters.as_str();
    }
    let length = text.len() - rest.len() + 1;
    let after = &text[length..];
    if let Some(first) = fault {
        return broken(&format!("the escape that starts `\\{first}` is not one of Rust's"), length);
    }
    let case = if after.starts_with('i') && word_length(after) == 1 { Case::Ignored } else { Case::Exact };
    found(Kind::Terminal(Terminal::Literal(value, case)), length + usize::from(case == Case::Ignored))
}

/// Decodes the escape that follows a backslash, and gives the text after it.
fn escape(text: &str) -> Option<(char, &str)> {
    let hex = |digits: &str| {
        let is_hex = (1..=6).contains(&digits.len()) && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        char::from_u32(u32::from_str_radix(digits, 16).ok().filter(|_| is_hex)?)
    };
    let (first, rest) = text.split_at_checked(1)?;
    let character = match first {
        "n" => '\n',
        "r" => '\r',
        "t" => '\t',
        "0" => '\0',
        "\\" | "\"" | "'" => first.parse().ok()?,
        "x" => return Some((hex(rest.get(..2)?).filter(char::is_ascii)?, &rest[2..])),
        "u" => {
            let inside = rest.strip_prefix('{')?;
            let (digits, rest) = inside.split_at(word_length(inside));
            return Some((hex(&digits.replace('_', ""))?, rest.strip_prefix('}')?));
        }
        _ => return None,
    };
    Some((character, rest))
}

/// A pattern ends at a `/` outside any class. Only one that starts with `(?x` may take several lines.
fn pattern(text: &str) -> Found<Kind> {
    let takes_lines = text.starts_with("/(?x");
    let byte_at = |at| text.as_bytes().get(at).filter(|byte| takes_lines || !matches!(byte, b'\n' | b'\r'));
    let (mut at, mut classes, mut first_slash) = (1, 0_usize, None);
    while let Some(byte) = byte_at(at) {
        match byte {
            b'\\' => at += usize::from(byte_at(at + 1).is_some()),
            b'[' => {
                classes += 1;
                at += usize::from(byte_at(at + 1) == Some(&b'^'));
                at += usize::from(byte_at(at + 1) == Some(&b']'));
            }
            b']' => classes = classes.saturating_sub(1),
            b'/' if classes == 0 => return pattern_up_to(text, at),
            b'/' => first_slash = first_slash.or(Some(at)),
            _ => {}
        }
        at += 1;
    }
    // With a class left open, the pattern's own parser gives the better message.
    let Some(slash) = first_slash else { return unclosed("pattern", text) };
    pattern_up_to(text, slash)
}

fn pattern_up_to(text: &str, slash: usize) -> Found<Kind> {
    found(Kind::Terminal(Terminal::Pattern(text[1..slash].to_owned())), slash + 1)
}
