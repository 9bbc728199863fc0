//! Narrows a pattern by the first character of its matches.

use crate::import::CharSet;
use regex_syntax::hir::{Hir, HirKind};

/// Lex never takes a match of no text, since even its error under `nodefault` is a character long.
pub(super) fn without_empty(pattern: Hir) -> Hir {
    if can_be_empty(&pattern) { starting_with(&pattern, &CharSet::all()) } else { pattern }
}

/// The matches of `pattern` that start with one of `first`.
pub(super) fn starting_with(pattern: &Hir, first: &CharSet) -> Hir {
    let starts = |text: &[u8]| first.overlaps(&CharSet::of(String::from_utf8_lossy(text).chars().next()));
    match pattern.kind() {
        HirKind::Literal(text) if starts(&text.0) => pattern.clone(),
        HirKind::Class(class) => CharSet::of_class(class).intersection(first).to_pattern(),
        HirKind::Alternation(choices) => any_of(choices.iter().map(|it| starting_with(it, first)).collect()),
        HirKind::Repetition(repeat) => {
            let mut rest = repeat.clone();
            (rest.min, rest.max) = (repeat.min.saturating_sub(1), repeat.max.map(|max| max - 1));
            Hir::concat(vec![starting_with(&repeat.sub, first), Hir::repetition(rest)])
        }
        HirKind::Concat(parts) => sequence_starting_with(parts, first),
        _ => Hir::fail(),
    }
}

/// It goes by halves, so that many optional parts make neither a large pattern nor a deep one.
fn sequence_starting_with(parts: &[Hir], first: &CharSet) -> Hir {
    let (front @ [_, ..], back) = parts.split_at(parts.len() / 2) else {
        return starting_with(&parts[0], first);
    };
    let (in_front, mut choices) = (sequence_starting_with(front, first), Vec::new());
    choices.extend(can_match(&in_front).then(|| Hir::concat([&[in_front], back].concat())));
    choices.extend(front.iter().all(can_be_empty).then(|| sequence_starting_with(back, first)));
    any_of(choices)
}

fn any_of(mut choices: Vec<Hir>) -> Hir {
    choices.retain(can_match);
    Hir::alternation(choices)
}

pub(super) fn can_match(pattern: &Hir) -> bool {
    pattern.properties().minimum_len().is_some()
}

fn can_be_empty(pattern: &Hir) -> bool {
    pattern.properties().minimum_len() == Some(0)
}
