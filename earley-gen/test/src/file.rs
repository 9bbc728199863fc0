//! A test file, and how new results go into it.

use crate::error::Error;
use crate::options::Options;
use crate::reader;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) const EXTENSION: &str = "test";

pub struct TestFile {
    pub path: PathBuf,
    source: String,
    pub(crate) tests: Vec<Test>,
}

pub struct Test {
    pub name: String,
    /// The line of its header, from 1.
    pub line: usize,
    pub text: String,
    /// Without comments, blank lines and trailing blanks. There are none in a new test.
    pub expected: Vec<String>,
    pub(crate) header: Range<usize>,
    pub(crate) options: Options,
    pub(crate) slot: Slot,
}

/// Where a result is written. It ends before a line end, so a file that lacks the last one stays so.
pub(crate) enum Slot {
    /// After the text, which has no divider yet.
    AfterText(usize),
    AfterDivider(usize),
    /// In place of an old result. The comments among its lines then follow it.
    Over {
        span: Range<usize>,
        comments: Vec<String>,
    },
}

impl Test {
    /// The rule to start from, and where the file names it.
    pub fn start(&self) -> Option<(&str, Range<usize>)> {
        self.options.start.as_ref().map(|(rule, span)| (rule.as_str(), span.clone()))
    }

    pub fn needs_scanner(&self) -> bool {
        self.options.needs_scanner
    }
}

impl TestFile {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let bytes = fs::read(path).map_err(|error| Error::new(path, format!("cannot be read: {error}")))?;
        let source = String::from_utf8(bytes).map_err(|error| {
            let valid = String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
            let error = Error::new(path, "the file is not valid UTF-8 here");
            error.at(&valid, valid.len()..valid.len()).help("save it as UTF-8")
        })?;
        let tests = reader::tests(&source)
            .map_err(|it| Error::new(path, it.message).at(&source, it.span).help(it.help))?;
        Ok(Self { path: path.to_owned(), source, tests })
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        Error::new(&self.path, message).at(&self.source, span)
    }

    /// The file's text with these results, which are in the order of their tests.
    pub(crate) fn with_results<'t>(&self, results: impl Iterator<Item = (&'t Test, &'t [String])>) -> String {
        let line_end = reader::first_line_end(&self.source);
        let (mut updated, mut copied) = (String::new(), 0);
        for (test, result) in results {
            let (span, before, after): (_, &[&str], &[String]) = match &test.slot {
                Slot::AfterText(at) => (*at..*at, &["", "---"], &[]),
                Slot::AfterDivider(at) => (*at..*at, &[""], &[]),
                Slot::Over { span, comments } => (span.clone(), &[], comments),
            };
            let lines = before.iter().copied().chain(result.iter().chain(after).map(String::as_str));
            updated += &self.source[copied..span.start];
            updated += &lines.collect::<Vec<_>>().join(line_end);
            copied = span.end;
        }
        updated + &self.source[copied..]
    }
}
