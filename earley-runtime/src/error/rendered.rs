//! An error in a text, with an excerpt of that text.

use super::{Colour, Error, ErrorKind, Mark, Notice};
use alloc::{format, string::String, vec::Vec};
use core::fmt;

/// An error with an excerpt of its text, which `Display` lays out as rustc does. [`Error::render`] gives it.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Rendered<'a> {
    error: &'a Error,
    name: &'a str,
    text: &'a str,
    colour: Colour,
    first_line: usize,
}

impl<'a> Rendered<'a> {
    pub(super) fn new(error: &'a Error, name: &'a str, text: &'a str) -> Self {
        Self { error, name, text, colour: Colour::Plain, first_line: 1 }
    }

    /// With a terminal's colour codes.
    pub fn colored(self) -> Self {
        Self { colour: Colour::Ansi, ..self }
    }

    /// For a text that starts on this line of a larger one.
    pub fn first_line(self, first_line: usize) -> Self {
        Self { first_line, ..self }
    }
}

impl Error {
    /// The readings of an ambiguity become a note, or they would stand between the headline and its location.
    fn headline_and_readings(&self) -> (&str, Option<&str>) {
        match self.message().split_once(". ") {
            Some((headline, readings)) if self.kind() == ErrorKind::Ambiguous => (headline, Some(readings)),
            _ => (self.message(), None),
        }
    }
}

impl fmt::Display for Rendered<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_EDITS: usize = 4;
        let Self { error: Error(error), name, text, colour, first_line } = *self;
        let shifted = |line: usize| (line - 1).saturating_add(first_line);
        let mut marks =
            Vec::from([Mark { span: error.span.clone(), line: shifted(error.line), label: None }]);
        if let Some((span, line, label)) = &error.opener {
            marks.insert(0, Mark { span: span.clone(), line: shifted(*line), label: Some(label) });
        }
        let mut help = String::new();
        for edit in error.edits.iter().take(MOST_EDITS) {
            help += if help.is_empty() { "" } else { "\n" };
            help += &edit.words;
        }
        if error.edits.len() > MOST_EDITS {
            help += &format!("\nand {} more", error.edits.len() - MOST_EDITS);
        }
        let (message, readings) = self.error.headline_and_readings();
        let notice = Notice {
            title: &format!("error[{}]", error.kind),
            is_error: true,
            message,
            name,
            text,
            marks: &marks,
            column: error.column,
            notes: &Vec::from_iter(readings.map(String::from)),
            help: (!help.is_empty()).then_some(&help),
        };
        out.write_str(&notice.render(colour))
    }
}
