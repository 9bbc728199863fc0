//! Turns any context-free grammar into a Rust parser.
//!
//! In `build.rs`, one line generates a parser that `earley_runtime::include_parser!("json")` then defines:
//!
//! ```no_run
//! earley_gen::build("src/json.earley");
//! ```
//!
//! A [`Builder`] offers the options. A [`Grammar`] can also be loaded at run time, and parse at once:
//!
//! ```
//! let grammar = earley_gen::Grammar::new(r#"list = "[" list* "]";"#)?;
//! let tree = grammar.parser().parse("[[]]")?;
//! assert_eq!(tree.to_string(), r#"(list "[" (list "[" "]") "]")"#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The stages before the code, in order, and what all stages share.
use earley_gen_core::{analysis, check, context, diagram, grammar, import, merge, program, stages, tables};
use earley_gen_core::{diagnostic, fault, graph, sets, source, syntax};

/// Rust.
mod conversion;
mod emit;

// The edges.
mod builder;
mod cargo;
mod compiled;
mod drafting;
mod file;

pub use analysis::RuleSets;
pub use builder::{Builder, Output, build};
pub use check::Verdict;
pub use compiled::Grammar;
pub use diagnostic::{Diagnostic, Error};
pub use earley_gen_core::unknown_name::UnknownName;
pub use fault::Severity;
pub use import::Notation;
#[doc(hidden)]
pub use stages::{Draft, Stages};
pub use syntax::Engine;

/// What only the command needs.
#[doc(hidden)]
pub mod __private {
    pub use crate::check::WARNINGS;
    pub use crate::file::{check_regular, place, read_within};
    pub use earley_gen_core::limits::FILE_BYTES;
}
