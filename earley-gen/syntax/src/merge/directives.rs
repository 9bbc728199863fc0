//! What several files may each say, though it defines no name: `%flag`, `%display`, `|=` and skips without names.

use super::Files;
use crate::by_name::ByName;
use crate::shape;
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, File};
use std::collections::{HashMap, HashSet};

pub(super) fn drop_repeats(file: &mut File, files: &Files<'_>) {
    let mut flags = HashSet::new();
    file.flags.retain(|flag| flags.insert(flag.text.clone()));

    // Within one file, a repeat is left for the checks to find.
    let mut firsts = HashMap::new();
    let mut is_new =
        |key: String, span: Option<Span>| *firsts.entry(key).or_insert(files.of(span)) == files.of(span);
    file.tokens.retain(|token| token.name.is_some() || is_new(shape::of_token(token), token.span));
    file.extensions.retain(|it| is_new(shape::of_extension(it), Some(it.rule.span)));

    // A file may rename what a file that it imports has named.
    let mut namers = ByName::default();
    for display in &file.displays {
        let namers = namers.group(&shape::of_expr(&display.subject));
        namers.extend(Some(files.of(display.subject.span)).filter(|own| !namers.contains(own)));
    }
    file.displays.retain(|display| {
        let (key, own) = (shape::of_expr(&display.subject), files.of(display.subject.span));
        !namers.get(&key).iter().any(|&other| files.is_over(other, own))
            && is_new(key + &display.text, Some(display.subject.span))
    });
}

/// The spellings of the terminals that stand in a definition. They are needed only if some terminal has a `%display`.
pub(super) fn used_terminals(file: &File) -> HashSet<String> {
    let mut used = HashSet::new();
    if file.displays.iter().any(|it| spelling(&it.subject).is_some()) {
        file.tokens.iter().for_each(|token| used.extend(token.terminal.as_ref().map(ToString::to_string)));
        for rule in file.rules_and_extensions() {
            rule.visit(|expr| used.extend(spelling(expr)));
        }
        file.visit_directives(|expr| used.extend(spelling(expr)));
    }
    used
}

/// An `%override` may have taken the last use of a terminal away. That is no fault of the file that names it.
pub(super) fn drop_stale_displays(file: &mut File, before: &HashSet<String>) {
    let after = used_terminals(file);
    file.displays
        .retain(|it| spelling(&it.subject).is_none_or(|it| after.contains(&it) || !before.contains(&it)));
}

fn spelling(expr: &Expr) -> Option<String> {
    if let ExprKind::Terminal(terminal) = &expr.kind { Some(terminal.to_string()) } else { None }
}
