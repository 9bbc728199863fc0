//! A compiled grammar, a text before it, and the choice of the engine that reads the text.

mod checks;
mod doubts;
mod input;
#[doc(hidden)]
mod program;
mod scanned;

pub(crate) use checks::{check_length, checked_lexemes};
pub(crate) use doubts::Draft;
pub use doubts::by_chart;
pub(crate) use input::{Attempt, BY_TABLES, Input};
pub use program::{Code, FirstReport, Parts, Program};
pub(crate) use scanned::Scanned;
