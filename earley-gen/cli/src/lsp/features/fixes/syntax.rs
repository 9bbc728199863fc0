//! Fixes for what is missing or miswritten.

use super::{Mender, quoted_after};
use crate::lsp::index::Lexeme;
use itertools::Itertools;

pub fn mend(mender: &mut Mender<'_>) {
    let (message, span) = (&*mender.finding.message, mender.finding.span.clone());
    let after_previous = mender.previous().map_or(span.start, |it| it.span.end);
    match mender.finding.fault.code {
        "guard" => make_guard(mender),
        "syntax" if mender.help.contains("`%empty`") => mender.offer_insertion(after_previous, " %empty"),
        "syntax" if message.contains("double quotes") => requote(mender, &['\'']),
        "syntax" if message.ends_with("typeset text; write `\"`") => requote(mender, &['”', '“', '"']),
        "syntax" if message.ends_with("typeset text; write `'`") => requote(mender, &['’', '‘', '\'']),
        "syntax" => match (quoted_after(message, "typeset text; write"), message.strip_prefix("expected ")) {
            (Some(typed), _) => mender.offer_replacement(span, typed),
            (_, Some(expected)) => {
                let expected = expected.split(", found").next().unwrap_or_default();
                let starts_line = mender.text[after_previous..span.start].contains(['\n', '\r']);
                match expected {
                    "`;`" | "`;` to end this definition" => mender.offer_insertion(after_previous, ";"),
                    "`|`, `>` or `;`" if starts_line => mender.offer_insertion(after_previous, ";"),
                    "`)`" | "`]`" | "`>`" => mender.offer_insertion(after_previous, &expected[1..2]),
                    "`=`" if &mender.text[span.clone()] == ":" => {
                        mender.offer_replacement(after_previous..span.end, " =")
                    }
                    "`=`" if !starts_line => mender.offer_insertion(after_previous, " ="),
                    _ => {}
                }
            }
            _ => {}
        },
        _ => {}
    }
}

/// The diagnostic has the span of the whole alternative in which a condition or a flag stands bare.
fn make_guard(mender: &mut Mender<'_>) {
    let Some(item) = quoted_after(mender.help, "write").and_then(|it| it.strip_prefix('&')) else { return };
    let is_bare = |it: &&Lexeme| {
        let before = mender.index.lexemes_around(it.span.start).0.last();
        mender.text[it.span.clone()] == *item && !before.is_some_and(|it| it.is_mark("&") || it.is_mark("!"))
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
    let line = mender.text[span.end..].split(['\n', '\r']).next().unwrap_or_default();
    if let Some((at, closer)) = line.match_indices(closers).find(|(at, _)| !line[..*at].ends_with('\\')) {
        let literal = format!("\"{}\"", line[..at].replace("\\\"", "\"").replace('"', "\\\""));
        mender.offer_replacement(span.start..span.end + at + closer.len(), &literal);
    }
}
