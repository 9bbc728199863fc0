//! `earley transform`: a grammar, rewritten by textbook passes.

use super::ReportFormat;
use crate::grammar::GrammarArguments;
use crate::output::Outcome;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use earley_runtime::__private::is_disruptive;
use earley_tools::transform::{self, Pass};
use serde_json::{Map, json};
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  earley transform sums.earley --pass left-recursion --pass factor
  earley transform sums.earley --pass cnf --explain")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// The passes, which run in the order given
    #[arg(long = "pass", value_name = "PASS", required = true, num_args = 1.., value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Pass::ALL.iter().map(|it| it.name())).try_map(|it| it.parse::<Pass>()))]
    passes: Vec<Pass>,
    /// Shows the working, as comments: the sets in each round, and what changed
    #[arg(long)]
    explain: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let rewritten = transform::apply(&arguments.grammar.builder().load()?, &arguments.passes)?;
    match arguments.format {
        ReportFormat::Text => {
            if arguments.explain {
                // A line end in a pattern would end the comment.
                let lines = rewritten.explanation().iter().map(|line| line.replace(is_disruptive, " "));
                writeln!(out, "{}", lines.map(|line| format!("// {line}\n")).collect::<String>())?;
            }
            write!(out, "{rewritten}")?;
        }
        ReportFormat::Json => {
            let rules = rewritten.rules().iter().map(|rule| (rule.name.clone(), json!(rule.alternatives)));
            let mut line = json!({ "rules": rules.collect::<Map<_, _>>() });
            if arguments.explain {
                line["explanation"] = json!(rewritten.explanation());
            }
            writeln!(out, "{line}")?;
        }
        ReportFormat::None => {}
    }
    Ok(())
}
