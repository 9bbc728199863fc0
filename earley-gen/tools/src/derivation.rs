//! What the tools share: a grammar's diagrams with precedence spelled out, and the way to report a fault in it.

use earley_gen::{Diagnostic, Error, Grammar};
use earley_gen_core::diagnostic::{Fault, Faults, failure};
use earley_gen_core::diagram::Diagrams;
use earley_gen_core::grammar::RuleId;
use earley_gen_core::precedence;
use earley_gen_core::source::Source;
use std::sync::Arc;

/// The longest sentence that is ever written out.
pub(crate) const MOST_TOKENS: u64 = 1_000_000;

/// The diagrams with precedence spelled out. `%error` and `%report` have no part in them.
pub(crate) fn diagrams(grammar: &Grammar) -> Diagrams {
    let stages = grammar.__stages();
    precedence::expand(stages.grammar, stages.written, &mut Faults::default())
        .expect("it was within the limits when the grammar was loaded")
}

/// The rule of the first entry point.
pub(crate) fn root(diagrams: &Diagrams) -> Option<RuleId> {
    diagrams.state(diagrams.start(diagrams.entries[0])).edges.first()?.symbol.as_rule()
}

pub(crate) fn diagnostics(source: &Source, list: impl IntoIterator<Item = Fault>) -> Vec<Diagnostic> {
    let mut faults = Faults::default();
    list.into_iter().for_each(|fault| faults.push(fault));
    faults.into_diagnostics(&Arc::new(Source { name: source.name.clone(), text: source.text.clone() }))
}

/// An error that shows `fault` in the file of `grammar`.
pub fn refusal(grammar: &Grammar, fault: Fault) -> Error {
    failure(diagnostics(grammar.__stages().source, [fault]))
}

/// What may not grow too large, and how large it may be. As an error, it is the limit that was passed.
#[derive(Clone, Copy)]
pub(crate) struct Limit(pub &'static str, pub usize);

impl Limit {
    pub fn check(self, count: usize) -> Result<(), Self> {
        if count > self.1 { Err(self) } else { Ok(()) }
    }

    pub fn fault(self) -> Fault {
        Fault::limit(None, self.0, self.1)
    }
}
