//! What can be done with an [`earley_gen::Grammar`] besides parsing a text.
//!
//! It is a crate of its own so that a build that only generates a parser compiles none of it.

pub mod classify;
pub mod draw;
pub mod intersect;
pub mod sample;
pub mod transform;

#[doc(hidden)]
pub mod bnf;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod profile;
#[doc(hidden)]
pub mod tokens;

mod additions;
mod expanded;
mod faults;
mod sentence;
mod writing;

pub use sentence::Sentence;
