//! What completion and scanning need from the finished sets, however those are stored.

use super::frontier::Wait;
use crate::base::bits;
use crate::base::ids::{EdgeId, NONE, StateId};
use crate::forest::Reference;
use crate::tables::RuleTables;

crate::__ids! {
    pub(crate) SetId;
}

/// An item that waits for a symbol, with the state that it reaches by that symbol.
#[derive(Clone, Copy)]
pub(crate) struct Waiter {
    pub target: StateId,
    pub origin: SetId,
    /// The item's children so far, and the edge that it takes. Only a forest needs these two.
    pub left: Reference,
    pub edge: EdgeId,
}

/// How a set stores an item that waits.
pub(crate) trait StoredWait: Copy {
    fn symbol(&self) -> u32;

    fn waiter(self, rules: &RuleTables) -> Waiter;
}

impl StoredWait for Wait {
    #[inline]
    fn symbol(&self) -> u32 {
        self.symbol
    }

    #[inline]
    fn waiter(self, rules: &RuleTables) -> Waiter {
        Waiter { target: rules.target(self.edge), origin: self.origin, left: self.left, edge: self.edge }
    }
}

/// The finished sets. Each holds only the items that wait for a symbol, and the rules that those predict.
pub(crate) trait Sets {
    type Wait: StoredWait;

    /// Sets with more waits than this must be sorted by symbol, and are searched.
    const SHORT: usize;

    /// The set's waits, and its predicted rules as a bit set, which may have no words.
    fn contents(&self, set: SetId) -> (&[Self::Wait], &[u32]);

    /// The position of `set`. Only a forest needs it.
    fn position(&self, _set: SetId) -> u32 {
        0
    }

    /// Whether Leo's shortcut may pass through `set`.
    fn allows_shortcuts(&self, _set: SetId) -> bool {
        true
    }

    /// Those of the sorted `waits` that are for `symbol`.
    #[inline(never)]
    fn search(waits: &[Self::Wait], symbol: u32) -> &[Self::Wait] {
        // Completion looks for rules, which sort last, in sets that have long left the cache. So the search starts at
        // the end.
        let mut width = Self::SHORT;
        while width < waits.len() && waits[waits.len() - width].symbol() >= symbol {
            width *= 8;
        }
        let waits = &waits[waits.len().saturating_sub(width)..];
        let waits = &waits[waits.partition_point(|wait| wait.symbol() < symbol)..];
        &waits[..waits.partition_point(|wait| wait.symbol() == symbol)]
    }

    /// A copy of [`for_each_waiter`](Self::for_each_waiter) that is not inlined, which keeps every parser small.
    #[inline(never)]
    fn visit_waiters(&self, rules: &RuleTables, set: SetId, symbol: u32, visit: &mut dyn FnMut(Waiter)) {
        self.for_each_waiter(rules, set, symbol, visit);
    }

    /// Visits the items of `set` that wait for `symbol`, the predicted ones included.
    #[inline(always)]
    fn for_each_waiter(&self, rules: &RuleTables, set: SetId, symbol: u32, mut visit: impl FnMut(Waiter)) {
        let (mut waits, predicted) = self.contents(set);
        if waits.len() > Self::SHORT {
            waits = Self::search(waits, symbol);
        }
        for wait in waits {
            if wait.symbol() == symbol {
                visit(wait.waiter(rules));
            }
        }
        if predicted.is_empty() {
            return;
        }
        let corners = rules.corner_lists.range(symbol);
        for (corner, &rule) in corners.clone().zip(&rules.corner_rule[corners]) {
            if bits::contains(predicted, rule) && rules.is_corner_open(corner, predicted) {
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
