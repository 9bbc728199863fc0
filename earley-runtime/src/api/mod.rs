//! The entry points, which stand on all the other layers.

#[doc(hidden)]
pub mod hooks;
mod parser;
#[doc(hidden)]
mod parts;
#[doc(hidden)]
pub mod reader_hooks;
#[cfg(feature = "serde")]
mod serialize;

pub use parser::Parser;
