//! Groups values by a name. Unlike those of a `HashMap<String, Vec<T>>`, the groups are in a fixed order.

use std::collections::HashMap;

pub(crate) struct ByName<T> {
    pub indexes: HashMap<String, usize>,
    /// In the order in which their names were first seen.
    pub groups: Vec<Vec<T>>,
}

impl<T> Default for ByName<T> {
    fn default() -> Self {
        Self { indexes: HashMap::new(), groups: Vec::new() }
    }
}

impl<T> ByName<T> {
    /// The group of `name`, which is added if it is new.
    pub fn group(&mut self, name: &str) -> &mut Vec<T> {
        let index = *self.indexes.entry(name.to_owned()).or_insert(self.groups.len());
        if index == self.groups.len() {
            self.groups.push(Vec::new());
        }
        &mut self.groups[index]
    }

    pub fn get(&self, name: &str) -> &[T] {
        if let Some(&index) = self.indexes.get(name) { &self.groups[index] } else { &[] }
    }

    /// Leaves the group empty.
    pub fn take(&mut self, name: &str) -> Vec<T> {
        let Some(&index) = self.indexes.get(name) else { return Vec::new() };
        std::mem::take(&mut self.groups[index])
    }
}
