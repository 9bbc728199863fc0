//! The recogniser's finished sets, which are interned lists.
//!
//! They are called origins here, since a finished set matters only as the origin of later items. The list holds the
//! set's depth, the id of its predicted rules, and then three words for each item that waits for a rule: that rule's
//! symbol, the state that the item reaches by it, and the item's own origin.

use crate::base::ids::{EdgeId, NONE, StateId};
use crate::base::lists::{ListId, Lists};
use crate::earley::{SetId, Sets, StoredWait, Waiter};
use crate::forest::Reference;
use crate::tables::RuleTables;

impl Lists {
    /// How many rules are open around those that start at `origin`.
    #[inline]
    pub fn depth(&self, origin: ListId) -> u32 {
        self.get(origin)[0]
    }

    #[inline]
    pub fn predicted(&self, origin: ListId) -> &[u32] {
        self.get(ListId(self.get(origin)[1]))
    }

    #[inline]
    pub fn waits(&self, origin: ListId) -> &[[u32; 3]] {
        self.get(origin)[2..].as_chunks().0
    }
}

impl StoredWait for [u32; 3] {
    fn symbol(&self) -> u32 {
        self[0]
    }

    fn waiter(self, _: &RuleTables) -> Waiter {
        Waiter {
            target: StateId(self[1]),
            origin: SetId(self[2]),
            left: Reference::NOTHING,
            edge: EdgeId(NONE),
        }
    }
}

impl Sets for Lists {
    type Wait = [u32; 3];
    const SHORT: usize = 32;

    #[inline(always)]
    fn contents(&self, set: SetId) -> (&[[u32; 3]], &[u32]) {
        let (head, waits) = self.get(ListId(set.0)).split_at(2);
        (waits.as_chunks().0, self.get(ListId(head[1])))
    }

    /// The items of [`anywhere`](super::Recogniser::anywhere) have their own set as their origin, so a chain of them need
    /// not end. The only other set at depth 0 has no waits.
    fn allows_shortcuts(&self, set: SetId) -> bool {
        self.depth(ListId(set.0)) > 0
    }
}
