//! `earley convert`: a grammar in the `.earley` notation.

use crate::grammar::GrammarArguments;
use crate::output::Outcome;
use crate::print;
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley convert rfc3986.abnf > uri.earley
  earley convert grammar.txt --from yacc")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A grammar file
    Text,
    /// Does the work, and prints no result
    None,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let earley_gen::Output { text, warnings, .. } = arguments.grammar.builder().convert()?;
    print::diagnostics(&warnings);
    if arguments.format == Format::Text {
        out.write_all(earley_tools::format::format(&text)?.as_bytes())?;
    }
    Ok(())
}
