//! The finished sets of the chart. Only what waits for something is kept.

use crate::base::bits;
use crate::base::ids::{EdgeId, Id, NONE};
use crate::forest::Reference;
use crate::tables::RuleTables;
use alloc::vec::Vec;

crate::__ids! {
    pub(crate) SetId;
}

/// Sets with more waits than this are sorted and searched.
const SHORT: usize = 8;

/// An item that can go on by one edge.
#[derive(Clone, Copy)]
pub(crate) struct Wait {
    pub symbol: u32,
    pub origin: SetId,
    /// The item's children so far.
    pub left: Reference,
    pub edge: EdgeId,
}

struct Set {
    position: u32,
    waits_start: u32,
    waits_end: u32,
    /// Where its predicted rules start in `predictions`.
    predicted: usize,
}

#[derive(Default)]
pub(crate) struct Sets {
    sets: Vec<Set>,
    waits: Vec<Wait>,
    predictions: Vec<u32>,
}

impl Sets {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.sets[..]) + size_of_val(&self.waits[..]) + size_of_val(&self.predictions[..])
    }

    pub fn last(&self) -> SetId {
        SetId::new(self.sets.len() - 1)
    }

    /// The first set is at zero, even before it is finished.
    #[inline]
    pub fn position(&self, set: SetId) -> u32 {
        self.sets.get(set.index()).map_or(0, |set| set.position)
    }

    pub fn push(&mut self, rules: &RuleTables, position: u32, waits: &mut [Wait]) {
        if waits.len() > SHORT {
            waits.sort_unstable_by_key(|wait| wait.symbol);
        }
        let waits_start = self.waits.len() as u32;
        self.waits.extend_from_slice(waits);
        let predicted = self.predict(rules, waits);
        self.sets.push(Set { position, waits_start, waits_end: self.waits.len() as u32, predicted });
    }

    fn predict(&mut self, rules: &RuleTables, waits: &[Wait]) -> usize {
        let (start, width) = (self.predictions.len(), rules.rule_width as usize);
        self.predictions.resize(start + width, 0);
        let (earlier, predicted) = self.predictions.split_at_mut(start);
        for rule in waits.iter().filter_map(|wait| wait.symbol.checked_sub(rules.token_count)) {
            rules.predict(rule, predicted);
        }
        // A grammar with wide sets tends to repeat them.
        if width > SHORT && earlier.ends_with(predicted) {
            self.predictions.truncate(start);
            return start - width;
        }
        start
    }

    /// Visits the items of `set` that wait for `symbol`, the predicted ones included.
    #[inline]
    pub fn for_each_wait(&self, rules: &RuleTables, id: SetId, symbol: u32, mut visit: impl FnMut(Wait)) {
        let set = &self.sets[id.index()];
        let mut waits = &self.waits[set.waits_start as usize..set.waits_end as usize];
        if waits.len() > SHORT {
            waits = &waits[waits.partition_point(|wait| wait.symbol < symbol)..];
            waits = &waits[..waits.partition_point(|wait| wait.symbol == symbol)];
        }
        for &wait in waits {
            if wait.symbol == symbol {
                visit(wait);
            }
        }
        let predicted = &self.predictions[set.predicted..];
        for corner in rules.corner_lists.range(symbol) {
            if bits::contains(predicted, rules.corner_rule[corner]) {
                let left = match rules.corner_source[corner] {
                    NONE => Reference::NOTHING,
                    state => Reference::empty(state),
                };
                visit(Wait { symbol, origin: id, left, edge: EdgeId(rules.corner_edge[corner]) });
            }
        }
    }
}
