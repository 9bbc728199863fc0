//! The few forms of `<prose>` that say exactly what they stand for.
//!
//! Until the rules are linked, prose is a name in its angle brackets. The arguments of `<any A except B and C>` are
//! `A`, `B` and `C`.

use super::lexer::{self, Kind};
use crate::notation::lexemes::{Lexemes, first_mark, found};
use crate::source::Span;
use crate::syntax::{Expr, ExprKind};

/// Words that show that prose speaks of the core rules. The numbers are those of the RFCs that have defined ABNF.
const SIGNS_OF_CORE: [&str; 5] = ["5234", "4234", "2234", "abnf", "core"];

pub(super) fn item(text: &str, span: Span) -> ExprKind {
    let sides = difference(&text[1..text.len() - 1], span).unwrap_or_default();
    ExprKind::Name(text.split_whitespace().collect::<Vec<_>>().join(" "), sides)
}

pub(super) fn text_of(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Name(text, _) if text.starts_with('<') => Some(text),
        _ => None,
    }
}

fn difference(inside: &str, span: Span) -> Option<Vec<Expr>> {
    let mut lexemes = Lexemes::new(inside, 0, &mut |before, rest| match rest.starts_with(',') {
        true => found(Kind::Name(","), 1),
        false => lexer::next(before, rest),
    });
    let mut sides = Vec::new();
    while !lexemes.is_done() {
        let (first, joiners) =
            (lexemes.at, [&["any"][..], &["except"], &[",", "and", "or"]][sides.len().min(2)]);
        while joiners.iter().any(|word| lexemes.eat(&Kind::Name(word))) {}
        sides.push(Expr { kind: lexemes.peek().filter(|_| lexemes.at > first)?.to_item()?, span });
        lexemes.at += 1;
    }
    (sides.len() > 1).then_some(sides)
}

/// The name in `<name>`, as RFC 5234 lets any name be written.
pub(super) fn bracketed_name(prose: &str) -> Option<&str> {
    Some(&prose[1..prose.len() - 1]).filter(|inside| lexer::name_length(inside) == inside.len())
}

/// The name in `<name>`, or in `<name, see …>`, which is a rule of another document.
pub(super) fn named(prose: &str) -> Option<&str> {
    let inside = prose[1..].trim_start();
    let (name, rest) = inside.split_at(lexer::name_length(inside));
    let rest = rest.trim_start_matches([',', ' ']);
    let is_citation = first_mark(rest, &["see ", "defined in ", "as defined in "]).is_some();
    is_citation.then_some(name).or(bracketed_name(prose))
}

pub(super) fn cites_core(prose: &str) -> bool {
    let words = prose.to_ascii_lowercase().replace("rfc", " ");
    words.split(|it: char| !it.is_ascii_alphanumeric()).any(|word| SIGNS_OF_CORE.contains(&word))
}
