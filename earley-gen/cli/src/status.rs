//! How a command ends.

use std::io;

/// The exit status. Of several, the worst counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    Rejected = 1,
    Failed = 2,
}

/// What stops a command at once.
pub enum Failure {
    Grammar(earley_gen::Error),
    Output(io::Error),
}

pub type Outcome = Result<Status, Failure>;

impl From<earley_gen::Error> for Failure {
    fn from(error: earley_gen::Error) -> Self {
        Self::Grammar(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}
