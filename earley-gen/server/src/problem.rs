//! What is wrong in a text, as the parser or a user's check found it.

use earley_runtime::{Error, ErrorKind};
use lsp_types::DiagnosticSeverity;
use std::ops::Range;

/// What a [check](crate::Server::check) has found. The editor shows it as a diagnostic. Spans are in bytes.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) severity: DiagnosticSeverity,
    pub(crate) span: Range<usize>,
    pub(crate) message: String,
    pub(crate) kind: Option<ErrorKind>,
    pub(crate) fixes: Vec<Fix>,
}

#[derive(Clone, Debug)]
pub(crate) struct Fix {
    pub title: String,
    /// In order, and without overlap.
    pub edits: Vec<(Range<usize>, String)>,
}

impl Problem {
    /// An error at `span`.
    pub fn error(span: Range<usize>, message: impl Into<String>) -> Self {
        Self {
            severity: DiagnosticSeverity::ERROR,
            span,
            message: message.into(),
            kind: None,
            fixes: Vec::new(),
        }
    }

    /// A warning at `span`.
    pub fn warning(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { severity: DiagnosticSeverity::WARNING, ..Self::error(span, message) }
    }

    /// The same problem with one more quick fix, which replaces `span` by `text`.
    #[must_use]
    pub fn fix(mut self, title: impl Into<String>, span: Range<usize>, text: impl Into<String>) -> Self {
        self.fixes.push(Fix { title: title.into(), edits: vec![(span, text.into())] });
        self
    }

    /// The edits of an error mend it only together, so they are one fix.
    pub(crate) fn of_error(error: &Error) -> Self {
        let titles: Vec<String> = error.edits().iter().map(ToString::to_string).collect();
        let edits = error.edits().iter().map(|edit| (edit.span(), edit.text().to_owned()));
        // An edit of a layout token may change no text.
        let edits: Vec<_> = edits.filter(|(span, text)| !span.is_empty() || !text.is_empty()).collect();
        let fixes = Vec::from_iter((!edits.is_empty()).then(|| Fix { title: titles.join(", "), edits }));
        Self { kind: Some(error.kind()), fixes, ..Self::error(error.span(), error.message()) }
    }
}
