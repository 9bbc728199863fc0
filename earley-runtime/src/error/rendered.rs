//! An error in a text, with an excerpt of that text.

use super::{AFTER_HEADLINE, Colour, Error, Mark, Notice, line_and_column};
use alloc::{format, string::String};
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

impl fmt::Display for Rendered<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_EDITS: usize = 4;
        let Self { error: Error(error), name, text, colour, first_line } = *self;
        let shifted = |line: usize| (line - 1).saturating_add(first_line);
        let primary = Mark { span: error.span.clone(), line: shifted(error.line), label: None };
        let marks: &[Mark<'_>] = match &error.opener {
            Some((span, line, label)) => {
                &[Mark { span: span.clone(), line: shifted(*line), label: Some(label) }, primary]
            }
            None => &[primary],
        };
        let (shown, others) = error.edits.split_at(error.edits.len().min(MOST_EDITS));
        let mut help = String::new();
        for edit in shown {
            // An edit that is not beside the error needs its line.
            let between = text.get(edit.span.start..error.span.start).unwrap_or_default();
            let above = line_and_column(between, between.len()).0 - 1;
            let line = shifted(error.line.saturating_sub(above).max(1));
            help += &if above < 2 { format!("{edit}\n") } else { format!("{edit} on line {line}\n") };
        }
        if !others.is_empty() {
            help += &format!("and {} more\n", others.len());
        }
        // The readings of an ambiguity become a note, or they would stand between the headline and its location.
        let headline_end = error.ambiguity.as_ref().map_or(error.message.len(), |it| it.headline().len());
        let (message, rest) = error.message.split_at(headline_end);
        let readings = rest.strip_prefix(AFTER_HEADLINE).map(String::from);
        let notice = Notice {
            title: &format!("error[{}]", error.kind),
            is_error: true,
            message,
            name,
            text,
            marks,
            column: error.column,
            notes: readings.as_slice(),
            help: help.strip_suffix('\n'),
        };
        out.write_str(&notice.render(colour))
    }
}
