//! The stages of `earley-gen` from a grammar's syntax to its tables and warnings. Use that crate: this one has no stable API.
//!
//! It is a crate of its own so that `earley-tools` and `earley-classic` can use the stages.
#![allow(missing_docs)]

// The stages before these, and what every stage shares.
pub use earley_gen_syntax::{fault, graph, limits, numbering, sets, source, standalone, subsets, syntax};
pub use earley_gen_syntax::{import, merge, notation, unknown_name};
pub mod diagnostic;

// The pipeline, in order. Each stage uses only those before it.
/// Names are resolved, templates expanded, and labels stand on single children.
pub mod grammar;

/// Each rule is a transition diagram, with nothing in it that leads to no sentence.
pub mod diagram;

/// Flags are copies of rules, and guards and a rule's own skips are sets of refined tokens.
pub mod context;

/// Nullable, FIRST, FOLLOW and selection sets, and the plan of recursive descent if there is one.
pub mod analysis;

/// Precedence is spelled out in variants of its rule, so the engine need not know of it.
pub mod precedence;

/// The LALR(1) automaton, which makes every choice that one token of lookahead can decide.
mod automaton;

/// The flat tables that the runtime reads.
pub mod tables;

/// Runs the stages from the context to the tables.
pub mod program;

/// For a yacc grammar: the second set of tables, which makes yacc's choices.
mod resolved;

/// What the stages leave behind.
pub mod stages;

/// Warnings, and the search for ambiguity. Nothing here runs until it is asked for.
pub mod check;
