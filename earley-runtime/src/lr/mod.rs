//! Runs the LR automaton, and writes the tree as it goes.
//!
//! Generated code, or else the tables by strides, take every step that one token decides. At a conflict, trials look ahead without
//! building anything. If several actions survive that, forks follow them all until one is left. The automaton's own
//! stack is called the real stack, since trials and forks only pretend to change it.

mod conflict;
mod decisions;
mod driver;
mod forks;
mod interpret;
mod probe;
mod scanned;
mod stack_memo;
mod stepwise;
mod strides;
mod striding;
mod tokens;

pub use conflict::settle;
pub use driver::Helpers;
pub(crate) use driver::{Doubt, Driver, Goal, Outcome};
pub(crate) use scanned::WITH_SCANNER;
pub(crate) use stepwise::Stepwise;
pub use striding::by_strides;
pub use tokens::{read_lattice, verify};
