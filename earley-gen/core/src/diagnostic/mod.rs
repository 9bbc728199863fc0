//! What is wrong with a grammar. Stages report a [`Fault`]; users get a [`Diagnostic`], which knows its file.

use crate::limits;
use crate::sort;
use crate::source::{FileId, Source, SourceFile, Span};
use earley_runtime::__private::{Colour, Lines, Mark, Notice};
use earley_runtime::line_and_column;
use std::{collections::HashMap, fmt, sync::Arc};

/// Whether a [`Diagnostic`] stops the build.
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
    message: String,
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
    example: Option<String>,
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

    /// Sets the text that [`Diagnostic::example`] gives. It is not printed, so a note or the message must show it.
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

    pub fn append(&mut self, more: Self) {
        self.0.extend(more.0);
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
    pub fn into_diagnostics(mut self, source: &Arc<Source>) -> Vec<Diagnostic> {
        sort::by(&mut self.0, |one, other| (one.span, &one.message).cmp(&(other.span, &other.message)));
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
        let mut lines: Vec<Lines> = source.files.iter().map(|_| Lines::default()).collect();
        let locate = |fault: Fault| {
            let (file, span) = source.locate(fault.span.unwrap_or_default());
            let (line, column) = lines[file.0 as usize].locate(&source.file(file).text, span.start);
            Diagnostic { fault, file, line, column, source: Arc::clone(source) }
        };
        self.0.into_iter().map(locate).collect()
    }
}

/// An error or a warning about a grammar. `Display` gives it as rustc would, with an excerpt.
#[derive(Clone)]
pub struct Diagnostic {
    fault: Fault,
    file: FileId,
    line: usize,
    column: usize,
    source: Arc<Source>,
}

impl Diagnostic {
    /// Whether it stops the build.
    pub fn severity(&self) -> Severity {
        self.fault.severity
    }

    /// Its kind, such as `syntax` or `undefined`.
    pub fn code(&self) -> &str {
        self.fault.code
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.fault.message
    }

    /// The file that it is in. An imported file is named by the grammar's own path, and the imports from there.
    pub fn file(&self) -> &str {
        &self.source.file(self.file).name
    }

    /// The line in that file, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, from 1, in characters.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The rule that it is about.
    pub fn rule(&self) -> Option<&str> {
        self.fault.rule.as_deref()
    }

    /// A text that shows the problem.
    pub fn example(&self) -> Option<&str> {
        self.fault.example.as_deref()
    }

    /// All that it says, with the text that its spans are in. For editors.
    #[doc(hidden)]
    pub fn __parts(&self) -> (&Fault, &Source) {
        (&self.fault, &self.source)
    }

    /// What `Display` gives, with a terminal's colour codes.
    pub fn colored(&self) -> impl fmt::Display {
        self.render(Colour::Ansi)
    }

    fn render(&self, colour: Colour) -> String {
        let Self { fault, file, line, column, source } = self;
        let (own, mut marks, mut elsewhere) = (source.file(*file), Vec::new(), String::new());
        if let Some(primary) = fault.span {
            marks.push(Mark { span: source.locate(primary).1.range(), line: *line, label: None });
            for (span, label) in &fault.related {
                let (other, span) = source.locate(*span);
                if other == *file {
                    let line = line_and_column(&own.text, span.start).0;
                    marks.push(Mark { span: span.range(), line, label: Some(label) });
                } else {
                    elsewhere.extend(["\n", &note_in(source.file(other), span, label, colour)]);
                }
            }
        }
        sort::by_key(&mut marks, |mark| mark.span.start);
        let notice = Notice {
            title: &format!("{}[{}]", fault.severity, fault.code),
            is_error: fault.severity == Severity::Error,
            message: &fault.message.replace('\n', "\u{fffd}"),
            name: &own.name,
            text: &own.text,
            marks: &marks,
            column: *column,
            notes: &fault.notes,
            help: fault.help.as_deref(),
        };
        notice.render(colour) + &elsewhere
    }
}

/// A related span in another file gets an excerpt of its own.
fn note_in(SourceFile { name, text, .. }: &SourceFile, span: Span, message: &str, colour: Colour) -> String {
    let (line, column) = line_and_column(text, span.start);
    let marks = &[Mark { span: span.range(), line, label: None }];
    Notice { title: "note", is_error: false, message, name, text, marks, column, notes: &[], help: None }
        .render(colour)
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(Colour::Plain))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Turns a warning into an error, for a build that denies warnings.
pub fn denied(warning: &Diagnostic) -> Diagnostic {
    let fault = Fault { severity: Severity::Error, ..warning.fault.clone() };
    let note = format!("warnings are denied; `%allow {};` in the grammar lets this one pass", fault.code);
    Diagnostic { fault: fault.note(note), ..warning.clone() }
}

/// Why a grammar gives no parser. `Display` gives every diagnostic, with excerpts.
#[derive(Clone)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

/// At least one of `diagnostics` must be an error.
pub fn failure(diagnostics: Vec<Diagnostic>) -> Error {
    Error { diagnostics }
}

impl Error {
    /// At least one error, and any warnings, in the order of the file.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rendered: Vec<String> = self.diagnostics.iter().map(ToString::to_string).collect();
        out.write_str(&rendered.join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Error { "error" } else { "warning" })
    }
}
