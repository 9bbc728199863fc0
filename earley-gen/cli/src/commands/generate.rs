//! `earley generate`: the Rust of a parser.

use crate::grammar::GrammarArguments;
use crate::output::Outcome;
use crate::print;
use earley_gen::{Builder, Engine};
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
    /// Names the module of typed views
    #[arg(long, value_name = "MODULE")]
    views: Option<String>,
    /// Adds an AST that owns its data
    #[arg(long)]
    ast: bool,
    /// Adds visitors
    #[arg(long)]
    visitors: bool,
    /// Adds a trait of actions
    #[arg(long)]
    actions: bool,
    /// Gives views an enum for each label over literals
    #[arg(long)]
    operators: bool,
    /// Demands the engine ll1 or earley, whatever `%engine` says
    #[arg(long)]
    engine: Option<Engine>,
    /// Silences a warning
    #[arg(long, value_name = "CODE")]
    allow: Vec<String>,
    /// Makes an error of each warning
    #[arg(long)]
    deny_warnings: bool,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let builder = arguments.name.iter().fold(arguments.grammar.builder(), Builder::name);
    let builder = arguments.views.iter().fold(builder, Builder::views);
    let builder = arguments.engine.into_iter().fold(builder, Builder::engine);
    let builder = arguments.allow.iter().fold(builder, Builder::allow);
    let extras = [
        (arguments.ast, Builder::ast as fn(_) -> _),
        (arguments.visitors, Builder::visitors),
        (arguments.actions, Builder::actions),
        (arguments.operators, Builder::operators),
    ];
    let builder = extras.into_iter().filter(|extra| extra.0).fold(builder, |builder, (_, add)| add(builder));
    let output = if arguments.deny_warnings { builder.deny_warnings() } else { builder }.generate()?;
    print::diagnostics(&output.warnings);
    out.write_all(output.text.as_bytes())?;
    Ok(())
}
