//! `earley test`: runs a grammar's test files.

mod alternatives;
mod coverage;
mod grammars;

use super::ReportFormat;
use crate::grammar::GrammarArguments;
use crate::output::{Failure, Outcome, Output, Status};
use coverage::{Coverage, Tracker};
use earley_runtime::__private::{Colour, printable};
use earley_test::__private::{self as tests, Parsed, Report, Suite};
use grammars::Grammars;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "\
A test file holds tests like this one. Leave out the last two lines, and --update adds the result.
    === a list must be closed
    [1, 2
    ---
    error at 1:6

After --- may stand: start=RULE, recover, recover=panic, recover=minimal, forest, quoted, scanner.

Examples:
  earley test json.earley
  earley test json.earley --update
  earley test json.earley numbers.test --filter exponent")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Test files, or folders of .test files [default: for json.earley, json.test and the folder json.tests]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Writes each result that differs into its file
    #[arg(long)]
    update: bool,
    /// Runs only the tests whose names hold this text, and tells nothing of coverage
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Does not look for the alternatives that no test reaches
    #[arg(long)]
    no_coverage: bool,
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

pub fn run(arguments: &Arguments, output: &mut Output) -> Outcome {
    let path = arguments.grammar.path();
    if path.is_dir() || path.extension().is_some_and(|it| it == "test") {
        let name = printable(&path.to_string_lossy());
        return Err(Failure::Other(format!("name the grammar first, as in `earley test GRAMMAR {name}`")));
    }
    let builder = arguments.grammar.builder().spell_externs();
    let grammar = builder.load()?;
    let suite = match &arguments.files[..] {
        [] => Suite::beside(path)?,
        files => Suite::read(files)?,
    };
    let filter = arguments.filter.as_deref();
    let chosen = suite.tests().filter(|(_, test)| filter.is_none_or(|part| test.name.contains(part)));
    let runnable = chosen.clone().filter(|(_, test)| !test.needs_scanner());
    if runnable.clone().next().is_none() {
        return Err(Failure::Other(match filter {
            Some(part) if chosen.count() == 0 => format!("no test has {part:?} in its name"),
            _ => "each test needs a scanner, so only `earley_test::check_scanned` can run it".into(),
        }));
    }
    let grammars = Grammars::new(grammar, &builder, runnable)?;

    let wants_coverage = !arguments.no_coverage && filter.is_none() && arguments.format != ReportFormat::None;
    let (mut report, mut tracker) = (Report::default(), wants_coverage.then(|| Tracker::new(&grammars)));
    for (file, test) in chosen {
        if test.needs_scanner() {
            report.skip(file, test);
            continue;
        }
        let parser = grammars.parser(test);
        let parsed = Parsed::new(parser, test);
        report.add(file, test, &parsed);
        if let Some(tracker) = &mut tracker {
            tracker.add(parser, test, &parsed);
        }
    }
    if arguments.update {
        report.update()?;
    }
    if !report.is_ok() {
        output.status = Status::Rejected;
    }
    let coverage = tracker.map(|it| it.finish(grammars, report.count(tests::Status::Skipped)));
    Ok(match arguments.format {
        ReportFormat::Text => write_text(&report, coverage.as_ref(), &mut output.writer),
        ReportFormat::Json => writeln!(output.writer, "{}", to_json(&report, coverage.as_ref())),
        ReportFormat::None => Ok(()),
    }?)
}

/// The failures come last, where a long list of alternatives cannot push them out of sight.
fn write_text(report: &Report<'_>, coverage: Option<&Coverage>, out: &mut dyn Write) -> io::Result<()> {
    let is_plain = anstream::AutoStream::choice(&io::stdout()) == anstream::ColorChoice::Never;
    if let Some(coverage) = coverage {
        writeln!(out, "{coverage}")?;
    }
    write!(out, "{}", report.render(if is_plain { Colour::Plain } else { Colour::Ansi }))
}

fn to_json(report: &Report<'_>, coverage: Option<&Coverage>) -> Value {
    let tests = report.outcomes.iter().map(|tests::Outcome { file, test, status, actual, .. }| {
        json!({
            "file": file.path.display().to_string(), "line": test.line, "name": test.name, "status": status.name(),
            "text": test.text, "expected": test.expected, "actual": actual,
        })
    });
    json!({ "ok": report.is_ok(), "tests": Value::from_iter(tests), "coverage": coverage.map(Coverage::to_json) })
}
