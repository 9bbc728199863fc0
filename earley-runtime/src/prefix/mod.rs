//! Reads a text token by token, in such a way that any earlier point can be taken up again.
//!
//! The engines are built to go forward once. Errors, recovery and the push parser need to try several ways on from
//! one point, and need no tree while they do. They share this recogniser.

mod describe;
mod lists;
mod opener;
mod reader;
mod recogniser;
mod replay;
mod summary;

pub(crate) use describe::Describer;
pub(crate) use lists::ListId;
pub(crate) use reader::{Advance, Cursor, Move, MoveKind, Reader};
pub(crate) use recogniser::{Item, Position, Recogniser};
pub(crate) use replay::replay;
