//! `earley forest`: all readings of each input.

use crate::input::{Input, OnRejection, Verdict};
use crate::output::{Outcome, Output};
use crate::parsing::ParsingArguments;
use crate::print;
use earley_gen::Grammar;
use earley_runtime::Forest;
use earley_tools::draw;
use serde_json::{Value, json};
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley forest english.earley --text 'I saw the man with the telescope' --trees 5
  earley forest english.earley --lines sentences.txt --count
  earley forest english.earley sentence.txt --format svg > forest.svg")]
pub struct Arguments {
    #[command(flatten)]
    parsing: ParsingArguments,
    /// Prints how many readings there are
    #[arg(long)]
    count: bool,
    /// Prints up to N readings, each in the one-line form
    #[arg(long, value_name = "N")]
    trees: Option<usize>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The forest as a grammar, or what `--count` and `--trees` ask for
    Text,
    /// One line of JSON for each input
    Json,
    /// For Graphviz: the forest, or with `--trees` each tree
    Dot,
    /// One picture: of the forest, or with `--trees` of those trees
    Svg,
    /// Does the work, and prints no result
    None,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let grammar = arguments.parsing.load()?;
    let on_rejection = match arguments.format {
        Format::Json => OnRejection::Json(to_json(arguments, None)),
        Format::Text if arguments.count => OnRejection::Line("0"),
        _ => OnRejection::Nothing,
    };
    arguments.parsing.for_each(&grammar, output, on_rejection, |parser, Input { text, .. }, out| {
        write(arguments, &grammar, text, &parser.forest(text)?, out).map(|()| Verdict::Accepted)
    })
}

fn write(
    arguments: &Arguments,
    grammar: &Grammar,
    text: &str,
    forest: &Forest<'_>,
    out: &mut dyn Write,
) -> Outcome {
    let Arguments { count, trees: most, format, .. } = *arguments;
    let mut trees = forest.trees().take(most.unwrap_or(0));
    match format {
        Format::Text if !count && most.is_none() => print::forest_grammar::write(grammar, text, forest, out)?,
        Format::Text | Format::None => {
            let out = if format == Format::None { &mut io::sink() } else { out };
            if count {
                writeln!(out, "{}", forest.count())?;
            }
            trees.try_for_each(|tree| writeln!(out, "{tree}"))?;
        }
        Format::Dot if most.is_none() => print::dot::forest(forest, out)?,
        Format::Dot => trees.try_for_each(|tree| print::dot::tree(tree.node(), out))?,
        Format::Svg if most.is_none() => print::picture(draw::forest(forest), out)?,
        Format::Svg => print::picture(draw::trees(trees), out)?,
        Format::Json => writeln!(out, "{}", to_json(arguments, Some(forest)))?,
    }
    Ok(())
}

/// A rejected input has no forest.
fn to_json(arguments: &Arguments, forest: Option<&Forest<'_>>) -> Value {
    let count = forest.map_or("0".to_owned(), |forest| forest.count().to_string());
    let mut line = json!({ "ok": forest.is_some(), "count": count, "errors": [] });
    if let Some(most) = arguments.trees {
        line["trees"] =
            forest.into_iter().flat_map(Forest::trees).take(most).map(|it| it.to_string()).collect();
    }
    line
}
