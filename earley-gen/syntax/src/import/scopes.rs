//! The names of a grammar whose files borrow rules from one another.
//!
//! Specifications use the same names for different things, so each file has a scope of its own. Each definition gets a
//! *title*, which is unique in the whole grammar.

use super::convert::names::Names;
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Scopes<K> {
    /// For each key, what the files define, in the order in which they did.
    definitions: HashMap<K, Vec<Definition>>,
    /// The title that a key stands for in a file.
    bindings: HashMap<(usize, K), String>,
    titles: Names<'static>,
}

struct Definition {
    file: usize,
    spelling: String,
    title: String,
}

impl<K: Clone + Eq + std::hash::Hash> Scopes<K> {
    /// Gives the title: the spelling, with a number after it if an earlier definition has that.
    pub fn define(&mut self, file: usize, key: K, spelling: &str) -> String {
        let title = self.fresh(spelling);
        let definition = Definition { file, spelling: spelling.to_owned(), title: title.clone() };
        self.definitions.entry(key.clone()).or_default().push(definition);
        self.borrow(file, key, title.clone());
        title
    }

    /// A title that no definition has.
    pub fn fresh(&mut self, wanted: &str) -> String {
        self.titles.fresh(wanted)
    }

    /// Lets `key` in `file` stand for a definition that is not there.
    pub fn borrow(&mut self, file: usize, key: K, title: String) {
        self.bindings.insert((file, key), title);
    }

    pub fn own(&self, file: usize, key: K) -> Option<&str> {
        self.bindings.get(&(file, key)).map(String::as_str)
    }

    /// The first definition in another file. One that is spelled alike comes before the others.
    pub fn elsewhere(&self, file: usize, key: K, spelling: &str) -> Option<&str> {
        let others = self.definitions.get(&key)?.iter().filter(|it| it.file != file);
        others.min_by_key(|it| it.spelling != spelling).map(|it| &*it.title)
    }
}
