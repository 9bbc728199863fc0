//! The names of a grammar whose files borrow rules from one another.
//!
//! Specifications use the same names for different things, so each file has a scope of its own. Each definition gets a
//! *title*, which is unique in the whole grammar.

use super::convert::names::Names;
use crate::by_name::ByName;
use std::collections::HashMap;

/// A *key* is equal for the spellings that mean the same name.
#[derive(Default)]
pub(super) struct Scopes {
    /// For each key, what the files define, in the order in which they did.
    definitions: ByName<Definition>,
    /// The title that a key stands for in a file, by [`binding`].
    bindings: HashMap<String, String>,
    pub titles: Names,
}

struct Definition {
    file: usize,
    spelling: String,
    title: String,
}

impl Scopes {
    /// Gives the title: the spelling, with a number after it if an earlier definition has that.
    pub fn define(&mut self, file: usize, key: &str, spelling: &str) -> String {
        let title = self.titles.fresh(spelling);
        let definition = Definition { file, spelling: spelling.to_owned(), title: title.clone() };
        self.definitions.group(key).push(definition);
        self.borrow(file, key, title.clone());
        title
    }

    /// Lets `key` in `file` stand for a definition that is not there.
    pub fn borrow(&mut self, file: usize, key: &str, title: String) {
        self.bindings.insert(binding(file, key), title);
    }

    pub fn own(&self, file: usize, key: &str) -> Option<&str> {
        self.bindings.get(&binding(file, key)).map(String::as_str)
    }

    /// The first definition in another file. One that is spelled alike comes before the others.
    pub fn elsewhere(&self, file: usize, key: &str, spelling: &str) -> Option<&str> {
        let all = self.definitions.get(key);
        let alike = all.iter().find(|it| it.file != file && it.spelling == spelling);
        Some(&alike.or(all.iter().find(|it| it.file != file))?.title)
    }
}

fn binding(file: usize, key: &str) -> String {
    format!("{file} {key}")
}
