//! The stages of `earley-gen` from a grammar's text to its tables. Use that crate: this one has no stable API.
//!
//! It is a crate of its own so that `earley-tools` and `earley-classic` can use the stages.
#![allow(missing_docs)]

// What every stage shares.
pub mod diagnostic;
pub mod graph;
pub mod limits;
pub mod numbering;
pub mod sets;
pub mod source;
pub mod subsets;
pub mod syntax;
pub mod unknown_name;

// The pipeline, in order. Each stage uses only those before it.
/// Text to syntax.
pub mod notation;

/// The same from the notations in which grammars are published, and syntax back to text.
pub mod import;

/// Names are resolved, templates expanded, and labels stand on single children.
pub mod grammar;

/// Each rule is a transition diagram, with nothing in it that leads to no sentence.
pub mod diagram;

/// Nullable, FIRST, FOLLOW and selection sets, and the plan of recursive descent if there is one.
pub mod analysis;

/// Precedence is spelled out in variants of its rule, so the engine need not know of it.
pub mod precedence;

/// The LR automaton, which decides all that one token can.
pub mod automaton;

/// What the runtime reads.
pub mod tables;
