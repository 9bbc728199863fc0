//! The recogniser's finished sets, which are interned lists.
//!
//! An origin is its depth, its predicted rules, and then three words for each item that waits for a rule: the rule's
//! symbol, and the state and origin of the item as it will be after it.

use crate::base::ids::{EdgeId, NONE, StateId};
use crate::base::lists::{ListId, Lists};
use crate::earley::{SetId, Sets, Waiter};
use crate::forest::Reference;
use crate::tables::RuleTables;

impl Lists {
    /// How many rules are open around those that start at `origin`.
    #[inline]
    pub fn depth(&self, origin: ListId) -> u32 {
        self.get(origin)[0]
    }

    #[inline]
    pub fn waits(&self, origin: ListId) -> &[[u32; 3]] {
        self.get(origin)[2..].as_chunks().0
    }
}

impl Sets for Lists {
    type Wait = [u32; 3];
    const SHORT: usize = 32;

    fn symbol(wait: &[u32; 3]) -> u32 {
        wait[0]
    }

    fn waiter(_: &RuleTables, [_, target, origin]: [u32; 3]) -> Waiter {
        Waiter {
            target: StateId(target),
            origin: SetId(origin),
            left: Reference::NOTHING,
            edge: EdgeId(NONE),
        }
    }

    #[inline(always)]
    fn contents(&self, set: SetId) -> (&[[u32; 3]], &[u32]) {
        let (head, waits) = self.get(ListId(set.0)).split_at(2);
        (waits.as_chunks().0, self.get(ListId(head[1])))
    }

    /// One origin stands for many places.
    fn position(&self, _: SetId) -> u32 {
        0
    }

    /// The origin of [`anywhere`](super::Recogniser::anywhere) is. The only other at that depth has no waits.
    fn is_circular(&self, set: SetId) -> bool {
        self.depth(ListId(set.0)) == 0
    }
}
