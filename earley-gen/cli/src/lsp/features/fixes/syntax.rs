//! Fixes for what is missing or miswritten.

use super::{Mender, quoted_after};
use crate::lsp::features::directives::{self, MEANINGS};
use crate::lsp::index::Lexeme;
use earley_gen::__private::WARNINGS;
use earley_gen_core::grammar::spelling::nearest;
use itertools::Itertools;

/// What other notations have for a rule's `=`.
const FOREIGN_EQUALS: [&str; 6] = ["::=", ":=", ":", "->", "<-", "→"];

pub fn mend(mender: &mut Mender<'_>) {
    let span = mender.finding.span.clone();
    match mender.finding.fault.code {
        "guard" => make_guard(mender),
        "allow" => {
            if let Some(code) = nearest(&mender.text[span.clone()], WARNINGS.iter().copied()) {
                mender.offer_replacement(span, code);
            }
        }
        "syntax" => mend_syntax(mender),
        _ => {}
    }
}

fn mend_syntax(mender: &mut Mender<'_>) {
    let (message, span) = (&*mender.finding.fault.message, mender.finding.span.clone());
    let written = &mender.text[span.clone()];
    if let Some(name) = written.strip_prefix('%').filter(|name| directives::meaning(name).is_none()) {
        if let Some(meant) = nearest(name, MEANINGS.map(|it| it.0)) {
            mender.offer_replacement(span, &format!("%{meant}"));
        }
    } else if mender.help.contains("`%empty`") {
        mender.offer_insertion(end_of_previous(mender), " %empty");
    } else if message.ends_with("is never closed") {
        close(mender);
    } else if message.contains("double quotes") {
        requote(mender, &['\'']);
    } else if message.ends_with("typeset text; write `\"`") {
        requote(mender, &['”', '“', '"']);
    } else if message.ends_with("typeset text; write `'`") {
        requote(mender, &['’', '‘', '\'']);
    } else if let Some(equals) = foreign_equals(mender) {
        mender.offer_replacement(end_of_previous(mender)..span.start + equals.len(), " =");
    } else if let Some(typed) = quoted_after(message, "typeset text; write") {
        mender.offer_replacement(span, typed);
    } else if let Some(rest) = message.strip_prefix("expected ") {
        let expected = rest.split(", found").next().unwrap_or_default();
        supply(mender, expected.trim_end_matches(" before the next definition"));
    }
}

fn end_of_previous(mender: &Mender<'_>) -> usize {
    mender.previous().map_or(mender.finding.span.start, |it| it.span.end)
}

/// The one at the diagnostic, if it follows the name that starts a statement.
fn foreign_equals(mender: &Mender<'_>) -> Option<&'static str> {
    let head = mender.previous().filter(|it| it.name().is_some())?;
    mender.statement().filter(|it| it.span.start == head.span.start)?;
    FOREIGN_EQUALS.into_iter().find(|it| mender.text[mender.finding.span.start..].starts_with(it))
}

fn supply(mender: &mut Mender<'_>, expected: &str) {
    let (span, place) = (mender.finding.span.clone(), end_of_previous(mender));
    let written = &mender.text[span.clone()];
    let is_at_line_end = span.is_empty() || mender.text[place..span.start].contains(['\n', '\r']);
    match expected {
        "`;`" | "`;` to end this definition" => mender.offer_insertion(place, ";"),
        "`|`, `>` or `;`" if is_at_line_end => mender.offer_insertion(place, ";"),
        "`)`" | "`]`" | "`>`" => mender.offer_insertion(place, &expected[1..2]),
        "`=`" if written == ":" => mender.offer_replacement(place..span.end, " ="),
        "`=`" if !is_at_line_end => mender.offer_insertion(place, " ="),
        "a rule or a directive" if written == ";" => mender.offer("Remove `;`", span, ""),
        _ => {}
    }
}

/// Ends a comment, a literal or a pattern on its line. A `;` at the end of that is more likely the definition's.
fn close(mender: &mut Mender<'_>) {
    let start = mender.finding.span.start;
    let line = mender.rest_of_line(start).trim_end();
    if line.starts_with("/*") {
        return mender.offer_insertion(start + line.len(), " */");
    }
    let open = line.strip_suffix(';').unwrap_or(line).trim_end();
    if open.len() > 1 && !open.ends_with('\\') {
        mender.offer_insertion(start + open.len(), &open[..1]);
    }
}

/// The diagnostic has the span of the whole alternative in which a condition or a flag stands bare.
fn make_guard(mender: &mut Mender<'_>) {
    let Some(item) = quoted_after(mender.help, "write").and_then(|it| it.strip_prefix('&')) else { return };
    let is_bare = |it: &&Lexeme| {
        let before = mender.index.lexemes_around(it.span.start).0.last();
        mender.text[it.span.clone()] == *item && !before.is_some_and(Lexeme::opens_guard)
    };
    let only = mender.lexemes_in(&mender.finding.span).iter().filter(is_bare).exactly_one().ok();
    if let Some(bare) = only {
        for mark in ["&", "!"] {
            mender.offer_replacement(bare.span.clone(), &format!("{mark}{item}"));
        }
    }
}

/// Puts a literal that opens at the diagnostic into plain double quotes.
fn requote(mender: &mut Mender<'_>, closers: &[char]) {
    let span = mender.finding.span.clone();
    let line = mender.rest_of_line(span.end);
    if let Some((at, closer)) = line.match_indices(closers).find(|(at, _)| !line[..*at].ends_with('\\')) {
        let literal = format!("\"{}\"", line[..at].replace("\\\"", "\"").replace('"', "\\\""));
        mender.offer_replacement(span.start..span.end + at + closer.len(), &literal);
    }
}
