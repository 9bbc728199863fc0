//! Works out nullable, FIRST, FOLLOW and selection sets, and from them whether recursive descent can parse the grammar.

mod descent;
mod engine;
mod inheritance;
mod lints;
mod lookahead;
mod planner;
mod routines;
mod selection;

pub use descent::{Conflict, Greed, plan};
pub use engine::{Choice, choose_engine};
pub(crate) use inheritance::Inheritance;
pub use lints::{lint, lint_entries};
pub use lookahead::Lookahead;
pub use routines::{Arm, Finish, Labelling, Plan, Point, Routine, Step};
pub use selection::{RuleSets, is_ll1_as_written, rule_sets};
