use crate::grammar::GrammarArguments;
use crate::print;
use crate::status::{Outcome, Status};
use earley_gen::Builder;
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley generate json.earley > src/json.rs
  earley generate rfc3986.abnf --start URI --name uri")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Names the parser, instead of the file's stem
    #[arg(long)]
    name: Option<String>,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let (rust, warnings) =
        arguments.name.iter().fold(arguments.grammar.builder(), Builder::name).generate()?;
    print::diagnostics(&warnings);
    out.write_all(rust.as_bytes())?;
    Ok(Status::Fine)
}
