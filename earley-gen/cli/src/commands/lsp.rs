//! `earley lsp`: a language server for grammar files.

use super::serve;
use crate::lsp;
use crate::output::{Outcome, Output};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley lsp
  earley lsp --stdio")]
pub struct Arguments {
    /// Changes nothing. Some editors pass it to every server
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: &Arguments, output: &mut Output) -> Outcome {
    serve::conclude(lsp::serve(), output)
}
