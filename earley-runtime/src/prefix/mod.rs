//! Reads a text token by token, in such a way that any earlier point can be taken up again.
//!
//! The engines are built to go forward once. Errors, recovery and the push parser need to try several continuations
//! from one point, and need no tree while they do. They share this reader, which runs the Earley recogniser on interned
//! sets.
//!
//! Every parser links what describes an error, so much of that is kept from being inlined.

mod compute;
mod describe;
mod insertion;
mod lattice;
mod miscut;
mod opener;
mod origins;
mod outline;
mod reader;
mod recogniser;
mod replay;
mod skim;
mod summary;
mod trail;
mod unclosed;
mod unended;

pub use compute::GateStep;
pub(crate) use describe::{Describer, Inquiry};
pub use lattice::LatticeStep;
pub(crate) use reader::{Advance, Cursor, Reader};
pub(crate) use recogniser::{Item, Kernel, Recogniser};
pub(crate) use replay::replay;
pub(crate) use skim::{TAIL, before_empty_tokens, before_tail, last_token};
pub(crate) use trail::{Move, MoveKind};
pub(crate) use unclosed::{MOST_EARLIER, MissingCloser, stray_at};
