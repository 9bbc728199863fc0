//! The benchmarks, each under the name that selects it.

mod builds;
mod context;
mod forests;
mod grammars;
mod growth;
mod intersect;
mod memory;
mod overhead;
mod push;
mod recovery;
mod trees;

use crate::report::Report;
use std::process::Command;

type Group = fn(&mut Report) -> Outcome;

pub const GROUPS: [(&str, Group); 25] = [
    ("json", trees::json),
    ("arithmetic", trees::arithmetic),
    ("lua", trees::lua),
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
    ("push", push::lua),
    ("intersect", intersect::lua),
    ("memory", memory::memory),
    ("memory-toml", memory::scannerless),
    ("scale", memory::scale),
    ("load", grammars::load),
    ("size", builds::size),
    ("build-json", builds::json),
    ("build-lua", builds::lua),
    ("build-yacc", builds::yacc),
];

type Outcome = Result<(), Stop>;

/// Why a group did not finish.
pub enum Stop {
    /// Its data is not there, which is no failure.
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
