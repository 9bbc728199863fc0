//! Right recursion in linear time, after Leo (A general context-free parsing algorithm running in linear time
//! on every LR(k) grammar without using lookahead, 1991).
//!
//! Where just one item waits for a rule, and ends with it, completing the rule can only complete that item's
//! rule too. A chain of such steps is remembered, and the chart goes straight to its top. The forest gets the
//! nodes in between only if the top turns out to be part of a reading.

use super::record::Record;
use super::sets::{SetId, Sets, Waiter};
use crate::base::ids::{Id, NONE, RuleId};
use crate::base::pair_map::PairMap;
use crate::forest::{Shortcut, ShortcutId};
use crate::tables::{RuleTables, rule_flags};
use alloc::vec::Vec;

#[derive(Default)]
pub(super) struct Shortcuts {
    /// For each step, the rule that its whole chain ends, and the set in which that starts.
    tops: Vec<(RuleId, SetId)>,
    /// The step for each set and rule that has been asked about, or `NONE`.
    known: PairMap,
    path: Vec<(SetId, RuleId, Waiter)>,
}

impl Shortcuts {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.tops[..]) + self.known.bytes()
    }

    /// The first step from completing `rule` in `set`, and the rule and origin at the top of its chain.
    #[inline]
    pub fn find(
        &mut self,
        rules: &RuleTables,
        sets: &impl Sets,
        record: &mut impl Record,
        mut set: SetId,
        mut rule: RuleId,
    ) -> Option<(ShortcutId, (RuleId, SetId))> {
        let mut next = None;
        while rules.is(rule, rule_flags::RIGHT_RECURSIVE) && sets.allows_shortcuts(set) {
            if let Some(known) = self.known.get((set.0, rule.0)) {
                next = (known != NONE).then_some(ShortcutId(known));
                break;
            }
            let Some(waiter) = sole_tail_waiter(rules, sets, set, rule) else {
                self.known.insert((set.0, rule.0), NONE);
                break;
            };
            self.path.push((set, rule, waiter));
            (set, rule) = (waiter.origin, rules.rule_of(waiter.target));
        }
        let top = next.map_or((rule, set), |next| self.tops[next.index()]);
        while let Some((set, rule, Waiter { left, edge, origin, .. })) = self.path.pop() {
            let id = ShortcutId::new(self.tops.len());
            self.tops.push(top);
            record.add_shortcut(Shortcut { left, edge, start: sets.position(origin), next });
            self.known.insert((set.0, rule.0), id.0);
            next = Some(id);
        }
        Some((next?, top))
    }
}

fn sole_tail_waiter(rules: &RuleTables, sets: &impl Sets, set: SetId, rule: RuleId) -> Option<Waiter> {
    let (mut count, mut last) = (0, None);
    sets.visit_waiters(rules, set, rules.symbol(rule), &mut |waiter| {
        (count, last) = (count + 1, Some(waiter))
    });
    last.filter(|waiter| count == 1 && rules.state_is_tail.at(waiter.target) == 1)
}
