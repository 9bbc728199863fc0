//! Works out nullable, FIRST, FOLLOW and selection sets, and from them whether recursive descent can parse the grammar.

mod descent;
mod engine;
mod inheritance;
mod lints;
mod lookahead;
mod routines;
mod selection;

pub use descent::{Conflict, Greed, plan};
pub use engine::{Choice, choose_engine};
pub use lints::lint;
pub use lookahead::Lookahead;
pub use routines::{Arm, Finish, Labelling, Plan, Point, Routine, Step};
pub use selection::{RuleSets, rule_sets};
pub(crate) use {inheritance::Inheritance, lints::lint_entries, selection::is_ll1_as_written};
