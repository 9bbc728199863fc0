use super::ReportFormat;
use crate::budget::BudgetArguments;
use crate::grammar::ReadingArguments;
use crate::input::{Answer, InputArguments, Job};
use crate::print::Rejection;
use crate::status::Outcome;
use earley_tools::classify::Classifier;
use serde_json::json;
use std::io::{self, Write};
use std::path::PathBuf;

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

struct Classify<'g> {
    classifier: Classifier<'g, String>,
    /// `None` asks only which classes accept.
    max_distance: Option<usize>,
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Outcome {
    let load = |path: &PathBuf| arguments.reading.builder(path).spell_externs().load();
    let grammars = arguments.grammars.iter().map(load).collect::<Result<Vec<_>, _>>()?;
    let names = arguments
        .grammars
        .iter()
        .map(|path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned());
    let classifier =
        Classifier::new(names.zip(grammars.iter().map(|grammar| arguments.budget.apply(grammar.parser()))));
    let max_distance = arguments.max_distance.or(arguments.nearest.then_some(usize::MAX));
    Ok(arguments.input.run(&Classify { classifier, max_distance, format: arguments.format }, out)?)
}

impl Classify<'_> {
    fn write(
        &self,
        ranked: &[(&String, usize)],
        rejection: Option<&Rejection>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match self.format {
            ReportFormat::Text if ranked.is_empty() => writeln!(out, "(none)"),
            ReportFormat::Text => {
                let show = |(name, distance): &(&String, usize)| match self.max_distance {
                    Some(_) => format!("{name} {distance}"),
                    None => name.to_string(),
                };
                writeln!(out, "{}", ranked.iter().map(show).collect::<Vec<_>>().join(", "))
            }
            ReportFormat::Json => {
                let (classes, distances): (Vec<&String>, Vec<usize>) = ranked.iter().copied().unzip();
                let errors = Vec::from_iter(rejection.map(Rejection::to_json));
                let line = json!({ "ok": !ranked.is_empty(), "classes": classes, "distances": distances, "errors": errors });
                writeln!(out, "{line}")
            }
            ReportFormat::None => Ok(()),
        }
    }
}

impl Job for Classify<'_> {
    fn accept(&self, text: &str, out: &mut dyn Write) -> io::Result<Answer> {
        let ranked = match self.classifier.nearest(text, self.max_distance.unwrap_or(0)) {
            Ok(ranked) => ranked,
            Err(limit) => return Ok(Answer::Rejected(limit)),
        };
        self.write(&ranked, None, out)?;
        Ok(if ranked.is_empty() { Answer::Printed(Vec::new()) } else { Answer::Accepted })
    }

    fn reject(&self, rejection: &Rejection, out: &mut dyn Write) -> io::Result<bool> {
        self.write(&[], Some(rejection), out)?;
        Ok(self.format == ReportFormat::Json)
    }
}
