//! The texts that a command works on: from files, `--text` or standard input.

mod decode;
mod parallel;

use crate::print::{self, Rejection};
use crate::status::Status;
use decode::Decoded;
use earley_runtime::Error;
use encoding_rs::Encoding;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;

/// Just past the limit on a text, since a device or a pipe may never end.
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
pub enum Answer {
    Accepted,
    /// [`Job::reject`] is yet to print it.
    Rejected(Error),
    /// It is rejected, and its result has been printed all the same. These errors are left for standard error.
    Printed(Vec<Error>),
}

impl From<Result<(), Error>> for Answer {
    fn from(outcome: Result<(), Error>) -> Self {
        outcome.err().map_or(Self::Accepted, Self::Rejected)
    }
}

/// What a command does with each input.
pub trait Job: Sync {
    fn accept(&self, text: &str, out: &mut dyn Write) -> io::Result<Answer>;

    /// Prints what the output holds for a rejected input. Tells whether that says why.
    fn reject(&self, rejection: &Rejection, out: &mut dyn Write) -> io::Result<bool>;
}

impl InputArguments {
    pub fn run(&self, job: &dyn Job, out: &mut dyn Write) -> io::Result<Status> {
        let mut worst = Status::Fine;
        match self.run_all(job, out, &mut worst) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            _ => Ok(worst),
        }
    }

    fn run_all(&self, job: &dyn Job, out: &mut dyn Write, worst: &mut Status) -> io::Result<()> {
        let origins = match &self.text {
            Some(text) => vec![Origin::Argument(text)],
            None if self.files.is_empty() => vec![Origin::StandardInput],
            None => self
                .files
                .iter()
                .map(|path| if path.as_os_str() == "-" { Origin::StandardInput } else { Origin::File(path) })
                .collect(),
        };
        if let [only] = &origins[..] {
            return self.run_one(only, job, out, worst, &mut print::to_standard_error);
        }
        let in_memory = |origin: &Origin<'_>| {
            let (mut output, mut complaints, mut status) = (Vec::new(), Vec::new(), Status::Fine);
            let outcome = self.run_one(origin, job, &mut output, &mut status, &mut |complaint| {
                complaints.push(complaint.to_owned())
            });
            (output, complaints, outcome.map(|()| status))
        };
        parallel::map(&origins, in_memory, |(output, complaints, status)| {
            *worst = status?.max(*worst);
            out.write_all(&output)?;
            out.flush()?;
            complaints.iter().for_each(|complaint| print::to_standard_error(complaint));
            Ok(())
        })
    }

    fn run_one(
        &self,
        origin: &Origin<'_>,
        job: &dyn Job,
        out: &mut dyn Write,
        status: &mut Status,
        complain: &mut dyn FnMut(&str),
    ) -> io::Result<()> {
        let decoded = match self.read(origin) {
            Ok(decoded) => decoded,
            Err(error) => {
                let message = format!("cannot read {}: {error}", origin.name());
                complain(&format!("error: {message}"));
                *status = Status::Failed;
                return job.reject(&Rejection::after("", 0, "io", message), out).map(drop);
            }
        };
        let pieces: Box<dyn Iterator<Item = _>> =
            if self.lines { Box::new(decoded.lines()) } else { Box::new([decoded.whole()].into_iter()) };
        for (lines_before, piece) in pieces.enumerate() {
            let text = piece.as_ref().map_or("", |text| text);
            let answer = match piece {
                Ok(text) => Ok(job.accept(text, out)?),
                Err(rejection) => Err(rejection),
            };
            if !matches!(answer, Ok(Answer::Accepted)) {
                *status = Status::Rejected;
            }
            let mut unexplained = |rejection| {
                io::Result::Ok(Vec::from_iter((!job.reject(&rejection, out)?).then_some(rejection)))
            };
            let rejections = match answer {
                Ok(Answer::Accepted) => continue,
                Ok(Answer::Rejected(error)) => unexplained(Rejection::Parsed(error))?,
                Ok(Answer::Printed(errors)) => errors.into_iter().map(Rejection::Parsed).collect(),
                Err(rejection) => unexplained(rejection)?,
            };
            for rejection in rejections {
                // On a terminal both streams then show in order.
                out.flush()?;
                complain(&rejection.render(&origin.name(), text, lines_before + 1));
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

impl Origin<'_> {
    fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Argument(_) => "<text>".into(),
            Self::StandardInput => "<stdin>".into(),
        }
    }
}
