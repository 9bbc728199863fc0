//! The entry points, which stand on all the other layers.

#[doc(hidden)]
pub mod hooks;
mod parser;
#[cfg(feature = "serde")]
mod serialize;

pub use parser::Parser;
