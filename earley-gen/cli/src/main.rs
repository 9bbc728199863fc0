//! The `earley` command.

mod budget;
mod commands;
mod grammar;
#[cfg(test)]
mod help_tests;
mod input;
mod print;
mod status;

use clap::{CommandFactory, Parser, Subcommand};
use earley_tools::draw;
use status::{Failure, Status};
use std::io::{BufWriter, ErrorKind, Write};
use std::process::ExitCode;

/// Checks a context-free grammar, and parses with it.
///
/// Exit status: 0 all went well, 1 some input was rejected, 2 a wrong call, an unreadable file or an error in the
/// grammar.
#[derive(Parser)]
#[command(name = "earley", version)]
#[command(after_help = "\
Examples:
  earley check calc.earley
  earley parse calc.earley --text 'print 1 + x;'
  earley diagram calc.earley > calc.html")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Reports what is wrong with a grammar, and which engine it gets
    Check(commands::check::Arguments),
    /// Prints the nullable rules, and the FIRST, FOLLOW and selection sets
    Sets(commands::sets::Arguments),
    /// Prints the one tree of each input
    Parse(commands::parse::Arguments),
    /// Prints all readings of each input
    Forest(commands::forest::Arguments),
    /// Prints the grammar of the sentences that match a pattern
    Intersect(commands::intersect::Arguments),
    /// Prints the tokens that can follow each input
    Complete(commands::complete::Arguments),
    /// Tells which of several grammars accept each input, or come nearest
    Classify(commands::classify::Arguments),
    /// Prints random sentences
    Sample(commands::sample::Arguments),
    /// Prints the grammar rewritten: without left recursion, in Chomsky normal form, and more
    Transform(commands::transform::Arguments),
    /// Prints each step of a textbook parser
    Trace(commands::trace::Arguments),
    /// Draws each rule, as one HTML page or as SVG
    Diagram(commands::diagram::Arguments),
    /// Prints the grammar in the .earley notation
    Convert(commands::convert::Arguments),
    /// Prints the Rust that build.rs would write
    Generate(commands::generate::Arguments),
    /// Prints a script that lets a shell complete this command
    Completions(commands::completions::Arguments),
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let out = &mut BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    let outcome = match &command {
        Command::Check(arguments) => commands::check::run(arguments, out),
        Command::Sets(arguments) => commands::sets::run(arguments, out),
        Command::Parse(arguments) => commands::parse::run(arguments, out),
        Command::Forest(arguments) => commands::forest::run(arguments, out),
        Command::Intersect(arguments) => commands::intersect::run(arguments, out),
        Command::Complete(arguments) => commands::complete::run(arguments, out),
        Command::Classify(arguments) => commands::classify::run(arguments, out),
        Command::Sample(arguments) => commands::sample::run(arguments, out),
        Command::Transform(arguments) => commands::transform::run(arguments, out),
        Command::Trace(arguments) => commands::trace::run(arguments, out),
        Command::Diagram(arguments) => commands::diagram::run(arguments, out),
        Command::Convert(arguments) => commands::convert::run(arguments, out),
        Command::Generate(arguments) => commands::generate::run(arguments, out),
        Command::Completions(arguments) => commands::completions::run(arguments, Arguments::command(), out),
    };
    let status = match outcome.and_then(|status| flushed(out, status)) {
        Ok(status) => status,
        Err(Failure::Grammar(error)) => {
            print::diagnostics(error.diagnostics());
            Status::Failed
        }
        // Whoever reads the output has seen enough.
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => Status::Fine,
        Err(Failure::Output(error)) if error.get_ref().is_some_and(|cause| cause.is::<draw::Error>()) => {
            print::to_standard_error(&format!("error[limit]: {error}; `--format dot` has no such limit"));
            Status::Failed
        }
        Err(Failure::Output(error)) => {
            print::complaint(&format!("cannot write the output: {error}"));
            Status::Failed
        }
    };
    ExitCode::from(status as u8)
}

/// A closed pipe does not change what the inputs have earned.
fn flushed(out: &mut dyn Write, status: Status) -> status::Outcome {
    match out.flush() {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(status),
    }
}
