//! Computes a value for all readings at once.

use super::{Child, Node, Reading, Shared};
use crate::base::ids::{AlternativeId, Id};
use alloc::vec::Vec;

/// What [`Forest::fold`](super::Forest::fold) computes.
///
/// Readings share their first children as well as whole nodes, so a node's children arrive one at a time.
/// For the result to equal a fold over each tree, `append` and `node` must distribute over `either`, as
/// products do over sums, and sums over minima.
pub trait Fold<'f> {
    /// The value of a node, of a token, and of some first children of a node.
    type Value;

    /// No children yet.
    fn empty(&mut self) -> Self::Value;

    /// A token.
    fn token(&mut self, token: Child<'f>) -> Self::Value;

    /// The children `before`, and then `child`, which has `value`.
    fn append(&mut self, before: &Self::Value, child: Child<'f>, value: &Self::Value) -> Self::Value;

    /// A node, from all its children under one alternative.
    fn node(&mut self, reading: Reading<'f>, children: &Self::Value) -> Self::Value;

    /// Two ways to read the same span.
    fn either(&mut self, first: Self::Value, second: Self::Value) -> Self::Value;
}

pub(super) fn run<'f, F: Fold<'f>>(forest: &'f Shared<'f>, fold: &mut F) -> Option<F::Value> {
    if forest.has_cycle() {
        return None;
    }
    let mut values: Vec<Option<F::Value>> = (0..forest.node_count()).map(|_| None).collect();
    let empty = fold.empty();
    for id in forest.order() {
        let mut all = None;
        for link in forest.links(id) {
            let before = link.left.get().and_then(|left| values[left.index()].as_ref()).unwrap_or(&empty);
            let value = if forest.is_rule(id) {
                fold.node(Reading { node: Node { forest, id }, alternative: AlternativeId(link.tag) }, before)
            } else if let Some(right) = link.right.get() {
                let child = Child::new(forest, link);
                match &values[right.index()] {
                    Some(value) => fold.append(before, child, value),
                    None => {
                        let token = fold.token(child);
                        fold.append(before, child, &token)
                    }
                }
            } else {
                fold.empty()
            };
            all = Some(match all {
                Some(all) => fold.either(all, value),
                None => value,
            });
        }
        values[id.index()] = all;
    }
    values[forest.root().index()].take()
}
