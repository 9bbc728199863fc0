//! Where two alternatives of a rule end with the same children, either `%prefer` picks the earlier one.

use super::{Move, Rules, State};
use crate::analysis::Lookahead;
use crate::grammar::Id;
use crate::sets::Set;
use earley_runtime::__private::choice_flags::IS_FIRST;

/// Removes the later one's reduction before the tokens that both have, and tells whether there were any.
pub(super) fn prune(rules: Rules<'_>, sets: &mut Lookahead, states: &mut [State]) -> bool {
    let mut is_pruned = false;
    for State { items, moves, .. } in states {
        // An item's reductions stand together, in the order of their alternatives.
        let (mut earlier, mut taken) = (None, Set::EMPTY);
        moves.retain_mut(|(action, lookahead)| {
            let Move::Reduce { rule, depth, .. } = *action else { return true };
            if earlier.replace((rule, depth)) != Some((rule, depth)) {
                taken = *lookahead;
                return true;
            }
            let own =
                items.iter().filter(|it| it.depth == depth && rules.diagrams.state(it.state).rule == rule);
            let is_preferred =
                rules.settles[rule.index()] || rules.ordered.choice_flags(rule) & IS_FIRST != 0;
            let loses = is_preferred && own.count() <= 1 && sets.pool.overlap(taken, *lookahead);
            if loses {
                (*lookahead, is_pruned) = (sets.pool.difference(*lookahead, taken), true);
            }
            taken = sets.pool.union([taken, *lookahead]);
            !loses || *lookahead != Set::EMPTY
        });
    }
    is_pruned
}
