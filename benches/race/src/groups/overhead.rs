//! What generality costs: our parsers against themselves, where the work is at its easiest.

use super::{Outcome, Stop};
use crate::report::Report;
use crate::report::Target::{self, AtMost};
use crate::timing::best_times;
use common::{Contender, Result, corpus, generated};
use ours::twins::{NATURAL, TWIN};
use ours::{CHART, EARLEY, OURS};
use std::slice;

pub fn twins(report: &mut Report) -> Outcome {
    for pair in ours::twins::pairs() {
        let times = report.race(pair.construct, &pair.contenders(), &[(pair.text)()])?;
        report.cost(pair.construct, times.of(NATURAL), times.fastest(&[TWIN]), AtMost(pair.target));
    }
    Ok(())
}

pub fn errors(report: &mut Report) -> Outcome {
    let valid = corpus::json("twitter.json").map_err(Stop::Missing)?;
    let text = generated::misclosed(&valid);
    for (parse, parser) in ours::json().iter().zip(ours::json_parsers()) {
        let calls = [(ours::rejecting(parser), text.len() as u64, 3.0), (ours::recovering(parser), 1, 5.0)];
        for (call, count, target) in calls {
            against_parse(report, (parse, &valid), (&call, &text), count, target)?;
        }
    }
    Ok(())
}

pub fn forest(report: &mut Report) -> Outcome {
    let text = corpus::json("twitter.json").map_err(Stop::Missing)?;
    for (parse, parser) in ours::json().iter().zip(ours::json_parsers()) {
        for call in ours::forest_and_count(parser) {
            against_parse(report, (parse, &text), (&call, &text), 1, 4.0)?;
        }
    }
    Ok(())
}

/// The two cannot agree on a count, so the call must give the `expected` one.
fn against_parse(
    report: &mut Report,
    parse: (&Contender<'_>, &String),
    call: (&Contender<'_>, &String),
    expected: u64,
    target: f64,
) -> Result<()> {
    let work = format!("twitter.json, {}, {}", parse.0.name.trim_start_matches("ours, "), call.0.name);
    (parse.0.count)(parse.1)?;
    let found = (call.0.count)(call.1)?;
    if found != expected {
        return Err(format!("{work}: the count is {found}, not {expected}"));
    }
    let seconds = best_times(2, report.budget / 2, |index| {
        let (contender, text) = [parse, call][index];
        (contender.run)(slice::from_ref(text));
    });
    println!("{work}: {:.3} ms, against {:.3} ms", seconds[1] * 1e3, seconds[0] * 1e3);
    report.cost(work, seconds[1], ("parse of the valid text", seconds[0]), AtMost(target));
    Ok(())
}

pub fn chart(report: &mut Report) -> Outcome {
    let earley = ours::json().into_iter().filter(|contender| contender.name == EARLEY);
    let contenders: Vec<_> = earley.chain([ours::json_by_chart()]).collect();
    for file in corpus::JSON_FILES {
        let times = report.race(file, &contenders, &[corpus::json(file).map_err(Stop::Missing)?])?;
        report.cost(
            format!("{file}, the chart alone"),
            times.of(CHART),
            times.fastest(&[EARLEY]),
            Target::None,
        );
    }
    let times =
        report.race("Lua", &[ours::lua(), ours::lua_by_chart()], &corpus::lua().map_err(Stop::Missing)?)?;
    report.cost("Lua, the chart alone", times.of(CHART), times.fastest(&[OURS]), Target::None);
    Ok(())
}
