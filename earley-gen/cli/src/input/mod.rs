//! The texts that a command works on: from files, `--text` or standard input.

mod decode;
mod parallel;

use crate::output::{Failure, Outcome, Output, Status};
use crate::print::{self, Rejection};
use decode::Decoded;
use earley_runtime::Error;
use encoding_rs::Encoding;
use serde_json::{Value, json};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// Reading stops just past the limit on a text, since a device or a pipe may never end.
const MOST_BYTES: u64 = 1 << 31;

#[derive(clap::Args)]
pub struct InputArguments {
    /// The files to read; with none, or for `-`, standard input
    #[arg(default_value = "-", hide_default_value = true)]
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

/// What a command makes of an input for which it has printed a result.
pub enum Verdict {
    Accepted,
    Rejected(Vec<Error>),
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
    /// Calls `process` on each input, and prints the results in order. A [`Failure::Parse`] rejects just that input.
    pub fn for_each(
        &self,
        output: &mut Output,
        on_rejection: OnRejection,
        process: impl Fn(&str, &mut dyn Write) -> Outcome<Verdict> + Sync,
    ) -> Outcome {
        let (job, Output { writer, status }) = (&Job { process: &process, on_rejection }, output);
        if let [only] = &self.files[..] {
            return self.run_one(only, job, writer, status, &mut print::to_standard_error);
        }
        let in_memory = |path: &PathBuf| -> Outcome<_> {
            let (mut results, mut errors, mut status) = (Vec::new(), Vec::new(), Status::Success);
            self.run_one(path, job, &mut results, &mut status, &mut |error| errors.push(error))?;
            Ok((results, errors, status))
        };
        parallel::map(&self.files, in_memory, |outcome| {
            let (results, errors, own_status) = outcome?;
            *status = own_status.max(*status);
            writer.write_all(&results)?;
            writer.flush()?;
            errors.into_iter().for_each(print::to_standard_error);
            Ok(())
        })
    }

    fn run_one(
        &self,
        path: &Path,
        job: &Job<'_>,
        out: &mut dyn Write,
        status: &mut Status,
        report: &mut dyn FnMut(String),
    ) -> Outcome {
        let (name, decoded) = match &self.text {
            Some(text) => ("<text>".into(), Ok(Decoded::new(text.clone().into(), encoding_rs::UTF_8))),
            None if path.as_os_str() == "-" => ("<stdin>".into(), self.read(io::stdin())),
            None => (path.display().to_string(), File::open(path).and_then(|file| self.read(file))),
        };
        let decoded = match decoded {
            Ok(decoded) => decoded,
            Err(error) => {
                let message = format!("cannot read {name}: {error}");
                report(format!("error: {message}"));
                *status = Status::Failed;
                return job.print_instead(&Rejection::after("", 0, "io", message), out);
            }
        };
        let inputs: Box<dyn Iterator<Item = _>> =
            if self.lines { Box::new(decoded.lines()) } else { Box::new([decoded.whole()].into_iter()) };
        for (line, input) in (1..).zip(inputs) {
            let text = input.as_ref().map_or("", |text| text);
            let (rejections, has_result) = match input.map(|text| (job.process)(text, out)) {
                Ok(Ok(Verdict::Accepted)) => continue,
                Ok(Ok(Verdict::Rejected(errors))) => {
                    (errors.into_iter().map(Rejection::Parsed).collect(), true)
                }
                Ok(Err(Failure::Parse(error))) => (vec![Rejection::Parsed(error)], false),
                Ok(Err(failure)) => return Err(failure),
                Err(undecoded) => (vec![undecoded], false),
            };
            *status = Status::Rejected;
            if !has_result {
                job.print_instead(&rejections[0], out)?;
            }
            for rejection in rejections.iter().filter(|_| !matches!(job.on_rejection, OnRejection::Json(_))) {
                // On a terminal both streams then show in order.
                out.flush()?;
                report(rejection.render(&name, text, line));
            }
        }
        Ok(())
    }

    fn read(&self, source: impl Read) -> io::Result<Decoded> {
        let mut bytes = Vec::new();
        if source.take(MOST_BYTES).read_to_end(&mut bytes)? as u64 == MOST_BYTES {
            return Err(io::Error::other(format!("it is longer than the limit of {} bytes", MOST_BYTES - 1)));
        }
        Ok(Decoded::new(bytes, self.encoding))
    }
}

impl Job<'_> {
    /// Prints what stands for the result of a rejected input.
    fn print_instead(&self, rejection: &Rejection, out: &mut dyn Write) -> Outcome {
        match &self.on_rejection {
            OnRejection::Json(object) => {
                let mut line = object.clone();
                line["errors"] = json!([rejection.to_json()]);
                writeln!(out, "{line}")?;
            }
            OnRejection::Line(line) => writeln!(out, "{line}")?,
            OnRejection::Nothing => {}
        }
        Ok(())
    }
}
