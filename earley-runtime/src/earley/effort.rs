//! How much work the sets have been, and which rule is to blame for it.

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
    /// Those beyond what each set has for free.
    pub surplus: usize,
    steps_before_set: usize,
    /// The items of one of the costliest sets, and its steps.
    costliest: Vec<StateId>,
    costliest_steps: usize,
}

impl Effort {
    #[inline]
    pub(super) fn note_set(&mut self, rules: &RuleTables, items: &[Item]) {
        let steps = self.steps - core::mem::replace(&mut self.steps_before_set, self.steps);
        self.surplus += steps.saturating_sub(FREE_STEPS + FREE_STEPS_PER_EDGE * rules.edge_symbol.len());
        // Copying only when the cost has doubled takes next to nothing.
        if steps > 2 * self.costliest_steps {
            self.costliest_steps = steps;
            self.costliest.clear();
            self.costliest.extend(items.iter().map(|item| item.state));
        }
    }

    /// The rule with the most items there that can go on.
    #[cold]
    pub fn busiest_rule(&self, rules: &RuleTables) -> RuleId {
        let open = self.costliest.iter().filter(|&&state| rules.state_is_tail.at(state) == 0);
        commonest_rule(rules, &mut open.map(|&state| rules.rule_of(state)))
    }
}
