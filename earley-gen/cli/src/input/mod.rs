//! The texts that a command works on: from files, `--text` or standard input.

mod decode;
mod parallel;

use crate::output::{Outcome, Output, Status};
use crate::print::{self, Rejection};
use decode::Decoded;
use earley_runtime::Error;
use encoding_rs::Encoding;
use serde_json::{Value, json};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;

/// Reading stops just past the limit on a text, since a device or a pipe may never end.
const MOST_BYTES: u64 = 1 << 31;

#[derive(clap::Args)]
pub struct InputArguments {
    /// The files to read; with none, or for `-`, standard input
    files: Vec<PathBuf>,
    /// Takes this text instead of a file
    #[arg(long, conflicts_with = "files", allow_hyphen_values = true)]
    text: Option<String>,
    /// Takes each line as an input of its own
    #[arg(long)]
    lines: bool,
    /// The encoding of files that have no byte-order mark, such as latin1 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = decode::encoding_named, default_value = "utf-8")]
    encoding: &'static Encoding,
}

/// Where a text comes from.
enum Origin<'a> {
    File(&'a PathBuf),
    Argument(&'a str),
    StandardInput,
}

/// What a command makes of one input.
pub enum Verdict {
    Accepted,
    /// It is rejected, and nothing has been printed for it.
    Rejected(Rejection),
    /// It is rejected, but its result has been printed. These errors are left for standard error.
    Printed(Vec<Error>),
}

/// What is printed instead of a result for a rejected input.
pub enum OnRejection {
    /// This object, with the reason under the key `errors`. Standard error then gets nothing.
    Json(Value),
    Line(&'static str),
    Nothing,
}

/// What a command does with each input.
struct Job<'a> {
    process: &'a (dyn Fn(&str, &mut dyn Write) -> Outcome<Verdict> + Sync),
    on_rejection: OnRejection,
}

impl InputArguments {
    /// Calls `process` on each input, and prints the results in order.
    pub fn for_each(
        &self,
        output: &mut Output,
        on_rejection: OnRejection,
        process: impl Fn(&str, &mut dyn Write) -> Outcome<Verdict> + Sync,
    ) -> Outcome {
        let (job, Output { writer, status }) = (&Job { process: &process, on_rejection }, output);
        let origins: Vec<_> = match &self.text {
            Some(text) => vec![Origin::Argument(text)],
            None if self.files.is_empty() => vec![Origin::StandardInput],
            None => self.files.iter().map(Origin::of_path).collect(),
        };
        if let [only] = &origins[..] {
            return self.run_one(only, job, writer, status, &mut |error| print::to_standard_error(&error));
        }
        let in_memory = |origin: &Origin<'_>| -> Outcome<_> {
            let (mut results, mut errors, mut status) = (Vec::new(), Vec::new(), Status::Success);
            self.run_one(origin, job, &mut results, &mut status, &mut |error| errors.push(error))?;
            Ok((results, errors, status))
        };
        parallel::map(&origins, in_memory, |outcome| {
            let (results, errors, own_status) = outcome?;
            *status = own_status.max(*status);
            writer.write_all(&results)?;
            writer.flush()?;
            errors.iter().for_each(|error| print::to_standard_error(error));
            Ok(())
        })
    }

    fn run_one(
        &self,
        origin: &Origin<'_>,
        job: &Job<'_>,
        out: &mut dyn Write,
        status: &mut Status,
        report: &mut dyn FnMut(String),
    ) -> Outcome {
        let decoded = match self.read(origin) {
            Ok(decoded) => decoded,
            Err(error) => {
                let message = format!("cannot read {}: {error}", origin.name());
                report(format!("error: {message}"));
                *status = Status::Failed;
                job.reject(Rejection::after("", 0, "io", message), out)?;
                return Ok(());
            }
        };
        let inputs: Box<dyn Iterator<Item = _>> =
            if self.lines { Box::new(decoded.lines()) } else { Box::new([decoded.whole()].into_iter()) };
        for (line, input) in (1..).zip(inputs) {
            let text = input.as_ref().map_or("", |text| text);
            let verdict = match input {
                Ok(text) => (job.process)(text, out)?,
                Err(rejection) => Verdict::Rejected(rejection),
            };
            if !matches!(verdict, Verdict::Accepted) {
                *status = Status::Rejected;
            }
            let unreported = match verdict {
                Verdict::Accepted => continue,
                Verdict::Rejected(rejection) => Vec::from_iter(job.reject(rejection, out)?),
                Verdict::Printed(errors) => errors.into_iter().map(Rejection::Parsed).collect(),
            };
            for rejection in unreported {
                // On a terminal both streams then show in order.
                out.flush()?;
                report(rejection.render(&origin.name(), text, line));
            }
        }
        Ok(())
    }

    fn read(&self, origin: &Origin<'_>) -> io::Result<Decoded> {
        let mut bytes = Vec::new();
        match origin {
            Origin::Argument(text) => return Ok(Decoded::new(text.as_bytes().to_vec(), encoding_rs::UTF_8)),
            Origin::File(path) => drop(File::open(path)?.take(MOST_BYTES).read_to_end(&mut bytes)?),
            Origin::StandardInput => drop(io::stdin().take(MOST_BYTES).read_to_end(&mut bytes)?),
        }
        if bytes.len() as u64 == MOST_BYTES {
            return Err(io::Error::other(format!("it is longer than the limit of {} bytes", MOST_BYTES - 1)));
        }
        Ok(Decoded::new(bytes, self.encoding))
    }
}

impl Job<'_> {
    /// Prints what stands for a rejected input. Gives the rejection back if that did not say why.
    fn reject(&self, rejection: Rejection, out: &mut dyn Write) -> io::Result<Option<Rejection>> {
        match &self.on_rejection {
            OnRejection::Json(object) => {
                let mut line = object.clone();
                line["errors"] = json!([rejection.to_json()]);
                writeln!(out, "{line}").map(|()| None)
            }
            OnRejection::Line(line) => writeln!(out, "{line}").map(|()| Some(rejection)),
            OnRejection::Nothing => Ok(Some(rejection)),
        }
    }
}

impl From<Error> for Verdict {
    fn from(error: Error) -> Self {
        Self::Rejected(Rejection::Parsed(error))
    }
}

impl<'a> Origin<'a> {
    fn of_path(path: &'a PathBuf) -> Self {
        if path.as_os_str() == "-" { Self::StandardInput } else { Self::File(path) }
    }

    fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Argument(_) => "<text>".into(),
            Self::StandardInput => "<stdin>".into(),
        }
    }
}
