//! Maps the names of an imported file to distinct names that are valid in the `.earley` notation.

use crate::syntax::{File, Name};
use std::collections::{HashMap, HashSet};
use unicode_ident::{is_xid_continue, is_xid_start};

#[derive(Default)]
pub struct Names {
    changed: HashMap<String, String>,
    pub taken: HashSet<String>,
    /// The last number that was put after each name.
    numbers: HashMap<String, usize>,
}

impl Names {
    /// Names that need no change get the first pick.
    pub fn new(file: &File) -> Self {
        let (mut names, mut changed) = (Self::default(), Vec::new());
        for (index, Name { text: old, .. }) in file.defined_names().enumerate() {
            let new = if index < file.rules.len() { valid_for_rule(file, old) } else { valid(old) };
            if *old == new { _ = names.taken.insert(new) } else { changed.push((old, new)) }
        }
        for (old, new) in changed {
            let new = names.fresh(&new);
            names.changed.insert(old.clone(), new);
        }
        names
    }

    pub fn get<'n>(&'n self, name: &'n str) -> &'n str {
        self.changed.get(name).map_or(name, String::as_str)
    }

    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{}_{number}", wanted.trim_end_matches('\''));
        }
        name
    }
}

pub fn valid(name: &str) -> String {
    let stem = name.trim_end_matches('\'');
    let body = stem.replace(|character| !is_xid_continue(character), "_");
    let prefix = if body.starts_with(|first| first == '_' || is_xid_start(first)) { "" } else { "r" };
    format!("{prefix}{body}{}", &name[stem.len()..])
}

fn valid_for_rule(file: &File, name: &str) -> String {
    let valid = valid(name);
    if valid.starts_with('_') && !file.is_inlined(name) { format!("r{valid}") } else { valid }
}
