//! A compiled grammar, a text before it, and the choice of the engine that reads the text.

mod dispatch;
mod doubts;
mod input;
#[doc(hidden)]
mod program;
mod rejection;

pub(crate) use dispatch::Attempt;
pub use doubts::by_chart;
pub(crate) use input::{Input, check_length, checked_lexemes};
pub use program::{Code, FirstReport, Parts, Program};
