//! A grammar's diagrams with precedence spelled out, which intersection and sampling work on.

use earley_gen::{Grammar, Stages};
use earley_gen_core::context::{self, Tests};
use earley_gen_core::diagnostic::{Faults, Stop};
use earley_gen_core::diagram::Diagrams;
use earley_gen_core::grammar::RuleId;
use earley_gen_core::precedence;

/// `%error` and `%report` have no part in them. Rules are copied for flags and skips, and gates are sets of refined
/// tokens.
pub(crate) fn diagrams(grammar: &Grammar) -> Diagrams {
    expand(grammar.__stages(), &mut Faults::default())
        .expect("it was within the limits when the grammar was loaded")
}

fn expand(stages: Stages<'_>, faults: &mut Faults) -> Result<Diagrams, Stop> {
    let Stages { grammar, written, gated, .. } = stages;
    if gated.is_none() {
        return precedence::expand(grammar, written, faults);
    }
    // The tests get the numbers that they have in the context, as loading also starts with these diagrams.
    let mut copies = context::specialise(grammar, written, &mut Tests::default(), faults)?;
    if let Some(context) = stages.context() {
        context.resolve(grammar, &mut copies);
    }
    precedence::expand(grammar, &copies, faults).map(context::with_gap_gates)
}

/// The rule of the first entry point.
pub(crate) fn root(diagrams: &Diagrams) -> Option<RuleId> {
    diagrams.state(diagrams.start(diagrams.entries[0])).edges.first()?.symbol.as_rule()
}
