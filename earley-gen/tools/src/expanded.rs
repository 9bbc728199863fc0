//! A grammar's diagrams with precedence spelled out, which intersection and sampling work on.

use earley_gen::{Grammar, Stages};
use earley_gen_core::diagram::Diagrams;
use earley_gen_core::fault::Faults;
use earley_gen_core::grammar::RuleId;
use earley_gen_core::precedence;

/// `%error` and `%report` have no part in them. Rules are copied for flags and skips, and gates are sets of refined
/// tokens.
pub(crate) fn diagrams(grammar: &Grammar) -> Diagrams {
    let Stages { grammar, written, gated, .. } = grammar.__stages();
    let copies = gated.map_or(written, |gated| gated.without_gaps());
    precedence::expand(grammar, copies, &mut Faults::default())
        .expect("it was within the limits when the grammar was loaded")
}

/// The rule of the first entry point.
pub(crate) fn root(diagrams: &Diagrams) -> Option<RuleId> {
    diagrams.state(diagrams.start(diagrams.entries[0])).edges.first()?.symbol.as_rule()
}
