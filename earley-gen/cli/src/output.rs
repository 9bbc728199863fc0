//! Where a command writes, and how it ends.

use crate::print;
use earley_tools::draw;
use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};

/// The exit status. Of several, the worst counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    Rejected = 1,
    Failed = 2,
}

/// Standard output, and the exit status so far.
pub struct Output {
    pub writer: BufWriter<StdoutLock<'static>>,
    pub status: Status,
}

/// What stops a command at once.
pub enum Failure {
    Grammar(earley_gen::Error),
    Write(io::Error),
    /// A picture is too large. With the error goes a hint at what to do instead.
    TooLarge(draw::Error, &'static str),
    Other(String),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Output {
    pub fn new() -> Self {
        Self { writer: BufWriter::with_capacity(1 << 16, io::stdout().lock()), status: Status::Success }
    }

    /// Flushes the output, reports any failure, and gives the exit status.
    pub fn finish(mut self, outcome: Outcome) -> Status {
        let Err(failure) = outcome.and_then(|()| Ok(self.writer.flush()?)) else { return self.status };
        match failure {
            // Whoever reads the output has seen enough, which is no error.
            Failure::Write(error) if error.kind() == ErrorKind::BrokenPipe => return self.status,
            Failure::Write(error) => {
                print::to_standard_error(&format!("error: cannot write the output: {error}"))
            }
            Failure::Grammar(error) => print::diagnostics(error.diagnostics()),
            Failure::TooLarge(error, hint) => {
                print::to_standard_error(&format!("error[limit]: {error}; {hint}"))
            }
            Failure::Other(message) => print::to_standard_error(&format!("error: {message}")),
        }
        Status::Failed
    }
}

impl From<earley_gen::Error> for Failure {
    fn from(error: earley_gen::Error) -> Self {
        Self::Grammar(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Write(error)
    }
}
