//! Makes one token of neighbouring choices that are single characters, since fewer tokens parse faster.
//!
//! Trees and the number of readings must not change. So choices are merged only if they do not overlap, and if none
//! of them occurs elsewhere in its rule, where it would count as the same child.

use super::CharSet;
use crate::syntax::{Expr, ExprKind, Options, Rule, Terminal};
use std::collections::HashMap;

/// Bounds the work of growing a class by one choice at a time.
const MOST_RANGES: usize = 256;

#[derive(Default)]
struct Merger {
    sets: HashMap<Terminal, Option<CharSet>>,
    /// How often each set stands in the current rule.
    counts: HashMap<CharSet, usize>,
}

pub(super) fn merge(rules: &mut [Rule], options: &Options) {
    let mut merger = Merger::default();
    for rule in rules {
        merger.counts = HashMap::new();
        rule.visit_mut(|expr| {
            let ExprKind::Terminal(terminal) = &expr.kind else { return };
            let set = || CharSet::of_terminal(&terminal.effective(options.ignores_case));
            if let Some(set) = merger.sets.entry(terminal.clone()).or_insert_with(set) {
                *merger.counts.entry(set.clone()).or_default() += 1;
            }
        });
        let mut run = None;
        rule.alternatives.dedup_by(|next, kept| {
            let is_joined = merger.join(&mut kept.body, &next.body, &mut run);
            kept.span = if is_joined { kept.body.span } else { kept.span };
            is_joined
        });
        rule.visit_mut(|expr| {
            let ExprKind::Choice(choices) = &mut expr.kind else { return };
            let mut run = None;
            choices.dedup_by(|next, kept| merger.join(kept, next, &mut run));
            if choices.len() == 1 {
                expr.kind = choices.remove(0).kind;
            }
        });
    }
}

impl Merger {
    /// Adds `next` to `kept` if it can. `run` is the set of `kept`, if that is already made of several.
    fn join(&mut self, kept: &mut Expr, next: &Expr, run: &mut Option<CharSet>) -> bool {
        let (Some(so_far), Some(added)) = (run.take().or_else(|| self.lone_set(kept)), self.lone_set(next))
        else {
            return false;
        };
        let both = so_far.union(&added);
        if so_far.overlaps(&added) || self.counts.contains_key(&both) || both.ranges().len() > MOST_RANGES {
            return false;
        }
        kept.kind = both.to_item();
        kept.span.end = kept.span.end.max(next.span.end);
        self.counts.insert(run.insert(both).clone(), 1);
        true
    }

    /// The characters of a one-character terminal that occurs only once in its rule.
    fn lone_set(&self, expr: &Expr) -> Option<CharSet> {
        let ExprKind::Terminal(terminal) = &expr.kind else { return None };
        self.sets.get(terminal)?.clone().filter(|set| self.counts.get(set) == Some(&1))
    }
}
