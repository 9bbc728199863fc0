//! `earley diagram`: railroad and transition diagrams of the rules.

use crate::grammar::GrammarArguments;
use crate::output::{Failure, Outcome};
use earley_tools::draw::{self, Diagrams};
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley diagram calc.earley > calc.html
  earley diagram calc.earley --rule expr --kind railroad --format svg > expr.svg")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Draws only this rule, and any others that are named so
    #[arg(long)]
    rule: Vec<String>,
    /// Draws each rule in this way alone
    #[arg(long, value_enum)]
    kind: Option<Kind>,
    #[arg(long, value_enum, default_value = "html")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// The rule as it is written
    Railroad,
    /// The smallest deterministic automaton over its children
    Transition,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// One page, with links between the rules
    Html,
    /// One picture
    Svg,
    /// Does the work, and prints no result
    None,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let grammar = arguments.grammar.builder().load()?;
    let diagrams = arguments.rule.iter().fold(Diagrams::new(&grammar), Diagrams::rule);
    let diagrams = match arguments.kind {
        Some(Kind::Railroad) => diagrams.kind(draw::Kind::Railroad),
        Some(Kind::Transition) => diagrams.kind(draw::Kind::Transition),
        None => diagrams,
    };
    match if arguments.format == Format::Svg { diagrams.to_svg() } else { diagrams.to_html() } {
        Ok(_) if arguments.format == Format::None => Ok(()),
        Ok(picture) => Ok(out.write_all(picture.as_bytes())?),
        Err(error @ draw::Error::Limit { .. }) => Err(Failure::TooLarge(error, "`--rule` draws fewer rules")),
        Err(error) => Err(Failure::Other(error.to_string())),
    }
}
