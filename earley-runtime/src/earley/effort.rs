//! Counts the recogniser's steps, and finds the rule to blame if they pass a limit.

use super::frontier::Item;
use crate::base::ids::{RuleId, StateId};
use crate::budget::commonest_rule;
use crate::tables::RuleTables;
use alloc::vec::Vec;

/// One set may take this many steps, and [`FREE_STEPS_PER_EDGE`] for each edge of the grammar, without counting toward
/// the limit. So a text that takes linear time does not reach it, however long a push parser lives.
const FREE_STEPS: usize = 1024;
const FREE_STEPS_PER_EDGE: usize = 4;

#[derive(Default)]
pub(crate) struct Effort {
    /// The items tried.
    pub steps: usize,
    /// The steps beyond those that each set has for free.
    pub surplus: usize,
    steps_before_set: usize,
    /// The states of the items in one of the costliest sets, and the steps that it took.
    costliest: Vec<StateId>,
    costliest_steps: usize,
}

impl Effort {
    #[inline]
    pub(super) fn note_set(&mut self, rules: &RuleTables, items: &[Item]) {
        let steps = self.steps - core::mem::replace(&mut self.steps_before_set, self.steps);
        self.surplus += steps.saturating_sub(FREE_STEPS + FREE_STEPS_PER_EDGE * rules.edge_symbol.len());
        // The items are copied only when the cost has doubled, so copying takes next to no time.
        if steps > 2 * self.costliest_steps {
            self.costliest_steps = steps;
            self.costliest.clear();
            self.costliest.extend(items.iter().map(|item| item.state));
        }
    }

    /// The rule that has the most unfinished items in that set.
    #[cold]
    pub fn busiest_rule(&self, rules: &RuleTables) -> RuleId {
        let open = self.costliest.iter().filter(|&&state| rules.state_is_tail.at(state) == 0);
        commonest_rule(rules, &mut open.map(|&state| rules.rule_of(state)))
    }
}
