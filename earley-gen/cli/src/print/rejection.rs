//! Why an input was not accepted.

use earley_runtime::__private::printable;
use earley_runtime::{Error, line_and_column};
use serde_json::{Value, json};
use std::ops::Range;

pub enum Rejection {
    Parsed(Error),
    /// The input could not be read or decoded, so no parser saw it.
    Unread {
        kind: &'static str,
        message: String,
        span: Range<usize>,
        line: usize,
        column: usize,
    },
}

impl Rejection {
    /// For a fault in the `length` bytes just after `text`.
    pub fn after(text: &str, length: usize, kind: &'static str, message: String) -> Self {
        let (line, column) = line_and_column(text, text.len());
        Self::Unread { kind, message, span: text.len()..text.len() + length, line, column }
    }

    pub fn to_json(&self) -> Value {
        match self {
            Self::Parsed(error) => json!(error),
            Self::Unread { kind, message, span, line, column } => json!({
                "kind": kind, "message": message, "start": span.start, "end": span.end,
                "line": line, "column": column, "expected": [],
            }),
        }
    }

    /// Renders it in colour. `text` starts on `first_line` of the input called `name`.
    pub fn render(&self, name: &str, text: &str, first_line: usize) -> String {
        match self {
            Self::Parsed(error) => format!("{}\n", error.render(name, text).first_line(first_line).colored()),
            Self::Unread { message, line, column, .. } => {
                format!("error: {}:{}:{column}: {message}", printable(name), first_line + line - 1)
            }
        }
    }
}
