//! `earley completions`: a script that lets a shell complete the command.

use crate::output::Outcome;
use clap_complete::Shell;
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley completions bash > ~/.local/share/bash-completion/completions/earley
  earley completions fish > ~/.config/fish/completions/earley.fish")]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(arguments: &Arguments, mut command: clap::Command, out: &mut dyn Write) -> Outcome {
    // The generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "earley", &mut script);
    out.write_all(&script)?;
    Ok(())
}
