//! What picks a reading in an imported grammar: Bison's `%dprec`, and NLTK's probabilities.

use crate::grammar::Grammar;
use earley_runtime::__private::RuleTables;

/// Costs are whole numbers, so that their sum does not depend on its order, and equally probable readings do tie.
const UNITS_PER_NAT: f64 = (1_u64 << 32) as f64;

pub(super) fn add(tables: &mut RuleTables, grammar: &Grammar) {
    let has_ranks = grammar.productions().any(|production| production.rank > 0);
    let has_costs = grammar.alternatives.iter().any(|alternative| alternative.probability.is_some());
    for alternative in &grammar.alternatives {
        if has_ranks {
            tables.alternative_rank.push(alternative.production.as_ref().map_or(0, |it| it.rank));
        }
        if has_costs {
            let cost = (alternative.probability.unwrap_or(1.0).ln().abs() * UNITS_PER_NAT).round().to_bits();
            tables.alternative_cost.extend([cost as u32, (cost >> 32) as u32]);
        }
    }
}
