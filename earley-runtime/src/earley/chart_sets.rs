//! The chart's finished sets, one for each position in the text.

use super::frontier::{Wait, predict};
use super::sets::{SetId, Sets};
use crate::base::ids::{Id, TokenKind};
use crate::tables::RuleTables;
use alloc::vec::Vec;

/// A set of predicted rules with more words than this is stored only if it differs from the one before it.
const NARROW: usize = 8;

struct Set {
    position: u32,
    waits_start: u32,
    waits_end: u32,
    /// Where its predicted rules start in `predictions`.
    predicted: usize,
}

#[derive(Default)]
pub(crate) struct ChartSets {
    sets: Vec<Set>,
    waits: Vec<Wait>,
    predictions: Vec<u32>,
}

impl ChartSets {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.sets[..]) + size_of_val(&self.waits[..]) + size_of_val(&self.predictions[..])
    }

    pub fn push(&mut self, rules: &RuleTables, position: u32, next: TokenKind, waits: &mut [Wait]) -> SetId {
        if waits.len() > Self::SHORT {
            waits.sort_unstable_by_key(|wait| wait.symbol);
        }
        let waits_start = self.waits.len() as u32;
        self.waits.extend_from_slice(waits);
        let predicted = self.add_predictions(rules, next, waits);
        self.sets.push(Set { position, waits_start, waits_end: self.waits.len() as u32, predicted });
        SetId::new(self.sets.len() - 1)
    }

    fn add_predictions(&mut self, rules: &RuleTables, next: TokenKind, waits: &[Wait]) -> usize {
        let (start, width) = (self.predictions.len(), rules.rule_width as usize);
        self.predictions.resize(start + width, 0);
        let (earlier, predicted) = self.predictions.split_at_mut(start);
        predict(rules, waits, next, predicted);
        // A grammar with wide sets tends to repeat them.
        if width > NARROW && earlier.ends_with(predicted) {
            self.predictions.truncate(start);
            return start - width;
        }
        start
    }
}

impl Sets for ChartSets {
    type Wait = Wait;
    const SHORT: usize = 8;

    #[inline]
    fn contents(&self, set: SetId) -> (&[Wait], &[u32]) {
        let set = &self.sets[set.index()];
        (&self.waits[set.waits_start as usize..set.waits_end as usize], &self.predictions[set.predicted..])
    }

    /// The first set is at zero, even before it is finished.
    #[inline]
    fn position(&self, set: SetId) -> u32 {
        self.sets.get(set.index()).map_or(0, |set| set.position)
    }
}
