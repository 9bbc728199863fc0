//! What keeps tests from being run at all.

use earley_runtime::__private::{Colour, Mark, Notice};
use earley_runtime::line_and_column;
use std::{fmt, ops::Range, path::Path};

#[derive(Debug)]
pub struct Error {
    file: String,
    message: String,
    /// The file's text and a span in it, unless the error is about the whole file.
    place: Option<(String, Range<usize>)>,
    help: Option<&'static str>,
}

impl Error {
    pub fn new(file: &Path, message: impl Into<String>) -> Self {
        Self { file: file.display().to_string(), message: message.into(), place: None, help: None }
    }

    pub(crate) fn at(self, text: &str, span: Range<usize>) -> Self {
        Self { place: Some((text.to_owned(), span)), ..self }
    }

    pub fn help(self, help: &'static str) -> Self {
        Self { help: Some(help), ..self }
    }

    pub fn render(&self, colour: Colour) -> String {
        let (text, span) = self.place.as_ref().map_or(("", None), |(text, span)| (text, Some(span.clone())));
        let (line, column) = line_and_column(text, span.as_ref().map_or(0, |span| span.start));
        let mark = span.map(|span| Mark { span, line, label: None });
        let (message, name, marks, help) = (&self.message, &self.file, mark.as_slice(), self.help);
        Notice { title: "error", is_error: true, message, name, text, marks, column, notes: &[], help }
            .render(colour)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(Colour::Plain))
    }
}

impl std::error::Error for Error {}
