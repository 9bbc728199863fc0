use crate::budget::BudgetArguments;
use crate::grammar::GrammarArguments;
use crate::input::{Answer, InputArguments, Job};
use crate::print::{self, Rejection};
use crate::status::Outcome;
use earley_runtime::{Error, Node, Parser, Recovery};
use earley_tools::draw;
use serde_json::json;
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley parse calc.earley --text 'print 1 + x;'
  earley parse json.earley a.json b.json --format none
  earley parse calc.earley --start expr --lines sums.txt --format sexp
  earley parse lua.earley draft.lua --recover --format none
  earley parse json.earley a.json --format svg > a.svg")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    budget: BudgetArguments,
    /// Goes on after errors, and prints a tree and all of them
    #[arg(long, value_enum, value_name = "STRATEGY", num_args = 0..=1, default_missing_value = "local")]
    recover: Option<Strategy>,
    #[arg(long, value_enum, default_value = "tree")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A line for each node and token, indented
    Tree,
    /// The one-line form
    Sexp,
    /// One line of JSON for each input
    Json,
    /// For Graphviz
    Dot,
    /// A picture
    Svg,
    /// Does the work, and prints no result
    None,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Strategy {
    /// The fewest edits at or just before each error; the default
    Local,
    /// Drops text until an enclosing rule can go on
    Panic,
    /// The fewest edits over the whole text, for short texts
    Minimal,
}

struct Parse<'g> {
    parser: Parser<'g>,
    recovery: Option<Recovery>,
    format: Format,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let grammar = arguments.grammar.builder().spell_externs().load()?;
    let recovery = arguments.recover.map(|strategy| match strategy {
        Strategy::Local => Recovery::Local,
        Strategy::Panic => Recovery::Panic,
        Strategy::Minimal => Recovery::Minimal,
    });
    let parser = arguments.budget.apply(grammar.parser());
    Ok(arguments.input.run(&Parse { parser, recovery, format: arguments.format }, out)?)
}

impl Parse<'_> {
    fn write(
        &self,
        root: Node<'_>,
        errors: &[Error],
        cost: Option<usize>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match self.format {
            Format::Tree => print::tree::indented(root, out),
            Format::Sexp => writeln!(out, "{root}"),
            Format::Dot => print::dot::tree(root, out),
            Format::Svg => print::picture(draw::tree(root), out),
            Format::None => Ok(()),
            Format::Json => {
                write!(out, r#"{{"ok":{},"tree":"#, errors.is_empty())?;
                print::tree::json(root, out)?;
                write!(out, r#","errors":"#)?;
                serde_json::to_writer(&mut *out, errors)?;
                cost.map_or(Ok(()), |cost| write!(out, r#","cost":{cost}"#))?;
                writeln!(out, "}}")
            }
        }
    }
}

impl Job for Parse<'_> {
    fn accept(&self, text: &str, out: &mut dyn Write) -> io::Result<Answer> {
        let parsed = match self.recovery {
            None => self.parser.parse(text).map(|tree| (None, (tree, Vec::new()))),
            Some(recovery) => {
                self.parser.recovery(recovery).recover(text).map(|it| (Some(it.cost()), it.into_parts()))
            }
        };
        let (cost, (tree, errors)) = match parsed {
            Ok(parsed) => parsed,
            Err(error) => return Ok(Answer::Rejected(error)),
        };
        self.write(tree.node(), &errors, cost, out)?;
        Ok(match self.format {
            _ if errors.is_empty() => Answer::Accepted,
            Format::Json => Answer::Printed(Vec::new()),
            _ => Answer::Printed(errors),
        })
    }

    fn reject(&self, rejection: &Rejection, out: &mut dyn Write) -> io::Result<bool> {
        if self.format == Format::Json {
            writeln!(out, "{}", json!({ "ok": false, "tree": null, "errors": [rejection.to_json()] }))?;
        }
        Ok(self.format == Format::Json)
    }
}
