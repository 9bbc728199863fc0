//! Pictures of grammars, trees and forests, as SVG or as one HTML page.
//!
//! They hold no script and load nothing. Whatever a grammar or a text holds stays text in them.
//!
//! ```
//! use earley_tools::draw;
//!
//! let grammar = earley_gen::Grammar::new(r#"e = e "-" e | /[0-9]/;"#)?;
//! assert!(draw::Diagrams::new(&grammar).to_html()?.starts_with("<!DOCTYPE html>"));
//! assert!(draw::tree(grammar.parser().parse("8-4")?.node())?.starts_with("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// What every picture is made of.
mod figure;
mod layered;
mod limits;
mod text;

// Grammars.
mod diagrams;
mod guards;
mod page;
mod railroad;
mod symbols;
mod transition;

// Texts.
mod forest;
mod tree;

use std::fmt;

pub use diagrams::{Diagrams, Kind};
pub use forest::forest;
pub use tree::{tree, trees};

/// Why there is no picture.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The grammar has no rule of this name.
    UnknownRule(String),
    /// The picture would be too large.
    Limit {
        /// What it has too many of.
        what: &'static str,
        /// How many it may have.
        limit: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownRule(name) => write!(out, "the grammar has no rule named `{}`", name.escape_debug()),
            Self::Limit { what, limit } => write!(out, "the number of {what} passes the limit of {limit}"),
        }
    }
}

impl std::error::Error for Error {}
