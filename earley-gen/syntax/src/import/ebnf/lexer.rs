//! The lexer of W3C EBNF with what REx adds to it, and of BNF with its names in angle brackets. It guesses the dialect from the file.

use super::classes::{character, class};
use super::items::{Divider, PASS, Spacing};
use crate::import::CharSet;
use crate::notation::lexemes::{
    self, Found, LINE_ENDS, block, broken, delimited, enclosed, first_mark, found, length_through,
    length_while, line_length, spelled, starts_line,
};
use crate::source::is_blank;
use unicode_ident::is_xid_continue;

const DEFINES: &str = "::=";
const PLAIN_MARKS: &[&str] = &[DEFINES, "|"];
const OPERATORS: &[&str] = &["(", ")", "?", "**", "*", "++", "+", "-", ";", PASS];
const BRACES: &[&str] = &["{", "}"];
const REX_MARKS: &[&str] = &["/", "&", "$", ".", "<<", ">>", "\\\\", "=="];

#[derive(Clone, PartialEq)]
pub(super) enum Kind<'t> {
    Name(&'t str),
    /// Text outside quotes and angle brackets, in BNF.
    Bare(&'t str),
    Text(&'t str),
    Set(CharSet),
    /// `[^…]`, with the characters that it names.
    Complement(CharSet),
    /// `^tag`.
    Tag(&'t str),
    /// The address of a rule in another recommendation.
    Link(&'t str),
    Mark(&'static str),
    Divider(Divider),
}

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    W3c,
    /// `<name>`, quoted terminals, and operators.
    Extended,
    /// `<name>` and `|`. All else stands for itself.
    Plain,
}

pub(super) struct Lexer {
    dialect: Dialect,
    has_seen_rule: bool,
    /// Whether the first rule has a number.
    is_numbered: bool,
    /// Each `/* ws: … */`, with its position.
    pub spacings: Vec<(usize, Spacing)>,
}

impl Lexer {
    pub fn new(text: &str) -> Self {
        let mut lexer =
            Self { dialect: Dialect::W3c, has_seen_rule: false, is_numbered: false, spacings: Vec::new() };
        let mut rest = text.trim_start_matches(is_blank);
        let preamble = |text: &str| match text.starts_with(';') {
            true => Some(line_length(text)),
            false => comment(text).flatten().or_else(|| Some(rule_number(text)?.0)),
        };
        while let Some(length) = preamble(rest) {
            rest = rest[length..].trim_start_matches(is_blank);
        }
        if angled(rest).is_some() {
            lexer.dialect = if has_quoted_terminals(rest) { Dialect::Extended } else { Dialect::Plain };
        }
        lexer
    }

    pub fn next<'t>(&mut self, before: &str, text: &'t str) -> Found<Kind<'t>> {
        if self.dialect != Dialect::W3c {
            if let Some(name) = angled(text) {
                return found(Kind::Name(name), name.len() + 2);
            }
            if text.starts_with(';') && starts_line(before) && line_length(text) > 1 {
                return (Ok(None), line_length(text));
            }
        }
        if (self.dialect != Dialect::Plain || starts_line(before))
            && let Some(length) = comment(text)
        {
            self.spacings
                .extend(spacing(&text[..length.unwrap_or(0)]).map(|spacing| (before.len(), spacing)));
            return block("comment", text, length, None);
        }
        if let Some((length, is_on_rules_line)) = rule_number(text) {
            // `[01]` before a rule may be its number, or a class that ends the rule before. Two signs make it a
            // number.
            let signs =
                u8::from(starts_line(before)) + u8::from(is_on_rules_line) + u8::from(self.is_numbered);
            self.is_numbered |= !self.has_seen_rule;
            if !self.has_seen_rule || signs >= 2 {
                return (Ok(None), length);
            }
        }
        self.has_seen_rule |= text.starts_with(DEFINES);
        let dividers = [("@terminals", Divider::Terminals), ("<?TOKENS?>", Divider::Tokens)];
        if let Some(&(mark, divider)) = dividers.iter().find(|(mark, _)| text.starts_with(mark)) {
            return found(Kind::Divider(divider), mark.len());
        }
        let marks: &[&[&str]] = match self.dialect {
            Dialect::Plain => &[PLAIN_MARKS],
            Dialect::W3c => &[PLAIN_MARKS, OPERATORS, REX_MARKS],
            Dialect::Extended => &[PLAIN_MARKS, OPERATORS, BRACES],
        };
        if let Some(mark) = marks.iter().find_map(|marks| first_mark(text, marks)) {
            return found(Kind::Mark(mark), mark.len());
        }
        self.item(text)
    }

    fn item<'t>(&self, text: &'t str) -> Found<Kind<'t>> {
        match text.chars().next().unwrap_or_default() {
            _ if text.starts_with("\"\"") && self.dialect == Dialect::Plain => found(Kind::Text(""), 2),
            _ if self.dialect == Dialect::Plain => {
                let ends = |&(at, next): &(usize, char)| {
                    next.is_whitespace() || next == '|' || angled(&text[at..]).is_some()
                };
                spelled(Kind::Bare, &text[..text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)])
            }
            quote @ ('"' | '\'') => delimited("string", text, quote, Kind::Text),
            '#' => {
                let (code, length) = character(text);
                (code.map(|code| Some(Kind::Set(CharSet::new(&[(code, code)])))), length)
            }
            '[' if text.starts_with("[http://") || text.starts_with("[https://") => link(text),
            '[' if is_constraint(text) => block("note", text, text.find(']').map(|end| end + 1), None),
            '[' if self.dialect == Dialect::Extended && is_option(text) => found(Kind::Mark("["), 1),
            ']' if self.dialect == Dialect::Extended => found(Kind::Mark("]"), 1),
            '[' => class(text),
            '^' if self.dialect == Dialect::W3c => {
                spelled(|tag| Kind::Tag(&tag[1..]), &text[..1 + name_length(&text[1..])])
            }
            '<' if text.starts_with("<?") => {
                block("processing instruction", text, length_through(text, "?>"), None)
            }
            '=' | ':' => broken("a rule is written `name ::= …` in W3C EBNF and in BNF", 1),
            first if is_xid_continue(first) => {
                let kind = if self.dialect == Dialect::W3c { Kind::Name } else { Kind::Bare };
                spelled(kind, &text[..name_length(text)])
            }
            _ => lexemes::stray(text),
        }
    }
}

/// `None` if no comment starts here, `Some(None)` if it is never closed, and else its length.
fn comment(text: &str) -> Option<Option<usize>> {
    match text.as_bytes() {
        [b'/', b'*', ..] => Some(length_through(text, "*/")),
        [b'(', b'*', ..] => Some(length_through(text, "*)")),
        [b'#', b'x', digit, ..] if digit.is_ascii_hexdigit() => None,
        [b'#', ..] | [b'/', b'/', ..] => Some(Some(line_length(text))),
        _ => None,
    }
}

fn spacing(comment: &str) -> Option<Spacing> {
    let word = comment.strip_prefix("/*")?.trim_start().strip_prefix("ws")?.trim_start().strip_prefix(':')?;
    let word = first_mark(word.trim_start(), &["explicit", "definition"])?;
    Some(if word == "explicit" { Spacing::Explicit } else { Spacing::Definition })
}

/// A hyphen or a dot is part of a name only between two other parts.
fn name_length(text: &str) -> usize {
    let mut length = length_while(text, is_xid_continue);
    while let Some(rest) =
        text[length..].strip_prefix(['-', '.']).filter(|rest| rest.starts_with(is_xid_continue))
    {
        length += 1 + length_while(rest, is_xid_continue);
    }
    length
}

/// The name in `<name>`.
fn angled(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('<').filter(|inside| inside.starts_with(is_xid_continue))?;
    let end = inside.find(['<', '>', '|', '"', '\n', '\r'])?;
    inside[end..].starts_with('>').then(|| &inside[..end])
}

/// The length of `[12]` or `[4a]` before a rule, and whether the rule starts on the same line.
fn rule_number(text: &str) -> Option<(usize, bool)> {
    let inside = text.strip_prefix('[')?.trim_start_matches(' ');
    let (number, rest) =
        inside.split_at(length_while(inside, |next| next.is_ascii_alphanumeric() || next == '.'));
    let after = rest
        .trim_start_matches(' ')
        .strip_prefix(']')
        .filter(|_| number.contains(|digit: char| digit.is_ascii_digit()))?;
    let head = after.trim_start();
    let name = angled(head).map_or_else(|| name_length(head), |name| name.len() + 2);
    let is_on_rules_line = !after[..after.len() - head.len()].contains(LINE_ENDS);
    (name > 0 && head[name..].trim_start().starts_with(DEFINES))
        .then_some((text.len() - after.len(), is_on_rules_line))
}

/// `[http://…]`, and the short name of that recommendation after it.
fn link(text: &str) -> Found<Kind<'_>> {
    let Some(address) = enclosed(text, ']') else { return lexemes::unclosed("link", text) };
    let after = text[address.len() + 2..].trim_start_matches(' ');
    (Ok(Some(Kind::Link(address))), text.len() - after.len() + length_while(after, is_xid_continue))
}

/// `[ wfc: … ]` or `[ vc: … ]`.
fn is_constraint(text: &str) -> bool {
    let inside = text[1..].trim_start();
    let (kind, rest) = inside.split_at(length_while(inside, |letter| letter.is_ascii_alphabetic()));
    ["wfc", "vc", "nsc"].iter().any(|known| kind.eq_ignore_ascii_case(known))
        && rest.starts_with(':')
        && !rest.starts_with(":]")
}

/// Whether a `[` in extended BNF opens an option, not a class.
fn is_option(text: &str) -> bool {
    let inside = text[1..].trim_start();
    let is_quoted = |quote| {
        inside.starts_with(quote)
            && enclosed(inside, quote).is_some_and(|string| !string.contains(']') || string.len() == 1)
    };
    angled(inside).is_some()
        || is_quoted('"')
        || is_quoted('\'')
        || inside.starts_with(['[', '(', '{']) && inside.len() + 1 < text.len()
}

/// Whether a BNF file has a terminal in quotes or a range such as `[0-9]`, comments aside.
fn has_quoted_terminals(text: &str) -> bool {
    let is_sign = |word: &str| is_range(word) || is_quoted(word.trim_start_matches('['));
    text.split(LINE_ENDS).any(|line| {
        let line = line.trim_start();
        let mut gaps = line.match_indices([' ', '\t', '=', '|', '>', '(', '{']);
        let is_comment = comment(line).is_some() || line.starts_with(';');
        !is_comment && (is_sign(line) || gaps.any(|(at, _)| is_sign(&line[at + 1..])))
    })
}

fn is_range(text: &str) -> bool {
    matches!(text.as_bytes(), [b'[', low, b'-', high, ..] if low.is_ascii_alphanumeric() && high.is_ascii_alphanumeric())
}

/// The quotes in `" <text> "` and in `' | '` are terminals themselves.
fn is_quoted(text: &str) -> bool {
    let inside =
        text.chars().next().filter(|quote| "\"'".contains(*quote)).and_then(|quote| enclosed(text, quote));
    inside.is_some_and(|inside| {
        !inside.is_empty() && (inside == "|" || inside.trim() != "|") && angled(inside.trim_start()).is_none()
    })
}
