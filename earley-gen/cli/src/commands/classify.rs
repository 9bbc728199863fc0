//! `earley classify`: which of several grammars accept each input, or come nearest.

use super::ReportFormat;
use crate::budget::BudgetArguments;
use crate::grammar::ReadingArguments;
use crate::input::{Input, InputArguments, OnRejection, Verdict};
use crate::output::{Outcome, Output};
use earley_runtime::__private::printable;
use earley_runtime::Error;
use earley_tools::classify::{Classifier, Ranking};
use itertools::Itertools;
use serde_json::{Value, json};
use std::path::PathBuf;

const NO_CLASS: &str = "(none)";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  earley classify -g stairs.earley -g peak.earley --lines shapes.txt
  earley classify -g stairs.earley -g peak.earley --nearest --max-distance 2 --text uurdd")]
pub struct Arguments {
    /// The grammar of one class, which is named after the file
    #[arg(short, long = "grammar", value_name = "GRAMMAR", required = true)]
    grammars: Vec<PathBuf>,
    #[command(flatten)]
    reading: ReadingArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    budget: BudgetArguments,
    /// Ranks the classes by the fewest token edits that would make them accept
    #[arg(long)]
    nearest: bool,
    /// Ranks only the classes that need no more edits than these
    #[arg(long, value_name = "N")]
    max_distance: Option<usize>,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let load = |path: &PathBuf| arguments.reading.builder(path).spell_externs().load();
    let grammars = arguments.grammars.iter().map(load).collect::<Result<Vec<_>, _>>()?;
    let name = |path: &PathBuf| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let parsers = grammars.iter().map(|grammar| arguments.budget.apply(grammar.parser()));
    let names: Vec<String> = arguments.grammars.iter().map(name).collect();
    let classifier = Classifier::new(names.iter().cloned().zip(parsers));
    let max_distance = arguments.max_distance.or(arguments.nearest.then_some(usize::MAX));
    let on_rejection = match arguments.format {
        ReportFormat::Text => OnRejection::Line(NO_CLASS),
        format => format.on_rejection(to_json(&[])),
    };
    arguments.input.for_each(output, on_rejection, |Input { text, .. }, out| {
        let Ranking { ranked, unranked } = classifier.__rank(text, max_distance.unwrap_or(0));
        if let Some((_, limit)) = unranked.first().filter(|_| ranked.is_empty()) {
            return Err(limit.clone().into());
        }
        let show = |(name, distance): &(&String, usize)| match max_distance {
            Some(_) => format!("{} {distance}", printable(name)),
            None => printable(name),
        };
        match arguments.format {
            ReportFormat::Text if ranked.is_empty() => writeln!(out, "{NO_CLASS}")?,
            ReportFormat::Text => writeln!(out, "{}", ranked.iter().map(show).join(", "))?,
            ReportFormat::Json => {
                let mut line = to_json(&ranked);
                if !unranked.is_empty() {
                    line["unranked"] = unranked.iter().map(|&(index, _)| &*names[index]).collect();
                }
                writeln!(out, "{line}")?;
            }
            ReportFormat::None => {}
        }
        let reason =
            |(index, limit): &(usize, Error)| format!("`{}` is left out: {}", names[*index], limit.message());
        Ok(if ranked.is_empty() {
            Verdict::Rejected(Vec::new())
        } else if unranked.is_empty() || arguments.format == ReportFormat::Json {
            Verdict::Accepted
        } else {
            Verdict::Incomplete(unranked.iter().map(reason).collect())
        })
    })
}

fn to_json(ranked: &[(&String, usize)]) -> Value {
    let (classes, distances): (Vec<&String>, Vec<usize>) = ranked.iter().copied().unzip();
    json!({ "ok": !ranked.is_empty(), "classes": classes, "distances": distances, "errors": [] })
}
