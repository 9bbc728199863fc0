//! `earley trace`: each step of a textbook parser.

use super::ReportFormat;
use crate::grammar::GrammarArguments;
use crate::input::{Input, InputArguments, Verdict};
use crate::output::{Failure, Outcome, Output};
use crate::print::counted;
use crate::print::table::{Cell, cell, write_table};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use earley_classic::{Algorithm, Parser, Table, Trace, WordOrder};
use serde_json::{Value, json};
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  earley trace sums.earley --algorithm earley --text '1 + 2'
  earley trace latin.earley --algorithm head-corner --free-order --text 'puellam amat nauta'")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    #[command(flatten)]
    input: InputArguments,
    /// The parser to watch
    #[arg(long, default_value = "earley")]
    #[arg(value_parser = PossibleValuesParser::new(Algorithm::ALL.iter().map(|it| it.name())).try_map(|it| it.parse::<Algorithm>()))]
    algorithm: Algorithm,
    /// Lets head-corner find a head's arguments on either side, in any order
    #[arg(long)]
    free_order: bool,
    /// Gives up after so many steps [default: 5000000 for earley, ll1, chart and cyk, and else 1000000]
    #[arg(long, value_name = "N")]
    max_steps: Option<usize>,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let algorithm = match arguments.algorithm {
        algorithm if !arguments.free_order => algorithm,
        Algorithm::HeadCorner(_) => Algorithm::HeadCorner(WordOrder::Free),
        _ => return Err(Failure::Other("`--free-order` needs `--algorithm head-corner`".into())),
    };
    let grammar = arguments.grammar.builder().spell_externs().load()?;
    let parser = arguments.max_steps.into_iter().fold(Parser::new(&grammar, algorithm)?, Parser::max_steps);
    let format = arguments.format;
    let on_rejection = format.on_rejection(json!({ "ok": false, "steps": 0, "trees": [] }));
    arguments.input.for_each(output, on_rejection, |Input { text, .. }, out| {
        let trace = if format == ReportFormat::Text { parser.trace(text) } else { parser.parse(text) };
        match format {
            ReportFormat::Text => write_trace(&trace, out)?,
            ReportFormat::Json => writeln!(out, "{}", to_json(&trace))?,
            ReportFormat::None => {}
        }
        Ok(trace.tree.map_or_else(|error| Verdict::Rejected(vec![error]), |_| Verdict::Accepted))
    })
}

fn write_trace(trace: &Trace<'_>, out: &mut dyn Write) -> io::Result<()> {
    for Table { columns, rows, omitted, .. } in &trace.tables {
        let cells = |row: &Vec<String>| row.iter().map(|text| cell(text)).collect::<Vec<Cell>>();
        write_table(&[columns].into_iter().chain(rows).map(cells).collect::<Vec<_>>(), out)?;
        if *omitted > 0 {
            writeln!(out, "{omitted} more rows are left out\n")?;
        }
    }
    let verdict = if trace.tree.is_ok() { "accepted" } else { "stopped" };
    write!(out, "{verdict} after {}", counted(trace.steps, "step"))?;
    for (what, size) in [("deepest stack", trace.max_stack), ("longest list", trace.max_list)] {
        size.map_or(Ok(()), |size| write!(out, "; {what} {size}"))?;
    }
    writeln!(out)?;
    trace.tree.as_ref().map_or(Ok(()), |tree| writeln!(out, "{tree}"))
}

fn to_json(trace: &Trace<'_>) -> Value {
    let mut line = json!({ "ok": trace.tree.is_ok(), "steps": trace.steps });
    for (key, size) in [("max_stack", trace.max_stack), ("max_list", trace.max_list)] {
        size.into_iter().for_each(|size| line[key] = json!(size));
    }
    line["trees"] = trace.tree.iter().map(ToString::to_string).collect();
    line["errors"] = json!(Vec::from_iter(trace.tree.as_ref().err()));
    line
}
