//! The entry points, which stand on all the other layers.

#[doc(hidden)]
pub(crate) mod cut;
#[doc(hidden)]
pub(crate) mod inspect;
mod parser;
#[doc(hidden)]
mod parts;
mod scanned;
#[cfg(feature = "serde")]
mod serialize;
#[doc(hidden)]
pub(crate) mod tables_of;
#[doc(hidden)]
pub(crate) mod test_files;
#[doc(hidden)]
pub mod testing;

pub use parser::Parser;
