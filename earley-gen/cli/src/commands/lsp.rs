//! `earley lsp`.

use crate::output::{Outcome, Output};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: &Arguments, _: &mut Output) -> Outcome {
    Err(std::io::Error::from(std::io::ErrorKind::Unsupported).into())
}
