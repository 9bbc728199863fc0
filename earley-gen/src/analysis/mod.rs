//! What can be known of a grammar before any text.

mod descent;
mod engine;
mod lints;
mod lookahead;
mod selection;

pub(crate) use descent::{Arm, Conflict, Finish, Labelling, Plan, Point, Routine, Step, plan};
pub(crate) use engine::{Choice, choose_engine};
pub(crate) use lints::lint;
pub(crate) use lookahead::Lookahead;
pub use selection::RuleSets;
pub(crate) use selection::{is_ll1_as_written, rule_sets};
