use crate::budget::BudgetArguments;
use crate::grammar::GrammarArguments;
use crate::input::{Answer, InputArguments, Job};
use crate::print::{self, Rejection};
use crate::status::Outcome;
use earley_runtime::{Forest, Parser};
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
    grammar: GrammarArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    budget: BudgetArguments,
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

struct ListReadings<'a> {
    parser: Parser<'a>,
    arguments: &'a Arguments,
    /// What the printed grammar needs in order to cut the input as this one does.
    directives: Vec<String>,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let grammar = arguments.grammar.builder().spell_externs().load()?;
    Ok(arguments.input.run(
        &ListReadings {
            parser: arguments.budget.apply(grammar.parser()),
            arguments,
            directives: grammar.__lexical_directives(),
        },
        out,
    )?)
}

impl ListReadings<'_> {
    fn write(&self, forest: &Forest<'_>, out: &mut dyn Write) -> io::Result<()> {
        let Arguments { count, trees: most, format, .. } = *self.arguments;
        let mut trees = forest.trees().take(most.unwrap_or(0));
        match format {
            Format::Text if !count && most.is_none() => {
                print::forest_grammar::write(forest, &self.directives, out)
            }
            Format::Text | Format::None => {
                let out = if format == Format::None { &mut io::sink() } else { out };
                if count {
                    writeln!(out, "{}", forest.count())?;
                }
                trees.try_for_each(|tree| writeln!(out, "{tree}"))
            }
            Format::Dot if most.is_none() => print::dot::forest(forest, out),
            Format::Dot => trees.try_for_each(|tree| print::dot::tree(tree.node(), out)),
            Format::Svg if most.is_none() => print::picture(draw::forest(forest), out),
            Format::Svg => print::picture(draw::trees(trees), out),
            Format::Json => self.write_json(
                &forest.count().to_string(),
                trees.map(|tree| tree.to_string()).collect(),
                None,
                out,
            ),
        }
    }

    fn write_json(
        &self,
        count: &str,
        trees: Value,
        rejection: Option<&Rejection>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let errors: Value = rejection.map(Rejection::to_json).into_iter().collect();
        let mut line = json!({ "ok": rejection.is_none(), "count": count, "errors": errors });
        if self.arguments.trees.is_some() {
            line["trees"] = trees;
        }
        writeln!(out, "{line}")
    }
}

impl Job for ListReadings<'_> {
    fn accept(&self, text: &str, out: &mut dyn Write) -> io::Result<Answer> {
        match self.parser.forest(text) {
            Ok(forest) => self.write(&forest, out).map(|()| Answer::Accepted),
            Err(error) => Ok(Answer::Rejected(error)),
        }
    }

    fn reject(&self, rejection: &Rejection, out: &mut dyn Write) -> io::Result<bool> {
        match self.arguments.format {
            Format::Json => self.write_json("0", json!([]), Some(rejection), out)?,
            Format::Text if self.arguments.count => writeln!(out, "0")?,
            _ => {}
        }
        Ok(self.arguments.format == Format::Json)
    }
}
