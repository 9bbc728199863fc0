//! The lexer of ABNF. It ignores indentation, since `=` alone shows where a rule starts.

use crate::import::char_set::{self, CharSet, LAST};
use crate::import::rules;
use crate::notation::lexemes::{
    self, Found, broken, delimited, enclosed, first_mark, found, length_while, line_length, spelled,
    starts_line,
};
use crate::syntax::{Case, ExprKind, Terminal, Times};

#[derive(Clone, PartialEq)]
pub(super) enum Kind<'t> {
    Name(&'t str),
    Mark(&'static str),
    Repeat(Times),
    /// `#`, the list that RFC 9110 adds.
    List(Times),
    Text(&'t str, Case),
    /// Values, each as the character of that number.
    Series(String),
    Set(CharSet),
    Prose(&'t str),
}

pub(super) fn next<'t>(before: &str, text: &'t str) -> Found<Kind<'t>> {
    if starts_line(before) && is_page_break(text[..line_length(text)].trim_end()) {
        return (Ok(None), line_length(text));
    }
    if let Some(mark) = first_mark(text, &["=/", "=", "/", "(", ")", "[", "]"]) {
        return found(Kind::Mark(mark), mark.len());
    }
    match text.as_bytes() {
        [b';', ..] => (Ok(None), line_length(text)),
        [b'"', ..] => quoted(text, 0, Case::Ignored),
        [b'%', b'i' | b'I', b'"', ..] => quoted(text, 2, Case::Ignored),
        [b'%', b's' | b'S', b'"', ..] => quoted(text, 2, Case::Exact),
        [b'%', ..] => {
            let length =
                1 + length_while(&text[1..], |next| next.is_ascii_alphanumeric() || ".-".contains(next));
            (numbers(&text[1..length]).map(Some), length)
        }
        [b'0'..=b'9' | b'*' | b'#', ..] => repeat(text),
        [b'<', ..] => prose(text),
        [b'|', ..] => broken("ABNF has `/` between alternatives, not `|`", 1),
        [b'\'', ..] => broken("a string stands in double quotes", 1),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => spelled(Kind::Name, &text[..name_length(text)]),
        _ => lexemes::stray(text),
    }
}

pub(super) fn name_length(text: &str) -> usize {
    length_while(text, |next| next.is_ascii_alphanumeric() || "-_".contains(next))
}

/// Prose may run over several lines, but then it holds no `<` or `=`, which would belong to a later rule.
fn prose(text: &str) -> Found<Kind<'_>> {
    let end = text[1..].find(['<', '>', '=']).filter(|&end| text[1 + end..].starts_with('>'));
    let inside = end.or_else(|| Some(enclosed(text, '>')?.len()));
    inside
        .map_or_else(|| lexemes::unclosed("prose", text), |inside| spelled(Kind::Prose, &text[..inside + 2]))
}

/// Whether the line is the footer or the header of a page of an RFC.
fn is_page_break(line: &str) -> bool {
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    let is_foot = || {
        line.strip_suffix(']').and_then(|line| line.rsplit_once("[Page ")).is_some_and(|end| is_number(end.1))
    };
    let is_head = || {
        let mut words = line.split_whitespace();
        matches!(words.next(), Some("RFC" | "Internet-Draft")) && words.next_back().is_some_and(is_number)
    };
    (is_foot() || is_head()) && !line.contains([';', '='])
}

fn quoted(text: &str, prefix: usize, case: Case) -> Found<Kind<'_>> {
    let (inside, length) = delimited("string", &text[prefix..], '"', |inside| inside);
    (inside.map(|inside| Some(Kind::Text(inside?, case))), prefix + length)
}

/// What follows a `%`: a range, or a series of characters.
fn numbers(text: &str) -> Result<Kind<'static>, String> {
    let (radix, base) = match text.bytes().next().map(|letter| letter.to_ascii_lowercase()) {
        Some(b'b') => (2, "binary"),
        Some(b'd') => (10, "decimal"),
        Some(b'x') => (16, "hexadecimal"),
        _ => {
            return Err("expected `x`, `d` or `b` and a number, or `s` or `i` and a string, after `%`".into());
        }
    };
    let number = |digits: &str| {
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return Err(format!("expected a {base} number in `%{text}`, found `{digits}`"));
        }
        Ok(u32::from_str_radix(digits, radix).unwrap_or(u32::MAX))
    };
    let code = |digits| match number(digits)? {
        code @ ..=LAST => Ok(code),
        _ => Err(format!("`%{text}` is past the last Unicode character")),
    };
    if let Some((low, high)) = text[1..].split_once('-') {
        let (low, high) = (code(low)?, number(high)?);
        let range = (low <= high).then(|| Kind::Set(CharSet::new(&[(low, high)])));
        return range.ok_or_else(|| format!("the range `%{text}` runs backwards"));
    }
    // A series with a surrogate matches nothing.
    let mut series = Some(String::new());
    for digits in text[1..].split('.') {
        match (&mut series, char::from_u32(code(digits)?)) {
            (Some(series), Some(character)) => series.push(character),
            _ => series = None,
        }
    }
    Ok(series.map_or(Kind::Set(CharSet::default()), Kind::Series))
}

fn repeat(text: &str) -> Found<Kind<'_>> {
    let digits = |text| length_while(text, |digit| digit.is_ascii_digit());
    let (low, rest) = text.split_at(digits(text));
    let mark = rest.chars().next().filter(|mark| "*#".contains(*mark));
    let high = if mark.is_some() { &rest[1..1 + digits(&rest[1..])] } else { low };
    let length = low.len() + mark.map_or(0, |_| 1 + high.len());
    let count = |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX));
    let times = Times { min: count(low).unwrap_or(0), max: count(high) };
    let kind = match times.max {
        Some(max) if max < times.min => Err(format!("`{}` asks for more than it allows", &text[..length])),
        _ if mark == Some('#') => Ok(Kind::List(times)),
        _ => Ok(Kind::Repeat(times)),
    };
    (kind.map(Some), length)
}

impl Kind<'_> {
    /// What a name, a string or some values stand for in a rule.
    pub fn to_item(&self) -> Option<ExprKind> {
        match self {
            Kind::Name(name) => Some(rules::reference(name)),
            Kind::Text(text, case) => Some(text_item(text, *case)),
            Kind::Series(series) => Some(rules::literal(series)),
            Kind::Set(set) => Some(set.to_item()),
            _ => None,
        }
    }
}

/// ABNF ignores the case of ASCII letters alone, where `"k"i` and `"s"i` also match `K` (U+212A) and `ſ`.
///
/// A string beyond ASCII is always a pattern, which tells it from values: those may turn out to be octets.
fn text_item(text: &str, case: Case) -> ExprKind {
    if !text.is_ascii() {
        let spell = |letter: char| match case {
            Case::Ignored if letter.is_ascii_alphabetic() => format!("(?i-u:{letter})"),
            _ => char_set::plain(&letter.to_string()),
        };
        ExprKind::Terminal(Terminal::Pattern(text.chars().map(spell).collect()))
    } else if case == Case::Exact || !text.contains(|letter: char| letter.is_ascii_alphabetic()) {
        rules::literal(text)
    } else if text.contains(['k', 'K', 's', 'S']) {
        ExprKind::Terminal(Terminal::Pattern(format!("(?i-u){}", char_set::plain(text))))
    } else {
        ExprKind::Terminal(Terminal::Literal(text.to_owned(), Case::Ignored))
    }
}
