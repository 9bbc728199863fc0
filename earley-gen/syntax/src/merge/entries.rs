//! The entry points of a grammar in several files.

use super::Files;
use crate::syntax::{File, Name};

/// A file's entry points are its `%start`, or else those of its first import that has any, or else its first
/// plain rule. So the first that a depth-first walk finds are those of the whole grammar.
///
/// This leaves only that `%start` in the file, or else gives that first rule.
pub(super) fn find(file: &mut File, files: &Files<'_>) -> Option<Name> {
    let count = files.imports.len();
    let (mut starts, mut first_rules) = (vec![Vec::new(); count], vec![None; count]);
    std::mem::take(&mut file.starts).into_iter().for_each(|name| starts[files.of(name.span)].push(name));
    for rule in file.rules.iter().filter(|rule| rule.parameters.is_empty() && !file.is_override(&rule.name)) {
        first_rules[files.of(rule.span)].get_or_insert(&rule.name);
    }
    let (mut open, mut is_seen) = (vec![(0, 0)], vec![false; count]);
    while let Some((id, next)) = open.pop() {
        is_seen[id] = true;
        if !starts[id].is_empty() {
            file.starts = starts.swap_remove(id);
            break;
        } else if let Some(&import) = files.imports[id].get(next) {
            open.push((id, next + 1));
            open.extend((!is_seen[import as usize]).then_some((import as usize, 0)));
        } else if let Some(name) = first_rules[id] {
            return Some(name.clone());
        }
    }
    None
}

/// A rule that is the default in the merged file needs no `%start`.
pub(super) fn start_from(file: &mut File, first_rule: Option<Name>) {
    let default = file.rules.iter().find(|rule| rule.parameters.is_empty());
    file.starts.extend(first_rule.filter(|name| default.is_none_or(|rule| rule.name.text != name.text)));
}
