//! What users get to see of a [`Fault`]: a [`Diagnostic`], which knows its file and line.

use crate::fault::{Fault, Faults, Severity};
use crate::source::{FileId, Source, SourceFile, Span};
use earley_runtime::__private::{Colour, Lines, Mark, Notice};
use earley_runtime::line_and_column;
use std::{fmt, sync::Arc};

/// The diagnostics of `faults`, in the order of the file.
pub fn located(faults: Faults, source: &Arc<Source>) -> Vec<Diagnostic> {
    let mut lines: Vec<Lines> = source.files.iter().map(|_| Lines::default()).collect();
    let mut diagnostics = Vec::new();
    for fault in faults.into_sorted() {
        let (file, span) = source.locate(fault.span.unwrap_or_default());
        let (line, column) = lines[file.0 as usize].locate(&source.file(file).text, span.start);
        diagnostics.push(Diagnostic { fault, file, line, column, source: Arc::clone(source) });
    }
    diagnostics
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
                    let index = marks.partition_point(|mark| mark.span.start <= span.start);
                    marks.insert(index, Mark { span: span.range(), line, label: Some(label) });
                } else {
                    elsewhere = elsewhere + "\n" + &note_in(source.file(other), span, label, colour);
                }
            }
        }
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
