//! The `earley` command.

mod budget;
mod commands;
mod grammar;
#[cfg(test)]
mod help_tests;
mod input;
mod lsp;
mod output;
mod parsing;
mod print;

use clap::{CommandFactory, Parser, Subcommand};
use output::Output;
use std::{env, process::ExitCode};

/// Checks a context-free grammar, and parses with it.
///
/// Exit status: 0 all went well, 1 some input was rejected or a check failed, 2 a wrong call, an unreadable file or an
/// error in the grammar.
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
    /// Prints the tokens and skips of each input, as the parse cut them
    Tokens(commands::tokens::Arguments),
    /// Tells where the parse of each input spends its work, by rule and by place
    Profile(commands::profile::Arguments),
    /// Runs a grammar's test files
    Test(commands::test::Arguments),
    /// Formats grammar files in place
    Fmt(commands::fmt::Arguments),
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
    /// Runs a language server for the grammar's language, on standard input and output
    Serve(commands::serve::Arguments),
    /// Runs a language server for grammar files, on standard input and output
    Lsp(commands::lsp::Arguments),
    /// Prints a script that lets a shell complete this command
    Completions(commands::completions::Arguments),
}

fn main() -> ExitCode {
    let command = Arguments::try_parse()
        .unwrap_or_else(|_| Arguments::parse_from(commands::parse::with_strategy(env::args_os().collect())))
        .command;
    let mut output = Output::new();
    let outcome = match &command {
        Command::Check(arguments) => commands::check::run(arguments, &mut output),
        Command::Sets(arguments) => commands::sets::run(arguments, &mut output.writer),
        Command::Parse(arguments) => commands::parse::run(arguments, &mut output),
        Command::Forest(arguments) => commands::forest::run(arguments, &mut output),
        Command::Tokens(arguments) => commands::tokens::run(arguments, &mut output),
        Command::Profile(arguments) => commands::profile::run(arguments, &mut output),
        Command::Test(arguments) => commands::test::run(arguments, &mut output),
        Command::Fmt(arguments) => commands::fmt::run(arguments, &mut output),
        Command::Intersect(arguments) => commands::intersect::run(arguments, &mut output.writer),
        Command::Complete(arguments) => commands::complete::run(arguments, &mut output),
        Command::Classify(arguments) => commands::classify::run(arguments, &mut output),
        Command::Sample(arguments) => commands::sample::run(arguments, &mut output.writer),
        Command::Transform(arguments) => commands::transform::run(arguments, &mut output.writer),
        Command::Trace(arguments) => commands::trace::run(arguments, &mut output),
        Command::Diagram(arguments) => commands::diagram::run(arguments, &mut output.writer),
        Command::Convert(arguments) => commands::convert::run(arguments, &mut output.writer),
        Command::Generate(arguments) => commands::generate::run(arguments, &mut output.writer),
        Command::Serve(arguments) => commands::serve::run(arguments, &mut output),
        Command::Lsp(arguments) => commands::lsp::run(arguments, &mut output),
        Command::Completions(arguments) => {
            commands::completions::run(arguments, Arguments::command(), &mut output.writer)
        }
    };
    ExitCode::from(output.finish(outcome) as u8)
}
