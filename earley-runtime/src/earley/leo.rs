//! Right recursion in linear time, after Leo (A general context-free parsing algorithm running in linear time
//! on every LR(k) grammar without using lookahead, 1991).
//!
//! Where just one item waits for a rule, and ends with it, completing the rule can only complete that item's
//! rule too. A chain of such steps is remembered, and the chart goes straight to its top. The forest gets the
//! nodes in between only if the top turns out to be part of a reading.

use super::{SetId, Sets, Wait};
use crate::base::ids::{Id, NONE, RuleId};
use crate::base::pair_map::PairMap;
use crate::forest::{Shortcut, ShortcutId};
use crate::tables::{RuleTables, rule_flags};
use alloc::vec::Vec;

#[derive(Default)]
pub(crate) struct Shortcuts {
    steps: Vec<Shortcut>,
    /// The step for each set and rule that has been asked about, or `NONE`.
    known: PairMap,
    path: Vec<(SetId, RuleId, Wait)>,
}

impl Shortcuts {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.steps[..]) + self.known.bytes()
    }

    pub fn into_steps(self) -> Vec<Shortcut> {
        self.steps
    }

    /// The first step from completing `rule` in `set`, and the rule and origin at the top of its chain.
    #[inline]
    pub fn find(
        &mut self,
        rules: &RuleTables,
        sets: &Sets,
        mut set: SetId,
        mut rule: RuleId,
    ) -> Option<(ShortcutId, RuleId, SetId)> {
        let mut next = None;
        while rules.is(rule, rule_flags::RIGHT_RECURSIVE) {
            if let Some(known) = self.known.get((set.0, rule.0)) {
                next = (known != NONE).then_some(ShortcutId(known));
                break;
            }
            let Some(wait) = sole_tail_wait(rules, sets, set, rule) else {
                self.known.insert((set.0, rule.0), NONE);
                break;
            };
            self.path.push((set, rule, wait));
            (set, rule) = (wait.origin, rules.rule_of(rules.target(wait.edge)));
        }
        let top = next.map_or((rule, set.0), |next| self.steps[next.index()].top);
        while let Some((set, rule, Wait { left, edge, origin, .. })) = self.path.pop() {
            let id = ShortcutId::new(self.steps.len());
            self.steps.push(Shortcut { left, edge, start: sets.position(origin), next, top });
            self.known.insert((set.0, rule.0), id.0);
            next = Some(id);
        }
        Some((next?, top.0, SetId(top.1)))
    }
}

fn sole_tail_wait(rules: &RuleTables, sets: &Sets, set: SetId, rule: RuleId) -> Option<Wait> {
    let (mut count, mut last) = (0, None);
    sets.for_each_wait(rules, set, rules.symbol(rule), |wait| (count, last) = (count + 1, Some(wait)));
    last.filter(|wait| count == 1 && rules.state_is_tail.at(rules.target(wait.edge)) == 1)
}
