//! The forms of output that commands share.

mod comments;
pub mod cut;
pub mod dot;
pub mod forest_grammar;
mod gaps;
pub mod profile;
mod rejection;
pub mod table;
pub mod tree;

use crate::output::{Failure, Outcome};
use earley_gen::Diagnostic;
use earley_tools::draw;
pub use rejection::Rejection;
use std::io::Write;

/// Writes the picture of a tree or a forest.
pub fn picture(picture: Result<String, draw::Error>, out: &mut dyn Write) -> Outcome {
    let svg = picture.map_err(|error| Failure::TooLarge(error, "`--format dot` has no such limit"))?;
    Ok(out.write_all(svg.as_bytes())?)
}

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    diagnostics.iter().map(diagnostic).for_each(to_standard_error);
}

pub fn diagnostic(diagnostic: &Diagnostic) -> String {
    format!("{}\n", diagnostic.colored())
}

/// The count with its noun, as in "1 rule" and "2 rules".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Colour shows only on a terminal.
pub fn to_standard_error(text: String) {
    // If that fails too, there is no one left to tell.
    let _ = writeln!(anstream::stderr(), "{text}");
}
