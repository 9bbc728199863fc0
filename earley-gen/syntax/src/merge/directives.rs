//! What several files may each say, though it defines no name: `%flag`, `%display`, `|=` and skips without names.

use super::Files;
use crate::shape;
use crate::source::{FileId, Span};
use crate::syntax::{Display, Expr, ExprKind, File, Terminal};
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
    let key = |display: &Display| shape::of_exprs([&display.subject]);
    let mut namers: HashMap<String, HashSet<FileId>> = HashMap::new();
    for display in &file.displays {
        namers.entry(key(display)).or_default().insert(files.of(display.subject.span));
    }
    file.displays.retain(|display| {
        let (key, own) = (key(display), files.of(display.subject.span));
        !namers[&key].iter().any(|&other| files.is_over(other, own))
            && is_new(key + &display.text, Some(display.subject.span))
    });
}

/// The terminals that have a `%display`, and stand in a definition.
pub(super) fn displayed_terminals(file: &File) -> HashSet<Terminal> {
    let displayed: HashSet<&Terminal> = file.displays.iter().filter_map(|it| terminal(&it.subject)).collect();
    if displayed.is_empty() {
        return HashSet::new();
    }
    let mut used: Vec<&Terminal> = file.tokens.iter().filter_map(|token| token.terminal.as_ref()).collect();
    file.rules_and_extensions().for_each(|rule| rule.visit(|expr| used.extend(terminal(expr))));
    file.visit_directives(|expr| used.extend(terminal(expr)));
    used.into_iter().filter(|it| displayed.contains(it)).cloned().collect()
}

/// An `%override` may have taken the last use of a terminal away. That is no fault of the file that names it.
pub(super) fn drop_stale_displays(file: &mut File, before: &HashSet<Terminal>) {
    let after = displayed_terminals(file);
    file.displays
        .retain(|it| terminal(&it.subject).is_none_or(|it| after.contains(it) || !before.contains(it)));
}

fn terminal(expr: &Expr) -> Option<&Terminal> {
    if let ExprKind::Terminal(terminal) = &expr.kind { Some(terminal) } else { None }
}
