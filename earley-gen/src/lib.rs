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

// What every stage shares.
mod diagnostic;
mod graph;
mod limits;
mod ordered;
mod sets;
mod source;
mod syntax;

// The pipeline, in order. Each stage uses only those before it.
/// Text to syntax.
mod notation;

/// The same from the notations in which grammars are published, and syntax back to text.
mod import;

/// Names are resolved, templates expanded, and labels stand on single children.
mod grammar;

/// Each rule is a transition diagram, with nothing in it that leads to no sentence.
mod diagram;

/// Nullable, FIRST, FOLLOW and selection sets, and the plan of recursive descent if there is one.
mod analysis;

/// Precedence is spelled out in variants of its rule, so the engine need not know of it.
mod precedence;

/// What the runtime reads.
mod tables;

/// Warnings, and the search for ambiguity. Nothing here runs until it is asked for.
mod check;

/// Rust.
mod emit;

// The edges.
mod builder;
mod compiled;

pub use analysis::RuleSets;
pub use builder::{Builder, build};
pub use check::Verdict;
pub use compiled::Grammar;
pub use diagnostic::{Diagnostic, Error, Severity};
pub use import::Notation;
pub use syntax::Engine;
