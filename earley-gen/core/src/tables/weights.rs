//! What picks a reading in an imported grammar: Bison's `%dprec`, and NLTK's probabilities.

use crate::grammar::Grammar;
use earley_runtime::__private::RuleTables;

/// Costs are whole numbers, so that their sum does not depend on its order, and equally probable readings do tie.
const UNITS_PER_NAT: f64 = (1_u64 << 32) as f64;

pub(super) fn add(tables: &mut RuleTables, grammar: &Grammar) {
    let alternatives = || grammar.alternatives.iter();
    if grammar.productions().any(|production| production.rank > 0) {
        tables.alternative_rank =
            alternatives().map(|it| it.production.as_ref().map_or(0, |it| it.rank)).collect();
    }
    if alternatives().any(|alternative| alternative.probability.is_some()) {
        let costs =
            alternatives().map(|it| (it.probability.unwrap_or(1.0).ln().abs() * UNITS_PER_NAT).round());
        tables.alternative_cost =
            costs.map(f64::to_bits).flat_map(|it| [it as u32, (it >> 32) as u32]).collect();
    }
}
