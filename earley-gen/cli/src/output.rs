//! Where a command writes, and how it ends.

use crate::print;
use earley_runtime::__private::Colour;
use earley_tools::draw;
use itertools::Itertools;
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
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{}", .0.diagnostics().iter().map(print::diagnostic).join("\n"))]
    Grammar(#[from] earley_gen::Error),
    /// A parser rejects a text. If that is one of the inputs, the command goes on with the next.
    #[error("error: {}", .0.message())]
    Parse(#[from] earley_runtime::Error),
    #[error("error: cannot write the output: {0}")]
    Write(#[from] io::Error),
    /// A picture is too large. With the error goes a hint at what to do instead.
    #[error("error[limit]: {0}; {1}")]
    TooLarge(draw::Error, &'static str),
    #[error("{}", .0.render(Colour::Ansi))]
    Tests(#[from] earley_test::__private::Error),
    #[error("error: {0}")]
    Other(String),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Output {
    pub fn new() -> Self {
        Self { writer: BufWriter::with_capacity(1 << 16, io::stdout().lock()), status: Status::Success }
    }

    /// Flushes the output, reports any failure, and gives the exit status.
    pub fn finish(mut self, outcome: Outcome) -> Status {
        match outcome.and_then(|()| Ok(self.writer.flush()?)) {
            Ok(()) => self.status,
            // Whoever reads the output has seen enough, which is no error.
            Err(Failure::Write(error)) if error.kind() == ErrorKind::BrokenPipe => self.status,
            Err(failure) => {
                print::to_standard_error(failure.to_string());
                Status::Failed
            }
        }
    }
}
