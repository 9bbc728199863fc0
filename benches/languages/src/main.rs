//! Runs one of our parsers of Python, JavaScript and C in a loop, for a profiler. It builds no peer.

use common::{Contender, Result};
use std::process::ExitCode;

const USAGE: &str = "usage: languages WORK [ROUNDS]

WORK is python, javascript or c, and needs the feature of the same name.";

fn main() -> ExitCode {
    common::run_command(run)
}

fn run(arguments: &[String]) -> Result<()> {
    let (work, rounds) = match arguments {
        [work] => (work, 10),
        [work, rounds] => (work, rounds.parse().ok().filter(|&rounds| rounds > 0).ok_or(USAGE)?),
        _ => return Err(USAGE.to_owned()),
    };
    workload(work)?.iter().try_for_each(|(contender, texts)| contender.repeat(texts, rounds))
}

/// A parser and its texts, for each entry point.
fn workload(work: &str) -> Result<Vec<(Contender<'static>, Vec<String>)>> {
    match work {
        #[cfg(feature = "python")]
        "python" => Ok(vec![(languages::python(), common::corpus::python()?)]),
        #[cfg(feature = "javascript")]
        "javascript" => [common::Goal::Script, common::Goal::Module]
            .into_iter()
            .map(|goal| Ok((languages::javascript(goal), common::corpus::javascript(goal)?)))
            .collect(),
        #[cfg(feature = "c")]
        "c" => Ok(vec![(languages::c(), common::corpus::c()?)]),
        _ => Err(USAGE.to_owned()),
    }
}
