//! The texts that a command works on: from files, `--text` or standard input.

mod decode;
mod encoding;
mod parallel;

use crate::output::{Failure, Outcome, Output, Status};
use crate::print::{self, Rejection};
use decode::Decoded;
use earley_gen::__private::read_within;
use earley_runtime::__private::{Lines, printable};
use earley_runtime::Error;
use encoding::Encoding;
use serde_json::{Value, json};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// The runtime's limit on a text.
const MOST_BYTES: usize = (1 << 31) - 1;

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
    #[arg(long, value_name = "NAME", value_parser = Encoding::named, default_value = "utf-8")]
    encoding: Encoding,
}

/// What a command makes of an input for which it has printed a result.
pub enum Verdict {
    Accepted,
    /// It is accepted, but the result lacks something, for these reasons.
    Incomplete(Vec<String>),
    Rejected(Vec<Error>),
}

/// What is printed instead of a result for a rejected input.
pub enum OnRejection {
    /// This object, with the reason under the key `errors`. Standard error then gets nothing.
    Json(Value),
    Line(&'static str),
    Nothing,
}

/// One text to work on: a file, or a line of one.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub text: &'a str,
    /// What messages call its file.
    pub name: &'a str,
    /// The line of the file that the input starts on.
    pub first_line: usize,
    /// Whether the command has other inputs too.
    pub is_one_of_several: bool,
}

impl Input<'_> {
    /// The line and column in the file of a byte of the text.
    pub fn locate(&self, lines: &mut Lines, byte: usize) -> (usize, usize) {
        let (line, column) = lines.locate(self.text, byte);
        (self.first_line + line - 1, column)
    }
}

/// What a command does with each input.
struct Job<'a> {
    process: &'a (dyn Fn(Input<'_>, &mut dyn Write) -> Outcome<Verdict> + Sync),
    on_rejection: OnRejection,
}

impl InputArguments {
    /// Calls `process` on each input, and prints the results in order. A [`Failure::Parse`] rejects just that input.
    pub fn for_each(
        &self,
        output: &mut Output,
        on_rejection: OnRejection,
        process: impl Fn(Input<'_>, &mut dyn Write) -> Outcome<Verdict> + Sync,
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
            Some(text) => ("<text>".into(), Ok(Decoded::new(text.clone().into(), Encoding::UTF_8))),
            None if path.as_os_str() == "-" => ("<stdin>".into(), self.read(io::stdin())),
            None => (path.display().to_string(), File::open(path).and_then(|file| self.read(file))),
        };
        let decoded = match decoded {
            Ok(decoded) => decoded,
            Err(error) => {
                let message = format!("cannot read {name}: {error}");
                report(format!("error: {}", printable(&message)));
                *status = Status::Failed;
                return job.print_instead(&Rejection::after("", 0, "io", message), None, out);
            }
        };
        let texts: Box<dyn Iterator<Item = _>> =
            if self.lines { Box::new(decoded.lines()) } else { Box::new([decoded.whole()].into_iter()) };
        let (mut hint, is_one_of_several) = (decoded.hint(), self.lines || self.files.len() > 1);
        for (line, read) in (1..).zip(texts) {
            let text = read.as_ref().map_or("", |text| text);
            let input = Input { text, name: &name, first_line: line, is_one_of_several };
            let (rejections, has_result) = match read.map(|_| (job.process)(input, out)) {
                Ok(Ok(Verdict::Accepted)) => continue,
                Ok(Ok(Verdict::Incomplete(reasons))) => {
                    out.flush()?;
                    let place = if self.lines { format!("{name}:{line}") } else { name.clone() };
                    for reason in reasons {
                        report(printable(&format!("warning: {place}: {reason}")));
                    }
                    continue;
                }
                Ok(Ok(Verdict::Rejected(errors))) => {
                    (errors.into_iter().map(Rejection::Parsed).collect(), true)
                }
                Ok(Err(Failure::Parse(error))) => (vec![Rejection::Parsed(error)], false),
                Ok(Err(failure)) => return Err(failure),
                Err(undecoded) => (vec![undecoded], false),
            };
            *status = Status::Rejected;
            if !has_result {
                job.print_instead(&rejections[0], decoded.hint(), out)?;
            }
            for rejection in rejections.iter().filter(|_| !job.prints_json()) {
                // On a terminal both streams then show in order.
                out.flush()?;
                report(rejection.render(&name, text, line));
            }
            if let Some(hint) = hint.take().filter(|_| !job.prints_json()) {
                out.flush()?;
                report(format!("help: {}: {hint}", printable(&name)));
            }
        }
        Ok(())
    }

    fn read(&self, mut source: impl Read) -> io::Result<Decoded> {
        let bytes = read_within(&mut source, MOST_BYTES)?;
        if bytes.len() > MOST_BYTES {
            return Err(io::Error::other(format!("it is longer than the limit of {MOST_BYTES} bytes")));
        }
        Ok(Decoded::new(bytes, self.encoding))
    }
}

impl Job<'_> {
    fn prints_json(&self) -> bool {
        matches!(self.on_rejection, OnRejection::Json(_))
    }

    /// Prints what stands for the result of a rejected input.
    fn print_instead(&self, rejection: &Rejection, hint: Option<String>, out: &mut dyn Write) -> Outcome {
        match &self.on_rejection {
            OnRejection::Json(object) => {
                let (mut line, mut error) = (object.clone(), rejection.to_json());
                if let (Some(hint), Value::String(message)) = (hint, &mut error["message"]) {
                    *message += &format!("; {hint}");
                }
                line["errors"] = json!([error]);
                writeln!(out, "{line}")?;
            }
            OnRejection::Line(line) => writeln!(out, "{line}")?,
            OnRejection::Nothing => {}
        }
        Ok(())
    }
}
