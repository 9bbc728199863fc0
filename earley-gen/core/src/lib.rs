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
mod shape;
pub mod sort;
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
pub mod automaton;

/// The flat tables that the runtime reads.
pub mod tables;
