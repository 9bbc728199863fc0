//! Turns the tools' faults into the generator's diagnostics and errors.

use earley_gen::{Diagnostic, Error, Grammar};
use earley_gen_core::diagnostic::{failure, located};
use earley_gen_core::fault::{Fault, Faults};
use earley_gen_core::source::Source;
use std::sync::Arc;

pub(crate) fn diagnostics(source: &Source, list: impl IntoIterator<Item = Fault>) -> Vec<Diagnostic> {
    let mut faults = Faults::default();
    list.into_iter().for_each(|fault| faults.push(fault));
    located(faults, &Arc::new(source.clone()))
}

/// At least one of the faults must be an error.
pub(crate) fn error_in(source: &Source, list: impl IntoIterator<Item = Fault>) -> Error {
    failure(diagnostics(source, list))
}

/// An error that shows `fault` in the file of `grammar`.
pub fn refusal(grammar: &Grammar, fault: Fault) -> Error {
    error_in(grammar.__stages().source, [fault])
}
