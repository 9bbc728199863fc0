//! The entry points of a grammar in several files.

use super::Files;
use crate::source::FileId;
use crate::syntax::{File, Name};
use std::collections::{HashMap, HashSet};

pub(super) enum Entries {
    /// Those of one file's `%start`.
    Named(Vec<Name>),
    FirstRule(Name),
    None,
}

/// A file's entry points are its `%start`, or else those of its first import that has any, or else its first
/// plain rule. So the first that a depth-first walk finds are those of the whole grammar.
pub(super) fn find(file: &File, files: &Files<'_>) -> Entries {
    let mut starts: HashMap<FileId, Vec<Name>> = HashMap::new();
    file.starts.iter().for_each(|name| starts.entry(files.of(name.span)).or_default().push(name.clone()));
    let plain = file.rules.iter().filter(|rule| rule.parameters.is_empty() && !file.is_override(&rule.name));
    let first_rules: HashMap<FileId, &Name> =
        plain.rev().map(|rule| (files.of(rule.span), &rule.name)).collect();

    let (mut open, mut seen) = (vec![(FileId::ROOT, 0)], HashSet::from([FileId::ROOT]));
    while let Some((id, next)) = open.pop() {
        if let Some(names) = starts.remove(&id) {
            return Entries::Named(names);
        } else if let Some(&import) = files.imports(id).get(next) {
            open.push((id, next + 1));
            open.extend(seen.insert(import).then_some((import, 0)));
        } else if let Some(&name) = first_rules.get(&id) {
            return Entries::FirstRule(name.clone());
        }
    }
    Entries::None
}

/// A rule that is the default in the merged file needs no `%start`.
pub(super) fn set(file: &mut File, entries: Entries) {
    let default = file.rules.iter().find(|rule| rule.parameters.is_empty());
    file.starts = match entries {
        Entries::Named(names) => names,
        Entries::FirstRule(name) if default.is_none_or(|rule| rule.name.text != name.text) => vec![name],
        Entries::FirstRule(_) | Entries::None => Vec::new(),
    };
}
