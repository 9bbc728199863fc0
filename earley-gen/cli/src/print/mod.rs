//! The forms of output that commands share.

pub mod dot;
pub mod forest_grammar;
pub mod tree;

use earley_gen::Diagnostic;
use earley_tools::draw;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::ops::Range;

/// Why an input was not accepted.
pub struct Rejection {
    pub kind: String,
    pub message: String,
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
    pub expected: Vec<String>,
}

impl Rejection {
    /// For a fault that no parser saw, just after `text`.
    pub fn at_end_of(text: &str, kind: &str, message: String) -> Self {
        let (line, column) = earley_runtime::__private::line_and_column(text, text.len());
        Self {
            kind: kind.to_owned(),
            message,
            span: text.len()..text.len(),
            line,
            column,
            expected: Vec::new(),
        }
    }

    pub fn to_json(&self) -> Value {
        let Self { kind, message, span, line, column, expected } = self;
        json!({
            "kind": kind, "message": message, "start": span.start, "end": span.end,
            "line": line, "column": column, "expected": expected,
        })
    }
}

impl From<earley_runtime::Error> for Rejection {
    fn from(error: earley_runtime::Error) -> Self {
        Self {
            kind: error.kind().to_string(),
            message: error.message().to_owned(),
            span: error.span(),
            line: error.line(),
            column: error.column(),
            expected: error.expected().map(str::to_owned).collect(),
        }
    }
}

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
fn to_standard_error(text: &str) {
    // If that fails too, there is no one left to tell.
    let _ = writeln!(anstream::stderr(), "{text}");
}
