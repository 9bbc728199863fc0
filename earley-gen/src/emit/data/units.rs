//! Sorts the children of a node into units.

use super::pattern::{Pattern, is_literal};
use crate::emit::shapes::{self, Key};
use crate::grammar::{Grammar, Symbol};
use crate::graph;
use std::collections::HashMap;

/// Children that are told apart from all others, but not from one another: those of one field, or of one literal.
pub(super) type Unit = usize;

#[derive(Default)]
pub(super) struct Units {
    /// For each unit, each kind of child that it takes.
    pub children: Vec<Vec<(Key, Symbol)>>,
    /// For each unit, whether it is more than one literal.
    pub needs_field: Vec<bool>,
    pub of_key: HashMap<Key, Unit>,
}

impl Units {
    /// Keys that share a leaf somewhere are one unit.
    pub fn new(grammar: &Grammar, children: &[(Key, Symbol)], pattern: Option<&Pattern>) -> Self {
        let (mut indexes, mut links) = (HashMap::new(), vec![Vec::new(); children.len()]);
        children.iter().enumerate().for_each(|(index, child)| _ = indexes.insert(child.0, index));
        if let Some(pattern) = pattern {
            pattern.for_each_leaf(&mut |keys| {
                for (at, key) in keys.iter().enumerate() {
                    links[indexes[key]].push(indexes[&keys[(at + 1) % keys.len()]] as u32);
                }
            });
        }
        let components = graph::component_numbers(&links);
        let (mut units, mut of_component) = (Self::default(), vec![None; children.len()]);
        for &(key, symbol) in children {
            let unit = *of_component[components[indexes[&key]]].get_or_insert(units.children.len());
            if unit == units.children.len() {
                units.children.push(Vec::new());
                units
                    .needs_field
                    .push(!matches!(key, Key::Token(it) | Key::Trailing(it) if is_literal(grammar, it)));
            } else {
                units.needs_field[unit] = true;
            }
            units.children[unit].push((key, symbol));
            units.of_key.insert(key, unit);
        }
        units
    }

    pub fn first_key(&self, unit: Unit) -> Key {
        self.children[unit][0].0
    }

    /// The index of the view's accessor that gives all the unit's children.
    pub fn accessor(&self, unit: Unit, shape: &[shapes::Field]) -> Option<usize> {
        let key = self.first_key(unit);
        shapes::find(shape, key).filter(|_| self.children[unit].iter().all(|child| child.0 == key))
    }
}
