//! Memory, and how it and time grow with the text.

use super::{Outcome, Stop, cargo, measurements};
use crate::report::{Report, Target};
use common::generated::{self, MB};
use common::{Result, corpus};

const ENGINES: [(&str, &str); 2] = [("LL(1)", ours::LL1), ("Earley", ours::EARLEY)];

pub fn memory(report: &mut Report) -> Outcome {
    for file in corpus::JSON_FILES {
        corpus::json(file).map_err(Stop::Missing)?;
        for ((engine, _), peak) in ENGINES.into_iter().zip(peaks(file, file)?) {
            report.figure(format!("Peak memory, {file}, {engine}"), peak, " B/B", Target::AtMost(6.0));
        }
    }
    Ok(())
}

/// The array of a tree doubles as it grows, so it alone may reserve twice the tree's size.
pub fn scannerless(report: &mut Report) -> Outcome {
    ours::abnf::toml_parser().map_err(Stop::Missing)?;
    let [(_, peak), (_, tree)] = measure("toml")?[..] else {
        return Err("`memory` did not print a peak and a tree's size".to_owned().into());
    };
    let work = "4 MB of TOML by its ABNF";
    report.figure(format!("Peak memory, {work}"), peak / MB as f64, " MB", Target::None);
    report.figure(format!("Size of the tree, {work}"), tree / MB as f64, " MB", Target::None);
    report.figure(format!("Peak memory, {work}"), peak / tree, "× the tree", Target::AtMost(2.5));
    Ok(())
}

/// A large tree gets fresh pages from the system each time, and a small one does not. Reused buffers and the
/// hand-written parser show how much of the growth is that.
pub fn scale(report: &mut Report) -> Outcome {
    let by_hand = peers::json::contenders().into_iter().filter(|peer| peer.name == peers::BY_HAND);
    let contenders: Vec<_> = ours::json().into_iter().chain(ours::json_reusing()).chain(by_hand).collect();
    for megabytes in [1, 10, 100] {
        let (work, texts) = (format!("{megabytes} MB of JSON"), [generated::large_json(megabytes * MB)]);
        for (name, seconds) in report.race(&work, &contenders, &texts)?.0 {
            let nanoseconds = seconds * 1e9 / texts[0].len() as f64;
            report.figure(format!("Time, {work}, {name}"), nanoseconds, " ns/B", Target::None);
        }
        for ((engine, _), peak) in ENGINES.into_iter().zip(peaks(&work, &megabytes.to_string())?) {
            report.figure(format!("Peak memory, {work}, {engine}"), peak, " B/B", Target::None);
        }
    }
    Ok(())
}

/// Peak bytes on the heap for each byte of the input, on each of our engines.
fn peaks(work: &str, input: &str) -> Result<Vec<f64>> {
    let peaks = measure(input)?;
    println!("Peak memory, {work}");
    peaks.iter().for_each(|(name, peak)| println!("  {name:<30}{peak:>10.2} B/B"));
    let find = |name: &str| peaks.iter().find(|peak| peak.0 == name).map(|peak| peak.1);
    ENGINES.iter().map(|(_, name)| find(name).ok_or_else(|| format!("{name} was not measured"))).collect()
}

fn measure(input: &str) -> Result<Vec<(String, f64)>> {
    measurements(&mut cargo(&["run", "--release", "--bin", "memory", "--", input]))
}
