//! What is wrong with a grammar, as a stage reports it: with a span, but no file or line yet.

use crate::limits;
use crate::source::Span;
use std::{collections::HashMap, fmt};

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The grammar works, but probably not as meant.
    Warning,
    /// No parser is made.
    Error,
}

/// An error or a warning, as a stage reports it.
#[derive(Clone, Debug)]
pub struct Fault {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    /// `None` for a fault of the whole file, or of an option.
    pub span: Option<Span>,
    /// Other spans that help to explain it, each with a label.
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// The rule that it is about, for `%allow`.
    pub rule: Option<String>,
    /// The named token that it is about, for `%allow`.
    pub token: Option<String>,
    pub example: Option<String>,
}

impl Fault {
    pub fn error(code: &'static str, span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        let (span, message) = (span.into(), message.into());
        let (related, notes, help, rule, token, example) = Default::default();
        Self { severity: Severity::Error, code, message, span, related, notes, help, rule, token, example }
    }

    /// Follow it with [`in_rule`](Self::in_rule) or [`about_token`](Self::about_token), by which `%allow … in` finds it.
    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, span, message) }
    }

    pub fn limit(span: impl Into<Option<Span>>, what: &str, limit: usize) -> Self {
        Self::error("limit", span, format!("{what} passes the limit of {limit}"))
    }

    pub fn undefined(span: impl Into<Option<Span>>, name: &str) -> Self {
        Self::error("undefined", span, format!("`{name}` is not defined"))
    }

    pub fn invalid_encoding(span: Span, encoding: &str) -> Self {
        Self::error("encoding", span, format!("the file is not valid {encoding} here"))
            .help("save it as UTF-8")
    }

    pub fn defined_twice(span: impl Into<Option<Span>>, name: &str, first: Span) -> Self {
        let fault = Self::error("duplicate", span, format!("`{name}` is defined twice"));
        fault.related(first, "first defined here").in_rule(name)
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Sets the text that `Diagnostic::example` gives. It is not printed, so a note or the message must show it.
    pub fn example(self, text: impl Into<String>) -> Self {
        Self { example: Some(text.into()), ..self }
    }

    pub fn about_token(self, token: &str) -> Self {
        Self { token: Some(token.to_owned()), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn in_rule(self, rule: &str) -> Self {
        Self { rule: Some(rule.to_owned()), ..self }
    }
}

/// The faults of one run.
#[derive(Clone, Debug, Default)]
pub struct Faults(Vec<Fault>);

/// An error has been reported, and the next stage cannot run.
#[derive(Debug)]
pub struct Stop;

impl Faults {
    pub fn push(&mut self, fault: Fault) {
        self.0.push(fault);
    }

    pub fn append(&mut self, mut more: Self) {
        self.0.append(&mut more.0);
    }

    pub fn iter(&self) -> impl Iterator<Item = &Fault> {
        self.0.iter()
    }

    pub fn retain(&mut self, keep: impl FnMut(&Fault) -> bool) {
        self.0.retain(keep);
    }

    pub fn stop(&mut self, fault: Fault) -> Stop {
        self.push(fault);
        Stop
    }

    pub fn stop_at_errors(&self) -> Result<(), Stop> {
        if self.0.iter().any(|fault| fault.severity == Severity::Error) { Err(Stop) } else { Ok(()) }
    }

    /// Sorts the faults into the order of the file. One that several instances of a template report is kept once.
    pub fn into_sorted(mut self) -> Vec<Fault> {
        self.0.sort_by(|one, other| (one.span, &one.message).cmp(&(other.span, &other.message)));
        self.0.dedup_by(|one, other| (one.span, &one.message) == (other.span, &other.message));
        let mut counts = HashMap::new();
        self.0.retain_mut(|fault| {
            let count = counts.entry((fault.code, fault.severity)).or_insert(0);
            *count += 1;
            if *count == limits::DIAGNOSTICS {
                let note = format!("any more of this kind pass the limit of {count}, and are not shown");
                fault.notes.push(note);
            }
            *count <= limits::DIAGNOSTICS
        });
        self.0
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Error { "error" } else { "warning" })
    }
}
