//! The forms of output that commands share.

pub mod dot;
pub mod forest_grammar;
mod rejection;
pub mod table;
pub mod tree;

use earley_gen::Diagnostic;
use earley_tools::draw;
pub use rejection::Rejection;
use std::io::{self, Write};

pub fn picture(picture: Result<String, draw::Error>, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(picture.map_err(io::Error::other)?.as_bytes())
}

pub fn diagnostics(diagnostics: &[Diagnostic]) {
    diagnostics.iter().for_each(|diagnostic| to_standard_error(&format!("{}\n", diagnostic.colored())));
}

pub fn complaint(message: &str) {
    to_standard_error(&format!("error: {message}"));
}

/// Colour shows only on a terminal.
pub fn to_standard_error(text: &str) {
    // If that fails too, there is no one left to tell.
    let _ = writeln!(anstream::stderr(), "{text}");
}
