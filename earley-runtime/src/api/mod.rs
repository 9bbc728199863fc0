//! The entry points, which stand on all the other layers.

#[doc(hidden)]
pub(crate) mod cut;
#[doc(hidden)]
pub(crate) mod inspect;
#[doc(hidden)]
pub(crate) mod lookups;
mod parser;
#[doc(hidden)]
mod parts;
mod scanned;
#[cfg(feature = "serde")]
mod serialize;
#[doc(hidden)]
pub mod testing;

pub use parser::Parser;
