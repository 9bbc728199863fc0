use crate::grammar::GrammarArguments;
use crate::input::{InputArguments, Job};
use crate::print::{self, Rejection};
use crate::status::Outcome;
use earley_runtime::{Error, Node, Parser};
use earley_tools::draw;
use serde_json::json;
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley parse calc.earley --text 'print 1 + x;'
  earley parse json.earley a.json b.json --format none
  earley parse calc.earley --start expr --lines sums.txt --format sexp
  earley parse json.earley a.json --format svg > a.svg")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    #[command(flatten)]
    input: InputArguments,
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

struct Parse<'g> {
    parser: Parser<'g>,
    format: Format,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let grammar = arguments.grammar.builder().spell_externs().load()?;
    Ok(arguments.input.run(&Parse { parser: grammar.parser(), format: arguments.format }, out)?)
}

impl Parse<'_> {
    fn write(&self, root: Node<'_>, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Tree => print::tree::indented(root, out),
            Format::Sexp => writeln!(out, "{root}"),
            Format::Dot => print::dot::tree(root, out),
            Format::Svg => print::picture(draw::tree(root), out),
            Format::None => Ok(()),
            Format::Json => {
                write!(out, r#"{{"ok":true,"tree":"#)?;
                print::tree::json(root, out)?;
                writeln!(out, r#","errors":[]}}"#)
            }
        }
    }
}

impl Job for Parse<'_> {
    fn accept(&self, text: &str, out: &mut dyn Write) -> io::Result<Result<(), Error>> {
        match self.parser.parse(text) {
            Ok(tree) => self.write(tree.node(), out).map(Ok),
            Err(error) => Ok(Err(error)),
        }
    }

    fn reject(&self, rejection: &Rejection, out: &mut dyn Write) -> io::Result<bool> {
        if self.format == Format::Json {
            writeln!(out, "{}", json!({ "ok": false, "tree": null, "errors": [rejection.to_json()] }))?;
        }
        Ok(self.format == Format::Json)
    }
}
