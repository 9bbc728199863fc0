//! What generated ASTs are made of.
//!
//! A text decides how deep an AST is, so none of its traits may recurse as a derived one would. Each type only tells
//! its parts, and the walks here do the rest with a stack on the heap.

#[doc(hidden)]
mod debug;
#[doc(hidden)]
mod dismantle;
mod macros;
#[doc(hidden)]
mod part;
#[doc(hidden)]
mod print;
#[doc(hidden)]
mod schema;
#[cfg(feature = "serde")]
#[doc(hidden)]
mod serde;
mod token;
#[doc(hidden)]
mod walks;

pub use token::Token;

#[doc(hidden)]
pub mod __private {
    pub use super::debug::debug;
    pub use super::dismantle::{Dismantle, Pile};
    pub use super::part::{Kind, Part};
    pub use super::print::{field_order, print};
    pub use super::schema::*;
    #[cfg(feature = "serde")]
    pub use super::serde::{deserialize, serialize};
    pub use super::walks::{clone, equal, hash, span};
    pub use crate::actions::{Found, Nodes, Reduced, Stack, UNLABELLED, certain, exactly, in_order};
    pub use alloc::{boxed::Box, vec::Vec};
    #[cfg(feature = "serde")]
    pub use serde_core::{Deserialize, Deserializer, Serialize, Serializer};
}
