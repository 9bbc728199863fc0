//! The benchmarks, each under the name that selects it.

mod builds;
mod context;
mod edits;
mod forests;
mod grammars;
mod growth;
mod intersect;
#[cfg(feature = "languages")]
mod languages;
mod memory;
mod overhead;
mod push;
mod recovery;
mod trees;

#[cfg(not(feature = "languages"))]
mod languages {
    use super::{Outcome, Report, Stop};
    pub use {not_built as c, not_built as edits, not_built as javascript, not_built as python};

    pub fn not_built(_: &mut Report) -> Outcome {
        Err(Stop::Missing("its parsers are built only with `--features languages`".to_owned()))
    }
}

use crate::report::Report;
use std::process::Command;

type Group = fn(&mut Report) -> Outcome;

pub const GROUPS: [(&str, Group); 33] = [
    ("json", trees::json),
    ("values", trees::values),
    ("arithmetic", trees::arithmetic),
    ("lua", trees::lua),
    ("python", languages::python),
    ("javascript", languages::javascript),
    ("c", languages::c),
    ("small", trees::small),
    ("pairs", forests::pairs),
    ("atis", forests::atis),
    ("toml", trees::toml),
    ("twins", overhead::twins),
    ("styles", context::styles),
    ("errors", overhead::errors),
    ("forest", overhead::forest),
    ("chart", overhead::chart),
    ("growth", growth::series),
    ("slips", recovery::slips),
    ("noise", recovery::noise),
    ("edits", edits::lua),
    ("edits-languages", languages::edits),
    ("edits-memory", edits::memory),
    ("push", push::lua),
    ("intersect", intersect::lua),
    ("memory", memory::memory),
    ("memory-toml", memory::scannerless),
    ("scale", memory::scale),
    ("load", grammars::load),
    ("size", builds::size),
    ("build-json", builds::json),
    ("build-lua", builds::lua),
    ("build-languages", builds::languages),
    ("build-yacc", builds::yacc),
];

type Outcome = Result<(), Stop>;

/// Why a group did not finish.
pub enum Stop {
    /// Its data or its parsers are not there, which is no failure.
    Missing(String),
    Failed(String),
}

impl From<String> for Stop {
    fn from(why: String) -> Self {
        Self::Failed(why)
    }
}

/// Cargo, in the workspace of the benchmarks.
fn cargo(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(common::corpus::project().join("benches")).arg("--quiet").args(arguments);
    command
}

/// What the command prints, if it succeeds.
fn output(command: &mut Command) -> common::Result<String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr)));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// What a child process measured: it prints a name, a tab and a number on each line.
fn measurements(command: &mut Command) -> common::Result<Vec<(String, f64)>> {
    let read = |line: &str| {
        line.split_once('\t').and_then(|(name, value)| Some((name.to_owned(), value.parse().ok()?)))
    };
    output(command)?
        .lines()
        .map(|line| read(line).ok_or_else(|| format!("{line:?} is no measurement")))
        .collect()
}
