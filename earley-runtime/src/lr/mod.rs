//! Runs the LR automaton, and writes the tree as it goes.
//!
//! Generated code, or else the tables, take every step that one token decides. At a conflict, trials look ahead on the
//! real stack. Where that leaves several ways, forks follow them all until one is left.

mod conflict;
mod decisions;
mod driver;
mod forks;
mod interpret;
mod probe;
mod stack_memo;
mod tokens;

pub use conflict::settle;
pub use driver::Helpers;
pub(crate) use driver::{Doubt, Driver, Goal, Outcome};
pub use tokens::{read_lattice, verify};
