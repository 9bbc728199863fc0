//! What a generated parser links: trees, forests, errors and the Earley engine.
//!
//! `earley-gen` (in `build.rs`) or `earley-derive` turns a grammar into a type with a `parse` function.
//! That returns a [`Tree`] or an [`Error`]. The same type's `forest` returns a [`Forest`] of every reading.
//!
//! This crate knows tables, never grammars. It needs only `core` and `alloc`.
//!
//! With the feature `serde`, trees, nodes, tokens and errors implement `Serialize`, and [ASTs](ast) `Deserialize` too.
#![no_std]

extern crate alloc;

// A private module is hidden too if its items are public only through `__private`, and so need no docs.
// The layers, from the bottom. Each uses only those before it.
mod base;

#[doc(hidden)]
mod tables;

#[doc(hidden)]
mod lexer;

#[doc(hidden)]
mod context;

mod error;

mod tree;

#[doc(hidden)]
mod observer;

#[doc(hidden)]
mod budget;

mod scanner;

pub mod forest;

mod earley;

#[doc(hidden)]
mod prefix;

#[doc(hidden)]
mod machine;

#[doc(hidden)]
mod lr;

#[doc(hidden)]
mod engine;

mod recovery;

mod push;

mod actions;

mod api;

pub mod ast;

mod document;

pub use actions::{Leaf, Run};
pub use api::Parser;
pub use base::ids::TokenKind;
pub use document::Document;
pub use error::{Edit, Error, ErrorKind, Rendered, line_and_column};
pub use forest::Forest;
pub use lexer::Predicate;
pub use push::{Checkpoint, Partial, PushParser};
pub use recovery::{Recovered, Recovery};
pub use scanner::{Place, Scanner};
pub use tree::view::{Many, View};
pub use tree::{Buffers, Child, Children, Cursor, Event, Node, OwnedTree, Skipped, Token, Tree, Walk};

/// Defines the parser that `earley_gen::build` generated from the grammar file with this stem.
///
/// `include_parser!("json")` defines the type `Json` and the module `json` of its typed views.
#[macro_export]
macro_rules! include_parser {
    ($stem:literal) => {
        // The build script names the file anew on each run, so one left from an earlier run is never read.
        ::core::include!(::core::env!(
            ::core::concat!("EARLEY_PARSER_", $stem),
            ::core::concat!("build.rs does not call `earley_gen::build` on a grammar named `", $stem, "`")
        ));
    };
}

/// Accepts only the table format that this runtime reads, which is [`__private::FORMAT`].
#[doc(hidden)]
#[macro_export]
macro_rules! __require_format {
    (2) => {};
    ($other:literal) => {
        ::core::compile_error!(
            "this parser was generated for another version of earley-runtime: \
             give earley-runtime and earley-gen (or earley-derive) the same version"
        );
    };
}

/// What only generated code and the project's other crates need. It changes with [`FORMAT`](__private::FORMAT).
#[doc(hidden)]
pub mod __private {
    pub use crate::api::cut::{Cut, cut};
    pub use crate::api::inspect::{Inspection, Prefix};
    pub use crate::api::lookups::{alternative_index, entry_points, tables_of};
    pub use crate::api::testing;
    pub use crate::base::bits;
    pub use crate::base::characters::is_disruptive;
    pub use crate::base::ids::*;
    pub use crate::base::search::{Agenda, UNREACHED, cheapest_derivations};
    pub use crate::base::stacks::Stacks;
    pub use crate::budget::Work;
    pub use crate::engine::{Code, Parts, Program, by_chart};
    pub use crate::error::{Colour, Lines, Mark, Notice, printable, shortened};
    pub use crate::forest::packed;
    pub use crate::lexer::{
        Blank, ContextCode, Follower, Lexeme, Lexer, Match, Memo, Path, Reached, generated as scanning,
    };
    pub use crate::lr::{Helpers, by_strides, read_lattice, settle, verify};
    pub use crate::machine::{Descent, Halt, MAX_DEPTH, Machine, Pause, Step, UNLABELLED};
    pub use crate::observer::Observation;
    pub use crate::recovery::Samples;
    pub use crate::tables::*;
    pub use crate::tree::view::{FromChild, Selector, alternative, alternative_if_from};
    pub use crate::tree::{Entry, MAX_KINDS, MAX_LABELS, OneLineStep, write_one_line};
    pub use alloc::string::String;
    #[cfg(feature = "serde")]
    pub use serde_core::{Serialize, Serializer};

    pub const FORMAT: u32 = 2;
}
