//! What is probably not as meant. `docs/diagnostics.md` has a row for each code.
//!
//! A warning is given only where it is certain, and each takes time near linear in the grammar or has a budget.

mod beside;
mod cycles;
mod outline;
mod rules;

pub(crate) use beside::beside_errors;
pub(crate) use outline::Outline;
pub(crate) use rules::rules;
