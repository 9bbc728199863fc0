//! The entry points, which stand on all the other layers.

mod parser;
#[doc(hidden)]
mod parts;
#[cfg(feature = "serde")]
mod serialize;
#[doc(hidden)]
pub mod testing;

pub use parser::Parser;
