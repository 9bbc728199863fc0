//! The stages of `earley-gen` that read a grammar's text. Use that crate: this one has no stable API.
//!
//! It needs no `earley-runtime`, so Cargo compiles the two side by side.
#![allow(missing_docs)]

// What every stage shares.
mod by_name;
pub mod fault;
pub mod graph;
pub mod limits;
pub mod numbering;
pub mod sets;
mod shape;
pub mod source;
pub mod standalone;
pub mod subsets;
pub mod syntax;
pub mod unknown_name;

// The pipeline, in order. Each stage uses only those before it.
/// Reads the project's own notation into syntax.
pub mod notation;

/// The files of a grammar are one, with one definition of each name.
pub mod merge;

/// Reads the other notations into syntax, and prints syntax as text.
pub mod import;
