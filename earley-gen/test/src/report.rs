//! How each test went, for a person to read.

use crate::error::Error;
use crate::file::{Test, TestFile};
use crate::parsed::Parsed;
use crate::replace::replace;
use crate::results;
use earley_runtime::__private::{Colour, printable};
use similar::{Algorithm, ChangeTag};
use std::time::{Duration, Instant};

/// Unchanged lines around each change.
const CONTEXT: usize = 3;
/// The most lines in a row that a difference shows as removed, or as added.
const LONGEST_RUN: usize = 60;
/// The shortest difference can take quadratic time. After this long, a longer one will do.
const PATIENCE: Duration = Duration::from_secs(1);

const RED: &str = "31";
const GREEN: &str = "32";
const BOLD: &str = "1";

#[derive(Default)]
pub struct Report<'s> {
    pub outcomes: Vec<Outcome<'s>>,
}

pub struct Outcome<'s> {
    pub file: &'s TestFile,
    pub test: &'s Test,
    pub status: Status,
    /// The lines of the result. There are none if the test was skipped.
    pub actual: Vec<String>,
    rejection: Option<earley_runtime::Error>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Passed,
    Failed,
    Updated,
    /// It needs a scanner, and there is none.
    Skipped,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Updated => "updated",
            Self::Skipped => "skipped",
        }
    }
}

impl<'s> Report<'s> {
    pub fn add(&mut self, file: &'s TestFile, test: &'s Test, parsed: &Parsed<'_>) {
        let actual = results::lines(parsed, &test.expected);
        let status =
            if results::agree(&test.expected, parsed, &actual) { Status::Passed } else { Status::Failed };
        let rejection = if let Parsed::Rejected(error) = parsed { Some(error.clone()) } else { None };
        self.outcomes.push(Outcome { file, test, status, actual, rejection });
    }

    pub fn skip(&mut self, file: &'s TestFile, test: &'s Test) {
        self.outcomes.push(Outcome {
            file,
            test,
            status: Status::Skipped,
            actual: Vec::new(),
            rejection: None,
        });
    }

    pub fn count(&self, status: Status) -> usize {
        self.outcomes.iter().filter(|outcome| outcome.status == status).count()
    }

    pub fn is_ok(&self) -> bool {
        self.count(Status::Failed) == 0
    }

    /// Writes the result of each failed test into its file.
    pub fn update(&mut self) -> Result<(), Error> {
        let mut failed: Vec<_> = self.outcomes.iter_mut().filter(|it| it.status == Status::Failed).collect();
        for of_file in failed.chunk_by_mut(|one, other| std::ptr::eq(one.file, other.file)) {
            let file = of_file[0].file;
            let text = file.with_results(of_file.iter().map(|it| (it.test, &it.actual[..])));
            replace(&file.path, text.as_bytes())
                .map_err(|error| Error::new(&file.path, format!("cannot be written: {error}")))?;
            of_file.iter_mut().for_each(|outcome| outcome.status = Status::Updated);
        }
        Ok(())
    }

    /// Each difference, and then the counts.
    pub fn render(&self, colour: Colour) -> String {
        let changed = self.outcomes.iter().filter(|it| matches!(it.status, Status::Failed | Status::Updated));
        let mut text: String = changed.map(|outcome| outcome.render(colour) + "\n").collect();
        text += &format!("{} passed", self.count(Status::Passed));
        for status in [Status::Failed, Status::Updated, Status::Skipped] {
            let reason = if status == Status::Skipped { " for lack of a scanner" } else { "" };
            if let count @ 1.. = self.count(status) {
                text += &format!(", {count} {}{reason}", status.name());
            }
        }
        text + "\n"
    }
}

impl Outcome<'_> {
    fn render(&self, colour: Colour) -> String {
        let (Self { file, test, status, .. }, path) = (self, self.file.path.display());
        let remark =
            if test.expected.is_empty() && *status == Status::Failed { " (no result yet)" } else { "" };
        let heading = format!("{} {path}:{}: {}{remark}", status.name(), test.line, test.name);
        let mut text = styled(colour, BOLD, &heading) + &difference(&test.expected, &self.actual, colour);
        // An update moves the lines, and those of a quoted text are not the file's.
        if let Some(error) =
            self.rejection.as_ref().filter(|_| *status == Status::Failed && !test.options.is_quoted)
        {
            let name = file.path.display().to_string();
            let excerpt = error.render(&name, &test.text).first_line(test.line + 1);
            text += &format!("{}\n", if colour == Colour::Ansi { excerpt.colored() } else { excerpt });
        }
        let rejected_line = self.rejection.as_ref().and_then(|it| test.text.lines().nth(it.line() - 1));
        if rejected_line.is_some_and(|line| line.starts_with("--") || line.starts_with("==")) {
            text += "note: the line with the error is a part of the text; a header is `=== its name`, and its divider has \
                     as many `-` as it has `=`\n";
        }
        text
    }
}

fn difference(expected: &[String], actual: &[String], colour: Colour) -> String {
    let (old, new) = (results::spread(expected), results::spread(actual));
    let steps =
        similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(Instant::now() + PATIENCE));
    let mut hunks = Vec::new();
    for hunk in similar::group_diff_ops(steps, CONTEXT) {
        let mut text = String::new();
        for (tag, lines) in hunk.iter().flat_map(|step| step.iter_slices(&old[..], &new[..])) {
            let (sign, style) = match tag {
                ChangeTag::Equal => (' ', ""),
                ChangeTag::Delete => ('-', RED),
                ChangeTag::Insert => ('+', GREEN),
            };
            let (shown, hidden) = lines.split_at(lines.len().min(LONGEST_RUN));
            let more = (!hidden.is_empty()).then(|| format!("… and {} more", hidden.len()));
            text.extend(
                shown.iter().chain(&more).map(|line| styled(colour, style, &format!("{sign} {line}"))),
            );
        }
        hunks.push(text);
    }
    hunks.join("  …\n")
}

fn styled(colour: Colour, style: &str, line: &str) -> String {
    match printable(line) {
        line if colour == Colour::Plain || style.is_empty() => line + "\n",
        line => format!("\x1b[{style}m{line}\x1b[0m\n"),
    }
}
