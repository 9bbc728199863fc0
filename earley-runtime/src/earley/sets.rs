//! What completion and scanning ask of the finished sets, however those are stored.

use crate::base::bits;
use crate::base::ids::{EdgeId, NONE, StateId};
use crate::forest::Reference;
use crate::tables::RuleTables;

crate::__ids! {
    pub(crate) SetId;
}

/// An item that waits for a symbol, as it will be after that symbol.
#[derive(Clone, Copy)]
pub(crate) struct Waiter {
    pub target: StateId,
    pub origin: SetId,
    /// The item's children so far, and the edge that it takes. Only a forest needs these two.
    pub left: Reference,
    pub edge: EdgeId,
}

/// A finished set holds only the items that wait for something, and the rules that those predict.
pub(crate) trait Sets {
    /// How an item that waits is stored.
    type Wait: Copy;

    /// Sets with more waits than this must be sorted by symbol, and are searched.
    const SHORT: usize;

    fn symbol(wait: &Self::Wait) -> u32;

    fn waiter(rules: &RuleTables, wait: Self::Wait) -> Waiter;

    /// The set's waits and its predicted rules. The latter may be empty.
    fn contents(&self, set: SetId) -> (&[Self::Wait], &[u32]);

    /// Where the nodes that start in `set` do, for a forest.
    fn position(&self, set: SetId) -> u32;

    /// Whether the items stored in `set` may have it as their own origin, so that a chain of them need not end.
    fn is_circular(&self, set: SetId) -> bool;

    /// Those of the sorted `waits` that are for `symbol`.
    #[inline(never)]
    fn search(waits: &[Self::Wait], symbol: u32) -> &[Self::Wait] {
        // Completion asks for rules, which come last, of sets that have long left the cache. So it starts at the end.
        let mut width = Self::SHORT;
        while width < waits.len() && Self::symbol(&waits[waits.len() - width]) >= symbol {
            width *= 8;
        }
        let waits = &waits[waits.len().saturating_sub(width)..];
        let waits = &waits[waits.partition_point(|wait| Self::symbol(wait) < symbol)..];
        &waits[..waits.partition_point(|wait| Self::symbol(wait) == symbol)]
    }

    /// Visits the items of `set` that wait for `symbol`, the predicted ones included.
    #[inline(always)]
    fn for_each_waiter(&self, rules: &RuleTables, set: SetId, symbol: u32, mut visit: impl FnMut(Waiter)) {
        let (mut waits, predicted) = self.contents(set);
        if waits.len() > Self::SHORT {
            waits = Self::search(waits, symbol);
        }
        for wait in waits {
            if Self::symbol(wait) == symbol {
                visit(Self::waiter(rules, *wait));
            }
        }
        if predicted.is_empty() {
            return;
        }
        let corners = rules.corner_lists.range(symbol);
        for (corner, &rule) in corners.clone().zip(&rules.corner_rule[corners]) {
            if bits::contains(predicted, rule) {
                let left = match rules.corner_source[corner] {
                    NONE => Reference::NOTHING,
                    state => Reference::empty(state),
                };
                let edge = EdgeId(rules.corner_edge[corner]);
                visit(Waiter { target: rules.target(edge), origin: set, left, edge });
            }
        }
    }
}
