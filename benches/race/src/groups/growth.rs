//! Whether time stays linear where a text has very many readings, or seems to until its end.

use super::{Outcome, Stop};
use crate::report::{Report, Target};
use crate::timing::best_times;
use common::{Contender, Result, corpus};
use ours::growth::{SERIES, Series};

const PIECES: [usize; 3] = [10_000, 100_000, 1_000_000];

/// How many times as long a piece may take as in the shortest text. Fresh memory and missed caches explain that much,
/// and a quadratic parser takes 10 times as long at the next size.
const MAX_SLOWDOWN: f64 = 4.0;

pub fn series(report: &mut Report) -> Outcome {
    let mut failures = Vec::new();
    let measured = SERIES.iter().try_for_each(|series| {
        let outcome = measure(report, series, &series.contender().map_err(Stop::Missing)?);
        failures.extend(outcome.err().map(|why| format!("{}: {why:.400}", series.title)));
        Ok(())
    });
    if !failures.is_empty() {
        return Err(failures.join("\n").into());
    }
    measured.and_then(|()| indented_json(report))
}

fn measure(report: &mut Report, series: &Series, contender: &Contender<'_>) -> Result<()> {
    let mut first = None;
    for pieces in PIECES {
        let (work, texts) = (format!("{}, {pieces} pieces", series.title), [series.text(pieces)]);
        let (found, expected) = ((contender.count)(&texts[0])?, (series.nodes)(pieces as u64));
        if found != expected {
            return Err(format!("{found} nodes for {pieces} pieces, not {expected}"));
        }
        let seconds = best_times(1, report.budget / 8, |_| (contender.run)(&texts))[0];
        let nanoseconds = seconds * 1e9 / pieces as f64;
        println!("{work}: {:.3} ms", seconds * 1e3);
        report.figure(&work, nanoseconds, " ns a piece", Target::None);

        let base = *first.get_or_insert(nanoseconds);
        // After a miss, a longer text could take hours.
        if nanoseconds > MAX_SLOWDOWN * base || PIECES.last() == Some(&pieces) {
            report.cost(work, nanoseconds, ("a piece of 10000", base), Target::AtMost(MAX_SLOWDOWN));
            break;
        }
    }
    Ok(())
}

/// Most of this file is runs of blanks, each of which the ABNF can split anywhere.
fn indented_json(report: &mut Report) -> Outcome {
    let texts = [corpus::json("citm_catalog.json").map_err(Stop::Missing)?];
    let by_abnf = ours::abnf::json().map_err(Stop::Missing)?;
    let (work, name) = ("citm_catalog.json by RFC 8259's ABNF", by_abnf.name);
    let contenders: Vec<_> = ours::json().into_iter().take(1).chain([by_abnf]).collect();
    let seconds = report.race(work, &contenders, &texts)?.of(name);
    report.figure(work, seconds * 1e9 / texts[0].len() as f64, " ns/B", Target::None);
    Ok(())
}
