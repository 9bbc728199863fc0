//! Races our parsers against their peers, and prints each ratio beside its target.

mod chart;
mod groups;
mod large_grammar;
mod report;
mod timing;

use common::Result;
use groups::{GROUPS, Stop};
use report::Report;
use std::process::ExitCode;
use std::time::Duration;

#[derive(Default)]
struct Options {
    groups: Vec<String>,
    svg: Option<String>,
    seconds: Option<Duration>,
}

fn main() -> ExitCode {
    match options(std::env::args().skip(1)).and_then(|options| run(&options)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn options(mut arguments: impl Iterator<Item = String>) -> Result<Options> {
    let names = GROUPS.map(|(name, _)| name);
    let usage = || format!("usage: race [GROUP…] [--seconds N] [--svg FILE]\ngroups: {}", names.join(", "));
    let mut options = Options::default();
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--svg" => options.svg = Some(arguments.next().ok_or_else(usage)?),
            "--seconds" => {
                let seconds =
                    arguments.next().and_then(|text| Duration::try_from_secs_f64(text.parse().ok()?).ok());
                options.seconds = Some(seconds.ok_or_else(usage)?);
            }
            name if names.contains(&name) => options.groups.push(argument),
            _ => return Err(usage()),
        }
    }
    Ok(options)
}

fn run(options: &Options) -> Result<()> {
    if cfg!(debug_assertions) {
        return Err("an unoptimised race says nothing: run it with `--release`".to_owned());
    }
    let mut report = Report::new(options.seconds.unwrap_or(Duration::from_secs(4)));
    let (mut missing, mut failures) = (Vec::new(), Vec::new());
    for (name, group) in GROUPS {
        if options.groups.is_empty() || options.groups.iter().any(|chosen| chosen == name) {
            match group(&mut report) {
                Ok(()) => {}
                Err(Stop::Missing(what)) => missing.push(format!("`{name}` was passed over: {what}")),
                Err(Stop::Failed(why)) => failures.push(format!("`{name}` failed: {why}")),
            }
        }
    }
    print!("{report}");
    missing.iter().for_each(|line| println!("{line}"));
    if let Some(path) = &options.svg {
        std::fs::write(path, chart::svg(&report.rows)).map_err(|error| format!("{path}: {error}"))?;
    }
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\n")) }
}
