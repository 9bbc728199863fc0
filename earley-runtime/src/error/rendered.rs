//! An error in a text, with an excerpt of that text.

use super::{AFTER_HEADLINE, Colour, Edit, Error, Mark, Notice, line_and_column};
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
        // An edit that is not beside the error needs its line.
        let in_words = |edit: &Edit| {
            let between = text.get(edit.span.start..error.span.start).unwrap_or_default();
            match line_and_column(between, between.len()).0 - 1 {
                above @ 2.. => format!("{edit} on line {}", shifted(error.line.saturating_sub(above).max(1))),
                _ => edit.words.clone(),
            }
        };
        let mut help: Vec<_> = error.edits.iter().take(MOST_EDITS).map(in_words).collect();
        if error.edits.len() > MOST_EDITS {
            help.push(format!("and {} more", error.edits.len() - MOST_EDITS));
        }
        let help = help.join("\n");
        // The readings of an ambiguity become a note, or they would stand between the headline and its location.
        let (message, rest) = error
            .message
            .split_at(error.ambiguity.as_ref().map_or(error.message.len(), |it| it.headline().len()));
        let readings = rest.strip_prefix(AFTER_HEADLINE);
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
