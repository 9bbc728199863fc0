//! Removes chain rules: instead of `A = B`, `A` gets the alternatives of `B`.

use super::work::Work;
use crate::bnf::{Alternative, Id, RuleId, Spent};
use indexmap::IndexSet;
use std::collections::HashSet;

/// Only the rules that are still used are written, or a long chain would cost the square of its length.
pub(super) fn remove(work: &mut Work, roots: &[RuleId]) -> Result<(), Spent> {
    let old = work.bnf.rules.clone();
    let (mut reached, mut done): (IndexSet<RuleId>, _) = (roots.iter().copied().collect(), 0);
    while let Some(&rule) = reached.get_index(done) {
        done += 1;
        let (mut alternatives, mut chained, mut seen) = (Vec::new(), Vec::new(), HashSet::from([rule]));
        let mut unread: Vec<&Alternative> = old[rule.index()].alternatives.iter().rev().collect();
        while let Some(alternative) = unread.pop() {
            work.budget.spend(alternative.size())?;
            match alternative.chain() {
                None => alternatives.push(alternative.clone()),
                Some(next) if seen.insert(next) => {
                    chained.push(next);
                    unread.extend(old[next.index()].alternatives.iter().rev());
                }
                Some(_) => {}
            }
        }
        if !chained.is_empty() {
            work.note_rules(&format!("chains lead from {} to", old[rule.index()].name), chained);
        }
        reached.extend(alternatives.iter().flat_map(Alternative::rules));
        work.bnf[rule].alternatives = alternatives;
    }
    Ok(())
}
