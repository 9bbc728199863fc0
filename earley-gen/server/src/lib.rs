//! A language server for the language of any parser: diagnostics with quick fixes, completion, colours, folding,
//! selection ranges and an outline.
//!
//! A [`Server`] starts from a parser, generated or loaded at run time, and can add checks that find [`Problem`]s.

// A private module is hidden too if its items are public only through `__private`, and so need no docs.
// From the bottom. Each uses only those before it.
#[doc(hidden)]
mod protocol;

mod difference;

mod problem;

mod vocabulary;

mod roles;

mod language;

mod features;

mod session;

#[doc(hidden)]
mod reload;

mod server;

pub use problem::Problem;
pub use roles::RolesError;
pub use server::Server;

/// What only the project's other crates need.
#[doc(hidden)]
pub mod __private {
    pub use crate::protocol::*;
    pub use crate::reload::{Source, serve_reloading};
}
